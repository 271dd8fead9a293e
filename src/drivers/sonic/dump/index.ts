import { type Stats, statSync } from 'node:fs';
import { InputError } from '../../../base/errors.js';
import { fileError } from '../../../base/files.js';
import type { Transport } from '../../../transport/transport.js';
import { readArchive } from './archive.js';
import { DumpContents } from './contents.js';
import { readFolder } from './folder.js';
import { DumpTransport } from './transport.js';

function statOf(path: string): Stats {
  try {
    return statSync(path);
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** A folder of database dumps, or a `show techsupport` archive, as a switch that answers the SONiC driver. */
export async function openSonicDump(path: string): Promise<Transport> {
  const stats = statOf(path);
  const contents = new DumpContents(path);
  if (stats.isDirectory()) await readFolder(path, contents);
  else if (stats.isFile() || stats.isFIFO()) await readArchive(path, contents);
  if (contents.databases.size > 0) return new DumpTransport(contents);
  if (contents.damage) throw new InputError(`${path}: ${contents.damage}, and ends before any of SONiC's databases`);
  throw new InputError(
    `${path} is not a SONiC dump: expected a show techsupport archive (.tar.gz), or a folder with APPL_DB.json and STATE_DB.json`,
  );
}
