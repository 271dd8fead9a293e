import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import type { Extract } from 'tar-stream';
import { DiagError, InputError, messageOf } from '../../../base/errors.js';
import { fileError } from '../../../base/files.js';
import { type DumpContents, isDatabaseFile, textFileName } from './contents.js';
import { type Chunks, gunzipped } from './streams.js';

/** A tar file ends with two empty blocks. Without them it was cut between members. */
const END_MARK_BYTES = 1024;
const TRUNCATED = 'the archive is truncated';

function damageOf(error: unknown): string {
  return /unexpected end/i.test(messageOf(error)) ? TRUNCATED : `the archive is damaged (${messageOf(error)})`;
}

/** Feeds the tar reader all that can be read of the file, and says what stopped it early and whether it ended as a tar does. */
async function feed(path: string, tar: Extract): Promise<{ damage?: string; endMarked?: boolean }> {
  const file = createReadStream(path);
  const closed = new AbortController();
  tar.on('close', () => closed.abort());
  let zeros = 0;
  try {
    for await (const chunk of gunzipped(file)) {
      const last = chunk.subarray(-END_MARK_BYTES);
      const trailing = last.length - 1 - last.findLastIndex((byte) => byte !== 0);
      zeros = trailing === last.length ? zeros + trailing : trailing;
      if (!tar.write(chunk)) await once(tar, 'drain', { signal: closed.signal });
    }
    return { endMarked: zeros >= END_MARK_BYTES };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall) throw fileError('read', path, error);
    return closed.signal.aborted ? {} : { damage: damageOf(error) };
  } finally {
    file.destroy();
    tar.end(undefined);
  }
}

/** Takes the members that diag reads. A name that comes twice was appended again, and the later one wins. */
async function takeMembers(path: string, tar: Extract, contents: DumpContents): Promise<void> {
  let dumpFolder: string | undefined;
  for await (const entry of tar) {
    const parts = entry.header.name.split('/').filter((part) => part && part !== '.');
    const name = parts.at(-1) ?? '';
    const folder = parts.slice(0, -1).join('/');
    const text = parts.length <= 5 ? textFileName(parts.join('/')) : undefined;
    // Only `next` is passed on: to stop early would otherwise end the whole archive.
    const iterator = (entry as Chunks)[Symbol.asyncIterator]();
    const chunks: Chunks = { [Symbol.asyncIterator]: () => ({ next: () => iterator.next() }) };
    if (entry.header.type === 'file' && isDatabaseFile(name) && (parts.at(-2) === 'dump' || parts.length <= 2)) {
      dumpFolder ??= folder;
      if (folder !== dumpFolder) throw new InputError(`${path} holds several SONiC dumps; unpack it and name one`);
      await contents.addDatabase(name, chunks);
    } else if (entry.header.type === 'file' && text) await contents.addText(text, chunks);
    while (!(await iterator.next()).done);
  }
}

/** Reads a .tar or .tar.gz as it streams past. Nothing is written to disk. */
export async function readArchive(path: string, contents: DumpContents): Promise<void> {
  const tar = (await import('tar-stream')).extract();
  let isTar = false;
  tar.once('entry', () => {
    isTar = true;
  });
  const [fed, taken] = await Promise.allSettled([feed(path, tar), takeMembers(path, tar, contents)]);
  if (fed.status === 'rejected') throw fed.reason;
  if (taken.status === 'rejected' && taken.reason instanceof DiagError) throw taken.reason;
  const { damage, endMarked } = fed.value;
  const tarDamage = taken.status === 'rejected' ? damageOf(taken.reason) : endMarked ? undefined : TRUNCATED;
  contents.damage = damage ?? (isTar ? tarDamage : undefined);
}
