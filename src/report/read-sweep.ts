import { InputError } from '../base/errors.js';
import { clip, oneLine } from '../base/text.js';
import { checkAgainst } from '../base/zod-issues.js';
import { jsonPieces, type Piece, textSource } from './formats/json-pieces.js';
import type { SweepEntry, SweepHeader } from './sweep.js';

const SCHEMA = 1;

export interface StoredSweep {
  readonly header: SweepHeader & {
    /** False for a sweep that stopped early, or whose file was cut short. `stopped` then says which. */
    readonly finished: boolean;
    readonly stopped?: string;
  };
  /** Read from the file one at a time. What a baseline or a waiver accepted then is not marked. */
  readonly entries: Iterable<SweepEntry>;
}

type Fields = Readonly<Record<string, unknown>>;

/**
 * Opens a sweep stored as json or ndjson, or one host's JSON result. The whole file is checked first, so a bad one
 * is refused before any entry is given.
 */
export async function readSweepReport(path: string): Promise<StoredSweep> {
  const { entrySchema, headSchema, endSchema } = await import('./formats/json-schema.js');
  const source = textSource(path);
  const refuse = (line: number, message: string): InputError => new InputError(oneLine(`${path}:${line}: ${message}`));

  function checked<T>(schema: Parameters<typeof checkAgainst<T>>[0], { value, line }: Piece): T {
    const version = (value as Fields).schema;
    if (typeof version === 'number' && version > SCHEMA) {
      throw refuse(line, `schema ${version} is newer than this diag reads (${SCHEMA}); upgrade diag`);
    }
    const result = checkAgainst(schema, value, Infinity);
    if ('data' in result) return result.data;
    const key = clip(result.path.join('.'), 100);
    throw refuse(line, `not a result of diag check or diag sweep: ${key}: ${result.message}`);
  }

  const kindOf = ({ value, listed }: Piece): unknown => (listed ? 'host' : ((value as Fields).kind ?? 'host'));

  let head: SweepHeader | undefined;
  let end: { finished: boolean; stopped?: string; summary: { hosts: number } } | undefined;
  let only: SweepEntry | undefined;
  let cut = false;
  const hosts = new Set<string>();
  for (const piece of jsonPieces(source, path)) {
    const kind = kindOf(piece);
    cut ||= piece.cut === true;
    if (kind === 'host' && !piece.cut) {
      const entry = checked(entrySchema, piece);
      if (hosts.has(entry.host)) throw refuse(piece.line, `host ${clip(entry.host, 80)} is there twice`);
      hosts.add(entry.host);
      only = hosts.size === 1 && !piece.listed ? entry : undefined;
    } else if (kind === 'sweep') {
      if (head) throw refuse(piece.line, 'a second sweep starts here; keep each in its own file');
      head = checked(headSchema, piece);
      if ('finished' in (piece.value as Fields)) end = checked(endSchema, piece);
    } else if (kind === 'end') {
      end = checked(endSchema, piece);
    }
  }
  if (!head && only && !cut) [head, end] = [{ path: only.path }, { finished: true, summary: { hosts: 1 } }];
  if (!head) {
    const lack = hosts.size > 0 ? 'it lacks the first line of a sweep' : 'it holds no result';
    const problem = cut ? 'it is cut short' : lack;
    throw new InputError(`${path}: ${problem}; expected the json or ndjson of diag check or diag sweep`);
  }
  const finished = end?.finished === true && !cut && end.summary.hosts === hosts.size;
  const stopped = finished ? undefined : (end?.stopped ?? `${path} is cut short`);
  return {
    header: { ...head, finished, stopped },
    entries: {
      *[Symbol.iterator]() {
        for (const piece of jsonPieces(source, path)) {
          if (kindOf(piece) === 'host' && !piece.cut) yield checked(entrySchema, piece);
        }
      },
    },
  };
}
