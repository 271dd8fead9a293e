import { clip, oneLine } from '../base/text.js';
import { firstLineOf } from './output.js';
import type { BaseRequest, Identity, RequestKind } from './request.js';

/** A vendor's CLI reports an error in text, and may exit 0. Gives the error that a text holds, if it holds one. */
export type ErrorFinder = (text: string) => string | undefined;

/** One line for a vendor's CLI. Make it with `vendorCli`, which validates its values. */
export interface CliLine extends BaseRequest {
  readonly kind: 'cli';
  readonly line: string;
  readonly errorIn: ErrorFinder;
  /** Set where a value was refused. The line then lacks that value, and is not sent. */
  readonly refusal?: string;
}

/** A template tag. The text is the driver's own, and may hold pipes; each value must be one plain word. */
export type CliTag = (text: readonly string[], ...values: (string | number)[]) => Omit<CliLine, keyof Identity>;

/** No two CLIs quote alike, so a value may hold only what needs no quoting in any of them, nor in a shell. */
const PLAIN_WORD = /^[\w/:][\w./:@%+=,-]{0,255}$/;
const NOT_PRINTABLE = /[^ -~]/;

const isPlain = (value: unknown): boolean => ['string', 'number'].includes(typeof value) && PLAIN_WORD.test(`${value}`);

/** With `const cli = vendorCli(errorIn)`, a request is ``{ id, args: { port }, ...cli`show interface ${port} | json` }``. */
export function vendorCli(errorIn: ErrorFinder): CliTag {
  return (text, ...values) => {
    const words = values.map((value) => (isPlain(value) ? value : '[refused]'));
    const line = text.map((part, at) => `${part}${words[at] ?? ''}`).join('');
    if (values.every(isPlain)) return { kind: 'cli', line, errorIn };
    const value = JSON.stringify(clip(String(values.find((each) => !isPlain(each))), 60));
    return { kind: 'cli', line, errorIn, refusal: `${value} is not a plain word, and a CLI takes no other value` };
  };
}

export const cliKind: RequestKind<CliLine> = {
  title: "lines for a vendor's CLI",
  lineOf: ({ line }) => line,
  refusalOf({ line, refusal }) {
    if (line.trim() === '') return 'the line is empty';
    return refusal ?? (NOT_PRINTABLE.test(line) ? 'the line holds more than printable ASCII' : undefined);
  },
  failureOf({ errorIn }, { stdout, stderr, code, problem }, line) {
    const failed = (why: string): string => `${clip(line, 60)}: ${why}`;
    if (problem) return failed(problem.message);
    const error = errorIn(stdout) || errorIn(stderr);
    if (error) return failed(oneLine(clip(String(error).trim(), 160)));
    if (code === 0) return undefined;
    const said = oneLine(clip(firstLineOf({ stdout, stderr }), 160));
    return failed(`exited ${code}${said && `: ${said}`}`);
  },
};
