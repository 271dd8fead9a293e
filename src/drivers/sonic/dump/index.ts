import { type Stats, statSync } from 'node:fs';
import { InputError } from '../../../base/errors.js';
import { fileError } from '../../../base/files.js';
import type { Transport } from '../../../transport/transport.js';
import type { DumpReader } from '../../driver.js';
import { readArchive } from './archive.js';
import { DumpContents } from './contents.js';
import { filesOfDump, readFolder } from './folder.js';
import { DumpTransport } from './transport.js';

function statOf(path: string): Stats {
  try {
    return statSync(path);
  } catch (error) {
    throw fileError('read', path, error);
  }
}

async function open(path: string): Promise<Transport | undefined> {
  const stats = statOf(path);
  const contents = new DumpContents(path);
  if (stats.isDirectory()) await readFolder(path, contents);
  else if (stats.isFile() || stats.isFIFO()) await readArchive(path, contents);
  if (contents.databases.size > 0) return new DumpTransport(contents);
  if (contents.damage) throw new InputError(`${path}: ${contents.damage}, and ends before any of SONiC's databases`);
  return undefined;
}

/** A folder of database dumps, or a `show techsupport` archive, as a switch that answers the SONiC driver. */
export const sonicDumps: DumpReader = {
  title: 'a SONiC dump',
  forms: 'a show techsupport archive (.tar.gz), or a folder with APPL_DB.json and STATE_DB.json',
  open,
  filesIn: (path) => filesOfDump(path).map((file) => file.path),
};
