import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { fileError } from '../../base/files.js';

const CHUNK = 64 * 1024;

/** Text that waits on disk once it outgrows one chunk. The file has no name, so nothing is left behind. */
export class Spool {
  private pending = '';
  private fd: number | undefined;

  write(text: string): void {
    this.pending += text;
    if (this.pending.length < CHUNK) return;
    try {
      if (this.fd === undefined) {
        const path = join(tmpdir(), `diag-${randomUUID()}`);
        this.fd = openSync(path, 'wx+', 0o600);
        unlinkSync(path);
      }
      writeFileSync(this.fd, this.pending);
    } catch (error) {
      throw fileError('write', `a temporary file in ${tmpdir()}`, error);
    }
    this.pending = '';
  }

  copyTo(write: (text: string) => void): void {
    const decoder = new StringDecoder();
    const chunk = Buffer.allocUnsafe(CHUNK);
    for (let at = 0; this.fd !== undefined; ) {
      const count = readSync(this.fd, chunk, 0, CHUNK, at);
      if (count === 0) break;
      write(decoder.write(chunk.subarray(0, count)));
      at += count;
    }
    write(this.pending);
  }

  close(): void {
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = undefined;
    this.pending = '';
  }
}
