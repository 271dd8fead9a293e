import { noCounts } from '../../checks/report.js';
import { isProblem, STATUSES, type Status } from '../../checks/status.js';
import type { Io } from '../io.js';

const BAR_WIDTH = 20;
const REDRAW_MS = 200;
// Wrapping is off while the line is drawn, so that a narrow terminal keeps it to one row.
const [CLEAR, NO_WRAP, WRAP] = ['\r\x1b[K', '\x1b[?7l', '\x1b[?7h'];

function timeText(ms: number): string {
  const seconds = Math.ceil(ms / 1000);
  return seconds < 120 ? `${seconds} s` : `${Math.ceil(seconds / 60)} min`;
}

/** A line on the terminal that says how far a sweep is. Anywhere else it prints nothing. */
export class Progress {
  /** Prints and asks without garbling the line. */
  readonly io: Io;
  private readonly counts = noCounts();
  private total = 0;
  private done = 0;
  private shown = false;
  private asking = 0;
  private timer: NodeJS.Timeout | undefined;
  /** When the line was first drawn, and how many hosts a journal had already given by then. */
  private first: { readonly at: number; readonly done: number } | undefined;

  constructor(private readonly terminal: Io) {
    const cleared = (write: (text: string) => void) => (text: string) => {
      this.clear();
      write(text);
    };
    const ask: Io['ask'] = (...question) => {
      this.clear();
      this.asking++;
      return terminal.ask(...question).finally(() => this.asking--);
    };
    const { colour, interactive, env, interruptible } = terminal;
    this.io = { colour, interactive, env, interruptible, ask, out: cleared(terminal.out), err: cleared(terminal.err) };
  }

  start(total: number): void {
    Object.assign(this, { total, done: 0, first: undefined, counts: noCounts() });
    if (!this.terminal.interactive || this.terminal.env.TERM === 'dumb') return;
    this.timer = setInterval(() => this.draw(), REDRAW_MS);
  }

  add(status: Status): void {
    this.done++;
    this.counts[status]++;
  }

  stop(): void {
    clearInterval(this.timer);
    this.clear();
  }

  private clear(): void {
    if (this.shown) this.terminal.err(CLEAR);
    this.shown = false;
  }

  private draw(): void {
    if (this.asking > 0) return;
    const { done, total, counts } = this;
    this.first ??= { at: performance.now(), done };
    const perHost = (performance.now() - this.first.at) / (done - this.first.done);
    const facts = [
      `[${'#'.repeat(Math.floor((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, '-')}] ${done}/${total}`,
      ...STATUSES.filter((status) => isProblem(status) && counts[status] > 0).map((each) => `${counts[each]} ${each}`),
      ...(Number.isFinite(perHost) ? [`${timeText(perHost * (total - done))} left`] : []),
    ];
    this.terminal.err(`${CLEAR}${NO_WRAP}${facts.join('  ')}${WRAP}`);
    this.shown = true;
  }
}
