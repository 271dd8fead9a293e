import { closeSync, openSync, readSync } from 'node:fs';
import { constants, gunzipSync, gzipSync } from 'node:zlib';
import { isRecord } from '../base/collections.js';
import { InputError } from '../base/errors.js';
import { fileError, readBytes } from '../base/files.js';
import { formatBytes, INPUT_LIMITS, overLimit } from '../base/limits.js';
import { writeFileAtomic } from '../base/write-file.js';
import type { KindName } from './kinds.js';
import { PROBLEM_KINDS, type ProblemKind } from './output.js';
import type { Recorded, Snapshot } from './snapshot.js';
import { fromVersion1 } from './snapshot-v1.js';

const FORMAT = 'diag-snapshot';
const VERSION = 2;
const HEAD_BYTES = 1024;
/** Counted before parsing: a few megabytes of `[],` would otherwise fill the heap. */
const MOST_VALUES = 1_000_000;

function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** JSON takes any line end, so unlike other text it needs only its byte-order mark read. */
function textOf(bytes: Uint8Array): string {
  return new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8').decode(bytes);
}

/** A snapshot names its format first, whether or not someone has decompressed or reformatted it. */
function startsLikeSnapshot(bytes: Uint8Array): boolean {
  let head = bytes.subarray(0, HEAD_BYTES);
  try {
    if (isGzip(head)) head = gunzipSync(head, { finishFlush: constants.Z_SYNC_FLUSH });
  } catch {
    return false;
  }
  return new RegExp(`^\\s*\\{\\s*"format"\\s*:\\s*"${FORMAT}"`).test(textOf(head.subarray(0, HEAD_BYTES)));
}

/** Tells a snapshot from a folder, a SONiC archive or anything else, by its first bytes. */
export function isSnapshotFile(path: string): boolean {
  let fd: number | undefined;
  try {
    fd = openSync(path, 'r');
    const head = Buffer.alloc(HEAD_BYTES);
    return startsLikeSnapshot(head.subarray(0, readSync(fd, head)));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EISDIR') return false;
    throw fileError('read', path, error);
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

function overDecompressedLimit(path: string): InputError {
  return overLimit(path, 'decompressed size', formatBytes(INPUT_LIMITS.decompressedBytes));
}

export function writeSnapshot(path: string, snapshot: Snapshot): void {
  const json = Buffer.from(JSON.stringify({ format: FORMAT, version: VERSION, ...snapshot }));
  // Better refused now than found unreadable by whoever gets the ticket.
  if (json.length > INPUT_LIMITS.decompressedBytes) throw overDecompressedLimit(path);
  const bytes = gzipSync(json);
  if (bytes.length > INPUT_LIMITS.fileBytes) throw overLimit(path, 'file size', formatBytes(INPUT_LIMITS.fileBytes));
  writeFileAtomic(path, bytes);
}

function decompress(bytes: Buffer, path: string): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: INPUT_LIMITS.decompressedBytes, chunkSize: 256 * 1024 });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') throw overDecompressedLimit(path);
    throw new InputError(`${path}: the file is ${code === 'Z_BUF_ERROR' ? 'cut short' : 'damaged'}; copy it again`);
  }
}

function checkSize(json: string, path: string): void {
  // Strings are skipped a bounded run at a time, which keeps the regular expression off the stack.
  const structure = /["{[,]/g;
  const inString = /[^"\\]*(?:\\.[^"\\]*){0,1000}/sy;
  for (let values = 0, match = structure.exec(json); match; match = structure.exec(json)) {
    if (++values > MOST_VALUES) throw overLimit(path, 'values in a snapshot', MOST_VALUES);
    if (match[0] !== '"') continue;
    inString.lastIndex = structure.lastIndex;
    do inString.test(json);
    while (json[inString.lastIndex] === '\\' && inString.lastIndex < json.length - 1);
    structure.lastIndex = inString.lastIndex + 1;
  }
}

const isString = (value: unknown): value is string => typeof value === 'string';

const isStrings = (value: unknown): value is string[] => Array.isArray(value) && value.every(isString);

function isRecorded(value: unknown): value is Omit<Recorded, 'key'> {
  if (!isRecord(value)) return false;
  const { command, secondSample, stdout, stderr, code, atMs, problem, dump } = value;
  return (
    [command, stdout, stderr].every(isString) &&
    Number.isInteger(code) &&
    Number.isFinite(atMs) &&
    (secondSample === undefined || typeof secondSample === 'boolean') &&
    (dump === undefined || (isRecord(dump) && isStrings(dump.damage))) &&
    (problem === undefined ||
      (isRecord(problem) && PROBLEM_KINDS.includes(problem.kind as ProblemKind) && isString(problem.message)))
  );
}

function validate(data: Record<string, unknown>, path: string): Snapshot {
  const { version, host, takenAt, settings, platformFiles, kinds, asked, outputs } = data;
  const bad = (field: string) => new InputError(`${path}: the snapshot is damaged: ${field} is missing or wrong`);
  if (typeof version === 'number' && version > VERSION) {
    throw new InputError(
      `${path}: snapshot version ${version} is newer than this diag reads (${VERSION}); upgrade diag`,
    );
  }
  if (version !== 1 && version !== VERSION) throw bad('version');
  if (!isString(host)) throw bad('host');
  if (!isString(takenAt) || Number.isNaN(Date.parse(takenAt))) throw bad('takenAt');
  if (!isRecord(settings) || !Object.values(settings).every(isString)) throw bad('settings');
  if (!isStrings(platformFiles)) throw bad('platformFiles');
  if (!Array.isArray(outputs)) throw bad('outputs');
  const wrong = outputs.findIndex(
    (output) => !isRecorded(output) || (version !== 1 && !('key' in output && isString(output.key))),
  );
  if (wrong >= 0) throw bad(`outputs[${wrong}]`);
  const about = { host, takenAt, settings: settings as Record<string, string>, platformFiles };
  if (version === 1) return { ...about, ...fromVersion1(about, outputs) };
  if (!isStrings(kinds)) throw bad('kinds');
  if (!isStrings(asked)) throw bad('asked');
  return { ...about, kinds: kinds as KindName[], asked, outputs };
}

/** Reads a snapshot, compressed or not. */
export function readSnapshot(path: string): Snapshot {
  const file = readBytes(path);
  if (file.length === 0) throw new InputError(`${path}: the file is empty`);
  const bytes = isGzip(file) ? decompress(file, path) : file;
  const foreign = () => new InputError(`${path}: not a diag snapshot; make one with "diag snapshot HOST -o FILE"`);
  const json = textOf(bytes);
  if (!/^\s*\{/.test(json)) throw foreign();
  if (json.length > MOST_VALUES) checkSize(json, path);
  let data: Record<string, unknown>;
  try {
    data = JSON.parse(json);
  } catch {
    throw startsLikeSnapshot(bytes) ? new InputError(`${path}: the snapshot is cut short or damaged`) : foreign();
  }
  if (data.format !== FORMAT) throw foreign();
  return validate(data, path);
}
