import { ConnectError } from '../base/errors.js';
import { keyOf } from './key.js';
import { kindOf, type Request } from './kinds.js';
import { type Output, problemOutput } from './output.js';
import { Secrets } from './secrets.js';
import { refusalBy, type Transport } from './transport.js';

/** A request's output, with the line that produced it. Secrets have been taken out of both. */
export interface Ran extends Output {
  readonly line: string;
  readonly atMs: number;
  /** Why the output is no answer, by the rule of the request's kind. */
  readonly failure?: string;
  /** Set where a secret was taken out. A pack may judge this text, and must not show it. */
  readonly rawStdout?: string;
}

/** What has been sent to a host. Runners for one host share it. */
export class CommandLog {
  commands: string[] = [];
  roundTrips = 0;
  /** While set, commands are logged and not run. */
  dryRun = false;
  /** Why the host could not be reached, when the last round trip failed for that reason. */
  unreachable: ConnectError | undefined;
  readonly secrets = new Secrets();

  constructor(readonly onCommand?: (line: string) => void) {}
}

interface Queued {
  readonly request: Request;
  readonly line: string;
  readonly resolve: (ran: Ran) => void;
  readonly reject: (error: unknown) => void;
}

/** Runs each distinct read once, and sends those wanted at the same time in one round trip. */
export class Runner {
  private readonly remembered = new Map<string, unknown>();
  private readonly gathering = new Map<string, { items: unknown[]; result: Promise<unknown> }>();
  private queue: Queued[] = [];
  private beforeFlush: (() => void)[] = [];
  private scheduled = false;

  constructor(
    private readonly transport: Transport,
    readonly log: CommandLog = new CommandLog(),
    private readonly secondSample = false,
  ) {}

  /** Never rejects for a device's sake: a lost connection is an output with a `problem`. */
  read(request: Request): Promise<Ran> {
    // The line too, since a key hides the value of a secret setting.
    return this.once(`$ ${keyOf(request)}\n${kindOf(request).lineOf(request)}`, () =>
      this.enqueue(this.secondSample ? { ...request, secondSample: true } : request),
    );
  }

  /** Reads again, whatever was read before: for polling while a test runs. */
  poll(request: Request): Promise<Ran> {
    return this.enqueue(request);
  }

  /** Changes the device. Only a command that the user asked for may call it; a check never does. */
  write(request: Request): Promise<Ran> {
    return this.poll({ ...request, writes: true });
  }

  /** Keeps a value derived from outputs until `forget`. Drivers keep no cache of their own. */
  once<T>(key: string, make: () => T): T {
    let value = this.remembered.get(key) as T | undefined;
    if (value === undefined) {
      value = make();
      this.remembered.set(key, value);
    }
    return value;
  }

  /** Collects the items wanted at the same time under one key, so that `load` can ask for all in one command. */
  gather<Item, T>(key: string, item: Item, load: (items: Item[]) => Promise<T>): Promise<T> {
    let group = this.gathering.get(key);
    if (!group) {
      const items: Item[] = [];
      const result = new Promise<T>((resolve) => {
        this.beforeFlush.push(() => {
          this.gathering.delete(key);
          resolve((async () => load(items))());
        });
      });
      group = { items, result };
      this.gathering.set(key, group);
      this.schedule();
    }
    group.items.push(item);
    return group.result as Promise<T>;
  }

  /** A runner with nothing remembered, for the second sample of counters. */
  forSecondSample(): Runner {
    return this.once('second sample', () => new Runner(this.transport, this.log, true));
  }

  forget(): void {
    this.remembered.clear();
  }

  private enqueue(request: Request): Promise<Ran> {
    const line = this.log.secrets.lineOf(request);
    return new Promise((resolve, reject) => {
      const refusal = refusalBy(this.transport, request);
      if (refusal) return resolve(this.ranOf(request, line, refusal, Date.now()));
      this.queue.push({ request, line, resolve, reject });
      this.schedule();
    });
  }

  private schedule(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    setImmediate(() => this.flush());
  }

  private flush(): void {
    this.scheduled = false;
    if (this.beforeFlush.length > 0) {
      // Gathered groups turn into commands first, and join the same round trip.
      for (const close of this.beforeFlush.splice(0)) close();
      this.schedule();
    } else if (this.queue.length > 0) {
      const batch = this.queue;
      this.queue = [];
      this.send(batch).catch((error: unknown) => {
        for (const { reject } of batch) reject(error);
      });
    }
  }

  private async send(batch: readonly Queued[]): Promise<void> {
    for (const { line } of batch) {
      this.log.commands.push(line);
      this.log.onCommand?.(line);
    }
    const outputs = await this.outputsOf(batch.map(({ request }) => request));
    const now = Date.now();
    batch.forEach(({ request, line, resolve }, index) => {
      resolve(this.ranOf(request, line, outputs[index] ?? problemOutput('dropped', 'no answer came back'), now));
    });
  }

  private ranOf(request: Request, line: string, raw: Output, now: number): Ran {
    const output = this.log.secrets.cleanOutput(request, raw);
    const failure = kindOf(request).failureOf(request, output, line);
    return { ...output, line, failure, atMs: output.atMs ?? now, ...(output !== raw && { rawStdout: raw.stdout }) };
  }

  private async outputsOf(requests: readonly Request[]): Promise<Output[]> {
    if (this.log.dryRun) return requests.map(() => problemOutput('not_run', 'not run (dry run)'));
    this.log.roundTrips++;
    try {
      const outputs = await this.transport.run(requests);
      this.log.unreachable = undefined;
      return outputs;
    } catch (error) {
      if (!(error instanceof ConnectError)) throw error;
      this.log.unreachable = error;
      return requests.map(() => problemOutput('dropped', error.message));
    }
  }
}
