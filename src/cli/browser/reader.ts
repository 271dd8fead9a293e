import { type CompleterResult, createInterface, type Interface } from 'node:readline';
import { Writable } from 'node:stream';
import { printable } from '../../base/text.js';
import type { Terminal } from '../io.js';
import { HISTORY_LINES, type History } from './history.js';

interface Waiting {
  readonly kind: 'command' | 'answer' | 'secret';
  resolve(line: string | undefined): void;
}

/**
 * Reads the terminal for as long as the browser runs. So Ctrl-C arrives as a key, and not as a signal that would
 * also end a proxy command, and with it the connection.
 */
export class LineReader {
  /** Called for Ctrl-C while a command runs. */
  onInterrupt: (() => void) | undefined;
  private readonly lines: Interface;
  private typedAhead: string[] = [];
  private waiting: Waiting | undefined;
  private closed = false;

  constructor(
    private readonly terminal: Terminal,
    private readonly history: History,
    complete: (line: string) => CompleterResult,
  ) {
    const { input, output } = terminal;
    // What is typed while a command runs is shown at the next prompt.
    const echo = new Writable({
      write: (chunk, _encoding, done) => {
        if (this.waiting && this.waiting.kind !== 'secret') output.write(chunk);
        done();
      },
    });
    Object.defineProperty(echo, 'columns', { get: () => output.columns || undefined });
    const asking = (): boolean => this.waiting !== undefined && this.waiting.kind !== 'command';
    this.lines = createInterface({
      input,
      output: echo,
      terminal: true,
      history: [...history.lines],
      historySize: HISTORY_LINES,
      completer: (line: string): CompleterResult => (asking() ? [[], line] : complete(line)),
    });
    this.lines.on('history', (recalled) => {
      if (this.waiting?.kind === 'command') history.add(recalled[0] ?? '');
      recalled.splice(0, recalled.length, ...history.lines);
    });
    this.lines.on('line', (line) => (this.waiting ? this.deliver(line) : this.typedAhead.push(line)));
    this.lines.on('SIGINT', () => this.interrupt());
    this.lines.on('SIGCONT', () => this.lines.resume());
    this.lines.on('close', () => {
      this.closed = true;
      if (this.waiting?.kind === 'command') output.write('\n');
      this.deliver(undefined);
    });
    // Otherwise a half-typed line would be run when the terminal hangs up.
    input.prependListener('end', () => Object.assign(this.lines, { line: '', cursor: 0 }));
    // A terminal that has gone must not end the process while a port is being restored.
    for (const emitter of [this.lines, input, output]) emitter.on('error', () => this.close());
    output.on('resize', () => echo.emit('resize'));
  }

  get hasTypedAhead(): boolean {
    return this.typedAhead.length > 0;
  }

  /** The next command, or nothing once input has ended. */
  async command(prompt: string): Promise<string | undefined> {
    const line = this.typedAhead.shift();
    if (line === undefined) return this.wait('command', prompt);
    this.terminal.output.write(`${prompt}${printable(line)}\n`);
    this.history.add(line);
    return line;
  }

  /** Only what is typed after the question answers it. Ctrl-C and Ctrl-D answer with nothing. */
  async ask(question: string, secret = false): Promise<string> {
    this.dropInput();
    if (secret) this.terminal.output.write(question);
    return (await this.wait(secret ? 'secret' : 'answer', question)) ?? '';
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.lines.close();
  }

  private async wait(kind: Waiting['kind'], prompt: string): Promise<string | undefined> {
    if (this.closed) return undefined;
    return new Promise((resolve) => {
      this.waiting = { kind, resolve };
      this.lines.setPrompt(prompt);
      this.lines.prompt(true);
    });
  }

  private deliver(line: string | undefined): void {
    const { waiting } = this;
    this.waiting = undefined;
    if (waiting?.kind === 'secret') this.terminal.output.write('\n');
    waiting?.resolve(line);
  }

  private dropInput(): void {
    this.typedAhead = [];
    Object.assign(this.lines, { line: '', cursor: 0, prevRows: 0 });
  }

  private interrupt(): void {
    if (this.waiting?.kind === 'command') this.lines.write(null, { ctrl: true, name: 'e' });
    this.terminal.output.write('^C\n');
    this.dropInput();
    this.onInterrupt?.();
    this.deliver('');
  }
}
