import { DiagError, messageOf } from '../../../base/errors.js';
import { formatBytes, INPUT_LIMITS, overLimit } from '../../../base/limits.js';
import type { Database } from '../queries.js';
import {
  BROADCOM_FILES,
  CONTAINERS_FILE,
  checkRowCount,
  LINK_CHANGE_MARK,
  MODULE_MEMORY_FILE,
  VERSION_FILE,
} from '../recorded.js';
import { HOST_FILES } from './host.js';
import { KeyFilter } from './key-filter.js';
import { asUtf8, type Chunks, gunzipped, linesWith } from './streams.js';
import { SkippedTables, wantedKeys } from './tables.js';

const DATABASE_FILE = /^((?:APPL|ASIC|CONFIG|COUNTERS|STATE)_DB)\.json(?:\.(\d{1,2}))?$/i;

/** Other files worth keeping, by their path in a techsupport. */
const TEXT_FILES = [VERSION_FILE.slice(1), MODULE_MEMORY_FILE, CONTAINERS_FILE, ...BROADCOM_FILES, ...HOST_FILES];
/** The folders that they are in. */
export const TEXT_FOLDERS: readonly string[] = ['dump', 'proc', 'log', 'etc/sonic'];
/** The newest SAI log only, not the rotated ones. */
const LINK_LOG = /(?:^|\/)(log\/sairedis(?:\.asic\d+)?\.rec)(?:\.gz)?$/;

/** What a key and its place in a map cost, so that millions of empty entries count too. */
const BYTES_PER_ENTRY = 200;

/** A file of the dump, or what is wrong with it. */
export type Held<T> = { readonly content: T } | { readonly problem: string };

export interface HeldDatabase {
  /** The JSON of each key that a query can ask for. */
  readonly entries: ReadonlyMap<string, string>;
  readonly skipped: SkippedTables;
}

export function databaseFileName(database: string, asic: string | number | undefined): string {
  return `${database.toUpperCase()}.json${asic === undefined ? '' : `.${Number(asic)}`}`;
}

export function isDatabaseFile(name: string): boolean {
  return DATABASE_FILE.test(name.replace(/\.gz$/i, ''));
}

/** The name to keep a member under, with its `.N` for an ASIC, if it is one of the text files. */
export function textFileName(member: string): string | undefined {
  const [, path = '', asic = ''] = /^(.*?)(\.\d\d?)?(?:\.gz)?$/s.exec(member) ?? [];
  const wanted = TEXT_FILES.find((file) => path === file || path.endsWith(`/${file}`));
  return wanted ? wanted + asic : LINK_LOG.exec(member)?.[1];
}

/** The small part of a dump that diag reads. */
export class DumpContents {
  /** By the file's usual name. */
  readonly databases = new Map<string, Held<HeldDatabase>>();
  readonly texts = new Map<string, Held<string>>();
  readonly asics = new Set<number>();
  /** Set when the archive ended early: a file that it lacks may have come later. */
  damage: string | undefined;
  private bytes = 0;

  constructor(private readonly source: string) {}

  async addDatabase(fileName: string, chunks: Chunks): Promise<void> {
    const [, database = '', asic] = DATABASE_FILE.exec(fileName.replace(/\.gz$/i, '')) ?? [];
    const entries = new Map<string, string>();
    let ports = 0;
    const keep = (key: string, json: string): void => {
      if (/^PORT(_TABLE:|\|)/.test(key)) checkRowCount(this.source, ++ports);
      this.charge(BYTES_PER_ENTRY + key.length);
      entries.set(key, json);
    };
    const skipped = new SkippedTables();
    const wanted = wantedKeys(database.toUpperCase() as Database);
    const filter = new KeyFilter(
      wanted,
      keep,
      (size) => this.charge(size),
      (key) => skipped.add(key),
    );
    const problem = (await this.read(asUtf8(gunzipped(chunks)), (chunk) => filter.write(chunk))) ?? filter.end();
    if (asic !== undefined) this.asics.add(Number(asic));
    const held = problem ? { problem: `${fileName} ${problem}` } : { content: { entries, skipped } };
    this.databases.set(databaseFileName(database, asic), held);
  }

  async addText(path: string, chunks: Chunks): Promise<void> {
    const pieces: Buffer[] = [];
    const plain = asUtf8(gunzipped(chunks));
    const problem = await this.read(LINK_LOG.test(path) ? linesWith(LINK_CHANGE_MARK, plain) : plain, (chunk) => {
      this.charge(chunk.length);
      pieces.push(chunk);
    });
    const content = Buffer.concat(pieces).toString().replaceAll('\r\n', '\n');
    this.texts.set(path, problem ? { problem: `${path} ${problem}` } : { content });
  }

  private async read(chunks: Chunks, take: (chunk: Buffer) => void): Promise<string | undefined> {
    try {
      for await (const chunk of chunks) take(chunk);
    } catch (error) {
      if (error instanceof DiagError) throw error;
      return /unexpected end/i.test(messageOf(error)) ? 'is cut short' : `cannot be read: ${messageOf(error)}`;
    }
    return undefined;
  }

  private charge(bytes: number): void {
    this.bytes += bytes;
    if (this.bytes > INPUT_LIMITS.decompressedBytes) {
      throw overLimit(this.source, 'the size of its hardware tables', formatBytes(INPUT_LIMITS.decompressedBytes));
    }
  }
}
