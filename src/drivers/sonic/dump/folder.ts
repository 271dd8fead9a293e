import { createReadStream, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../../base/errors.js';
import { fileError } from '../../../base/files.js';
import { type DumpContents, isDatabaseFile, TEXT_FOLDERS, textFileName } from './contents.js';

/** Pipes and devices are passed over: they may never end. */
function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return [];
    throw fileError('read', folder, error);
  }
}

function databasesIn(folder: string): string[] {
  return namesIn(folder).filter((name) => isDatabaseFile(name) && isFile(join(folder, name)));
}

/** The folder itself, its `dump`, or that of the one techsupport that was unpacked into it. */
function findDumpFolder(path: string): string | undefined {
  const near = [join(path, 'dump'), path].find((folder) => databasesIn(folder).length > 0);
  if (near) return near;
  const unpacked = namesIn(path).filter(
    (name) => name.startsWith('sonic_dump') && databasesIn(join(path, name, 'dump')).length > 0,
  );
  if (unpacked.length > 1) throw new InputError(`${path} holds several SONiC dumps; name one, such as ${unpacked[0]}`);
  return unpacked[0] && join(path, unpacked[0], 'dump');
}

export async function readFolder(path: string, contents: DumpContents): Promise<void> {
  const folder = findDumpFolder(path);
  if (!folder) return;
  for (const name of databasesIn(folder)) await contents.addDatabase(name, createReadStream(join(folder, name)));
  const root = dirname(resolve(folder));
  // Beside a folder of another name, or at `/`, `etc` and `proc` are not the switch's.
  const unpacked = basename(resolve(folder)) === 'dump' && root !== dirname(root);
  for (const place of unpacked ? TEXT_FOLDERS : ['dump']) {
    const source = place === 'dump' ? folder : join(root, place);
    for (const name of namesIn(source)) {
      const member = textFileName(`${place}/${name}`);
      if (member && isFile(join(source, name))) await contents.addText(member, createReadStream(join(source, name)));
    }
  }
}
