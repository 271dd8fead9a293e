import { setMaxListeners } from 'node:events';

/** What transports share during a sweep: parsed files, typed secrets and connections to jump hosts. */
export class SshPool {
  private readonly remembered = new Map<string, unknown>();
  private readonly closing = new AbortController();
  private lastQuestion: Promise<unknown> = Promise.resolve();

  constructor() {
    setMaxListeners(0, this.closing.signal);
  }

  /** @internal Aborted by `close`. */
  get signal(): AbortSignal {
    return this.closing.signal;
  }

  /** @internal */
  once<T>(key: string, make: () => T): T {
    if (!this.remembered.has(key)) this.remembered.set(key, make());
    return this.remembered.get(key) as T;
  }

  /** @internal */
  forget(key: string): void {
    this.remembered.delete(key);
  }

  /** @internal A terminal can ask only one question at a time. */
  inTurn<T>(ask: () => Promise<T>): Promise<T> {
    const answer = this.lastQuestion.then(ask);
    this.lastQuestion = answer.catch(() => {});
    return answer;
  }

  /** Ends the connections to jump hosts, and forgets the secrets. */
  async close(): Promise<void> {
    this.closing.abort();
    this.remembered.clear();
  }
}
