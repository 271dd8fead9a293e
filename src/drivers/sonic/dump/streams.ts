import { createGunzip } from 'node:zlib';

export type Chunks = AsyncIterable<Buffer>;

/** Deflate expands at most about 1000 times, so this much input makes at most 16 MiB. */
const INFLATE_STEP_BYTES = 16 * 1024;
const LONGEST_LINE = 64 * 1024;

/** The first bytes of a stream, and the whole stream again. */
export async function peek(source: Chunks, length: number): Promise<[Buffer, Chunks]> {
  const iterator = source[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < length) {
    const next = await iterator.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* whole(): Chunks {
    yield head;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return [head, whole()];
}

/** Unlike a piped gunzip, gives all that came before a cut or a damaged block, and only then throws. */
async function* inflate(source: Chunks): Chunks {
  const gunzip = createGunzip({ chunkSize: 64 * 1024 });
  const inflated: Buffer[] = [];
  let ended = false;
  let settle: (error?: Error | null) => void = () => {};
  gunzip.on('data', (chunk: Buffer) => inflated.push(chunk));
  gunzip.on('error', (error) => settle(error));
  gunzip.on('end', () => {
    ended = true;
    settle();
  });
  async function* step(input?: Buffer): Chunks {
    const error = await new Promise<Error | null | undefined>((resolve) => {
      settle = resolve;
      if (ended) resolve(undefined);
      else if (input) gunzip.write(input, resolve);
      else gunzip.end();
    });
    yield* inflated.splice(0);
    if (error) throw error;
  }
  try {
    for await (const chunk of source) {
      for (let at = 0; at < chunk.length; at += INFLATE_STEP_BYTES) {
        yield* step(chunk.subarray(at, at + INFLATE_STEP_BYTES));
      }
    }
    yield* step();
  } finally {
    gunzip.destroy();
  }
}

/** By content, since archives get renamed and browsers unpack them without saying so. */
export async function* gunzipped(source: Chunks): Chunks {
  const [head, whole] = await peek(source, 2);
  yield* head[0] === 0x1f && head[1] === 0x8b ? inflate(whole) : whole;
}

/** UTF-8 without a BOM, from text that may have been saved as UTF-16, as PowerShell does. */
export async function* asUtf8(source: Chunks): Chunks {
  const [[first, second, third], whole] = await peek(source, 3);
  const littleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const bigEndian = (first === 0xfe && second === 0xff) || (first === 0 && Boolean(second));
  if (!littleEndian && !bigEndian && !(first === 0xef && second === 0xbb && third === 0xbf)) return yield* whole;
  const decoder = new TextDecoder(littleEndian ? 'utf-16le' : bigEndian ? 'utf-16be' : 'utf-8');
  for await (const chunk of whole) yield Buffer.from(decoder.decode(chunk, { stream: true }));
}

/** The whole lines that hold `mark`. A line too long to be one of them is dropped. */
export async function* linesWith(mark: string, source: Chunks): Chunks {
  let rest = '';
  for await (const chunk of source) {
    const lines = (rest + chunk.toString('latin1')).split('\n');
    rest = lines.pop()?.slice(0, LONGEST_LINE + 1) ?? '';
    const found = lines.filter((line) => line.length <= LONGEST_LINE && line.includes(mark));
    if (found.length > 0) yield Buffer.from(`${found.join('\n')}\n`, 'latin1');
  }
}
