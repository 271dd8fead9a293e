import { statSync } from 'node:fs';
import { homedir } from 'node:os';
import { noteInput } from '../base/inputs.js';
import { dumpReaders } from '../drivers/dumps.js';

const FILE_SETTINGS = ['identity', 'ssh_config', 'known_hosts'];

type Given = Readonly<Record<string, string | readonly string[]>>;

async function noteRecording(path: string): Promise<void> {
  noteInput(path);
  try {
    // Only a folder holds further files, and a snapshot should not pay for loading the readers of dumps.
    const readers = statSync(path).isDirectory() ? await dumpReaders() : [];
    for (const file of readers.flatMap((reader) => reader.filesIn(path))) noteInput(file);
  } catch {
    // Opening the host says what is wrong with it.
  }
}

/** Notes the files that opening a host will read, so that no output takes the place of one. */
export async function noteFilesOf(host: string, settings: Given = {}): Promise<void> {
  const valuesOf = (name: string): string[] => [settings[name] ?? []].flat();
  for (const path of FILE_SETTINGS.flatMap(valuesOf)) noteInput(path.replace(/^~(?=\/)/, homedir));
  for (const name of [host, ...valuesOf('peer')]) {
    if (!name.startsWith('file:')) continue;
    await noteRecording(name.slice('file:'.length));
    // A far end is HOST:PORT.
    if (name !== host) await noteRecording(name.slice('file:'.length, name.lastIndexOf(':')));
  }
}
