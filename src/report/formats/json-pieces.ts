import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { InputError } from '../../base/errors.js';
import { encodingOf, fileError, readText } from '../../base/files.js';
import { formatBytes, INPUT_LIMITS, overLimit } from '../../base/limits.js';

const CHUNK_BYTES = 256 * 1024;

/** Text in chunks, which can be read again from its start. */
type Source = () => Iterable<string>;

export function textSource(path: string): Source {
  const reading = <T>(step: () => T): T => {
    try {
      return step();
    } catch (error) {
      throw fileError('read', path, error);
    }
  };
  if (path === '-' || !reading(() => statSync(path).isFile())) {
    const text = readText(path);
    return () => [text];
  }
  return function* () {
    const fd = reading(() => openSync(path, 'r'));
    const chunk = Buffer.alloc(CHUNK_BYTES);
    let decoder: InstanceType<typeof TextDecoder> | undefined;
    try {
      for (let count = 1; count > 0; ) {
        count = reading(() => readSync(fd, chunk));
        const bytes = chunk.subarray(0, count);
        decoder ??= new TextDecoder(encodingOf(bytes));
        yield decoder.decode(bytes, { stream: count > 0 });
      }
    } finally {
      closeSync(fd);
    }
  };
}

export interface Piece {
  readonly value: unknown;
  readonly line: number;
  /** It is an item of the `hosts` list of the object that follows. */
  readonly listed?: boolean;
  /** The text ended inside it. `value` is what stood before its `hosts` list, if it got that far. */
  readonly cut?: boolean;
}

/**
 * The objects of a JSON or NDJSON text, however it is laid out. The items of an object's `hosts` list come one by
 * one, before the rest of that object, so that a sweep is never in memory as a whole.
 */
export function* jsonPieces(source: Source, name: string): Generator<Piece> {
  const outer = { text: '', line: 1, values: 0 };
  const item = { text: '', line: 1, values: 0 };
  let into: typeof outer | undefined;
  let [depth, line] = [0, 1];
  let [inString, escaped, inList] = [false, false, false];

  const notJson = (at: number): InputError =>
    new InputError(`${name}:${at}: not valid JSON; expected the json or ndjson of diag check or diag sweep`);

  function parsed({ text, line: at }: typeof outer): Piece {
    try {
      return { value: JSON.parse(text), line: at };
    } catch {
      throw notJson(at);
    }
  }

  for (const chunk of source()) {
    let from = 0;
    const keep = (to: number, next: typeof into): void => {
      if (into) into.text += chunk.slice(from, to);
      if (into && into.text.length > INPUT_LIMITS.fileBytes) {
        throw overLimit(`${name}:${into.line}`, "one host's result", formatBytes(INPUT_LIMITS.fileBytes));
      }
      [from, into] = [to, next];
    };
    for (let at = 0; at < chunk.length; at++) {
      const char = chunk[at];
      if (inString) {
        if (escaped) escaped = false;
        else if (char === '\\') escaped = true;
        else if (char === '"') inString = false;
        else if (char === '\n') throw notJson(line);
      } else if (char === '\n') {
        line++;
      } else if (char === ' ' || char === '\r' || char === '\t') {
        // Layout.
      } else if (!into) {
        // Between objects: at the top, or in the list.
        if (char === '{') {
          keep(at, Object.assign(inList ? item : outer, { text: '', line, values: 0 }));
          depth++;
        } else if (inList && char === ']') {
          keep(at, outer);
          inList = false;
          depth--;
        } else if (!inList || char !== ',') {
          throw notJson(line);
        }
      } else if (char === '"') {
        inString = true;
      } else if (char === '{' || char === '[' || char === ',') {
        if (++into.values > INPUT_LIMITS.mappingValues) {
          throw overLimit(`${name}:${line}`, "values in one host's result", INPUT_LIMITS.mappingValues);
        }
        if (char !== ',' && ++depth > INPUT_LIMITS.nesting)
          throw overLimit(`${name}:${line}`, 'nesting', INPUT_LIMITS.nesting);
        if (char === '[' && depth === 2) {
          const before = (at < 40 ? outer.text.slice(-40) : '') + chunk.slice(Math.max(from, at - 40), at);
          inList = /"hosts"\s*:\s*$/.test(before);
          if (inList) keep(at + 1, undefined);
        }
      } else if ((char === '}' || char === ']') && --depth === (inList ? 2 : 0)) {
        keep(at + 1, undefined);
        yield inList ? { ...parsed(item), listed: true } : parsed(outer);
      }
    }
    keep(chunk.length, into);
  }
  if (depth === 0) return;
  const head = outer.text.match(/^.{0,2000}?"hosts"\s*:\s*\[/s)?.[0];
  const isSweep = head !== undefined && /"kind"\s*:\s*"sweep"/.test(head);
  yield { ...parsed({ ...outer, text: isSweep ? `${head}]}` : '{}' }), cut: true };
}
