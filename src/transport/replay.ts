import { getOrMake } from '../base/collections.js';
import { standInFor } from '../base/redacted.js';
import { clip } from '../base/text.js';
import { isPackId, keyOf } from './key.js';
import type { Request } from './kinds.js';
import { type Output, problemOutput } from './output.js';
import { answerByLine } from './replay-by-line.js';
import { scrubSecrets } from './scrub.js';
import type { Recorded, Snapshot } from './snapshot.js';
import type { Transport } from './transport.js';

const NEVER_ASKED = 'never asked when this snapshot was taken';
const UNANSWERED = 'asked when this snapshot was taken, but the answer is missing';

export interface Replay extends Transport {
  /** The requests so far that it could not answer. A driver may do without one, and a report must still say so. */
  gaps(): { readonly what: string; readonly why: string }[];
}

/** Answers from a snapshot, and runs nothing. A secret setting that is `given` is put back where it stood. */
export function replay(snapshot: Snapshot, given: ReadonlyMap<string, string> = new Map()): Replay {
  const byKey = new Map(snapshot.outputs.map((output) => [output.key, output]));
  const asked = new Set(snapshot.asked);
  const idsByGap = new Map<string, Set<string>>();
  const known = [...given].filter(([name]) => snapshot.settings[name] === standInFor(name));
  const restore = (text: string): string =>
    known.reduce((result, [name, value]) => result.replaceAll(standInFor(name), () => value), text);

  function outputOf({ key: _key, command: _command, secondSample: _second, ...output }: Recorded): Output {
    return { ...output, stdout: restore(output.stdout), stderr: restore(output.stderr) };
  }

  function answer(request: Request): Output {
    if (request.writes) return problemOutput('not_run', 'not run: a snapshot cannot be changed');
    const key = keyOf(request);
    const stored = byKey.has(key) ? key : scrubSecrets(key);
    const wasAsked = asked.has(stored);
    const recorded =
      byKey.get(stored) ?? (isPackId(request.id) && !wasAsked ? answerByLine(snapshot, request) : undefined);
    if (recorded) return outputOf(recorded);
    const why = wasAsked ? UNANSWERED : NEVER_ASKED;
    const what = scrubSecrets(keyOf({ id: request.id, secondSample: request.secondSample }));
    getOrMake(idsByGap, why, () => new Set()).add(what);
    if (wasAsked) return problemOutput('damaged', why);
    return problemOutput('not_recorded', `${request.secondSample ? 'a second sample is ' : ''}not in this snapshot`);
  }

  return {
    kinds: snapshot.kinds,
    run: async (requests) => requests.map(answer),
    close: async () => {},
    gaps: () => [...idsByGap].map(([why, ids]) => ({ what: clip([...ids].sort().join(', '), 500), why })),
  };
}
