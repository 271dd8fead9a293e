import { REDACTED, REDACTION, standInFor } from '../base/redacted.js';
import { kindOf, type Request } from './kinds.js';
import { Secrets } from './secrets.js';
import type { Recorded, Snapshot } from './snapshot.js';

/** What `word` has where `marked` has its marks, if the two are otherwise the same. */
function underMarks(marked: string, word: string): string | undefined {
  const parts = marked.split(REDACTION);
  const [before = '', after = ''] = [parts[0], parts.at(-1)];
  const fits = word.startsWith(before) && word.endsWith(after) && word.length > before.length + after.length;
  return fits ? word.slice(before.length, word.length - after.length) : undefined;
}

/**
 * The first release blanked a secret setting, and kept its value in the commands. It also blanked some words that
 * are no secret. So a mark on either side may stand for any text on the other, if only one command then fits.
 */
function answerWithMarks(
  outputs: readonly Recorded[],
  settings: Snapshot['settings'],
  line: string,
): Recorded | undefined {
  const wordsOf = (text: string): string[] => text.replaceAll("'", '').split(' ');
  const asked = wordsOf(line);
  const blanked = Object.keys(settings).filter((name) => settings[name] === REDACTED);
  const fitting = outputs.flatMap((output) => {
    const words = wordsOf(output.command);
    if (words.length !== asked.length) return [];
    const secrets = new Secrets();
    const fits = asked.every((word, at) => {
      const stored = words[at] ?? '';
      if (stored === word) return true;
      if (stored.includes(REDACTED)) return underMarks(stored, word) !== undefined;
      const setting = blanked.find((name) => word.includes(standInFor(name)));
      const value = setting && underMarks(word, stored);
      if (setting && value) secrets.add(setting, value);
      return Boolean(value);
    });
    if (!fits) return [];
    return { ...output, stdout: secrets.hide(output.stdout, true), stderr: secrets.hide(output.stderr, true) };
  });
  return fitting.length === 1 ? fitting[0] : undefined;
}

/** A pack's command means its words, so the answer to any request that had those words will do. */
export function answerByLine({ outputs, settings }: Snapshot, request: Request): Recorded | undefined {
  const ofSample = outputs.filter(({ secondSample }) => !secondSample === !request.secondSample);
  const withLine = (line: string): Recorded | undefined => ofSample.find(({ command }) => command === line);
  const shown = new Secrets().lineOf(request);
  return withLine(kindOf(request).lineOf(request)) ?? withLine(shown) ?? answerWithMarks(ofSample, settings, shown);
}
