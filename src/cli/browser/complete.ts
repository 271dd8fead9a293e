import type { CompleterResult } from 'node:readline';
import { type Candidate, matching, whole } from '../completion/candidates.js';
import { formatCandidates, optionCandidates, optionOf, sortWords } from '../completion/options.js';
import { pathCandidates, type Resolver, verbCandidates } from '../completion/tree.js';
import type { Io } from '../io.js';
import { splitAtCursor } from '../line.js';
import { settingsKnownTo } from '../verbs/explain/limits.js';
import { COMMANDS, EXITS } from './commands.js';
import { HELP_TOPICS, lineParser } from './help.js';
import type { Session } from './session.js';

function candidatesFor(before: readonly string[], current: string, session: Session, io: Io): Candidate[] {
  const options = lineParser(io).options.map(({ flags }) => optionOf(flags));
  const { words, awaiting } = sortWords(before, options);
  if (awaiting) return awaiting.names.includes('--format') ? formatCandidates(words) : [];
  if (current.startsWith('-')) return optionCandidates(options);

  const { host } = session;
  const [first, ...args] = words;
  const resolve: Resolver = (path) => session.resolve(path);
  const fromRoot = (): Candidate[] => (current === '' ? [] : pathCandidates(current, (path) => host.resolve(path)));
  // A path may start at the root, but what is here comes first.
  const orFromRoot = (near: Candidate[]): Candidate[] => (matching(current, near).length > 0 ? near : fromRoot());
  const ofVerbs = (): Candidate[] => verbCandidates(words, current, host, resolve);
  if (first === undefined) return orFromRoot([...whole([...Object.keys(COMMANDS), ...EXITS]), ...ofVerbs()]);
  if (!Object.hasOwn(COMMANDS, first))
    return first === 'check' && args.length === 0 ? orFromRoot(ofVerbs()) : ofVerbs();
  if (args.length > 0) return [];
  if (first === 'cd' || first === 'ls') return orFromRoot(pathCandidates(current, resolve));
  if (first === 'set' || first === 'unset') {
    return whole(settingsKnownTo(host).flatMap(({ name, atOpen }) => (atOpen ? [] : name)));
  }
  return whole(first === 'help' ? HELP_TOPICS : first === 'log' ? ['all'] : []);
}

/** Completes the text before the cursor from the tree as it was last discovered. */
export function completeLine(line: string, session: Session, io: Io): CompleterResult {
  const { before, current } = splitAtCursor(line);
  if (!line.endsWith(current)) return [[], current];
  const found = matching(current, candidatesFor(before, current, session, io));
  return [found.map(({ word, open }) => (found.length === 1 && !open ? `${word} ` : word)), current];
}
