const LONGEST_MARK = 96;
const CLOSE = '>'.charCodeAt(0);

/** Splits a byte stream at the marks that the shell prints, wherever the chunks happen to end. */
export class MarkReader {
  private readonly opening: Buffer;
  private held: Buffer = Buffer.alloc(0);

  constructor(
    token: string,
    private readonly onBytes: (bytes: Buffer) => void,
    private readonly onMark: (word: string, first: number, second: number) => void,
  ) {
    this.opening = Buffer.from(`<${token} `);
  }

  push(chunk: Buffer): void {
    let rest = this.held.length > 0 ? Buffer.concat([this.held, chunk]) : chunk;
    for (;;) {
      const start = rest.indexOf(this.opening);
      const plain = start >= 0 ? start : Math.max(0, rest.length - this.opening.length + 1);
      if (plain > 0) this.onBytes(rest.subarray(0, plain));
      rest = rest.subarray(plain);
      if (start < 0) break;
      const end = rest.subarray(0, LONGEST_MARK).indexOf(CLOSE);
      if (end < 0 && rest.length < LONGEST_MARK) break;
      const [word = '', first, second] = rest.toString('latin1', this.opening.length, end).split(' ');
      rest = rest.subarray(Math.max(end + 1, this.opening.length));
      this.onMark(word, Number(first), Number(second));
    }
    this.held = rest;
  }

  /** Hands over the last bytes, which were held in case they began a mark. */
  flush(): void {
    this.onBytes(this.held);
    this.held = Buffer.alloc(0);
  }
}
