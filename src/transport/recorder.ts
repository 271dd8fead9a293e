import { keyOf } from './key.js';
import type { KindName, Request } from './kinds.js';
import { type Output, problemOutput } from './output.js';
import { Secrets } from './secrets.js';
import type { Snapshot } from './snapshot.js';
import { KindRefusedError, kindsOf, type Transport } from './transport.js';

type TimedOutput = Output & { readonly atMs: number };

/** A transport that keeps the first output of every read that passes through it. */
export class Recorder implements Transport {
  readonly kinds: readonly KindName[];
  private readonly asked = new Set<string>();
  private readonly recorded = new Map<string, { readonly request: Request; readonly output: TimedOutput }>();
  private readonly startedMs = Date.now();

  constructor(private readonly transport: Transport) {
    this.kinds = kindsOf(transport);
  }

  async run(requests: readonly Request[]): Promise<Output[]> {
    for (const request of requests) if (!request.writes) this.asked.add(keyOf(request));
    try {
      return this.keep(requests, await this.transport.run(requests));
    } catch (error) {
      // That is an answer: it tells a replay's discovery to try the next kind.
      if (error instanceof KindRefusedError) {
        const refusal = problemOutput('not_carried', `not run: ${error.message}`);
        this.keep(requests, Array(requests.length).fill(refusal));
      }
      throw error;
    }
  }

  interrupt(): void {
    this.transport.interrupt?.();
  }

  close(): Promise<void> {
    return this.transport.close();
  }

  /** What has been recorded, with secrets removed. */
  snapshot(
    about: Pick<Snapshot, 'host'> & Partial<Pick<Snapshot, 'settings' | 'platformFiles'>>,
    secrets: Secrets = new Secrets(),
  ): Snapshot {
    const settings = Object.entries(about.settings ?? {}).map(([name, value]) => [name, secrets.shown(name, value)]);
    return {
      host: about.host,
      takenAt: new Date(this.startedMs).toISOString(),
      settings: Object.fromEntries(settings),
      platformFiles: about.platformFiles ?? [],
      kinds: this.kinds,
      asked: [...this.asked].map((key) => secrets.clean(key)),
      outputs: [...this.recorded].map(([key, { request, output }]) => ({
        key: secrets.clean(key),
        command: secrets.lineOf(request),
        ...(request.secondSample && { secondSample: true }),
        ...secrets.cleanOutput(request, output),
      })),
    };
  }

  private keep(requests: readonly Request[], answers: readonly Output[]): TimedOutput[] {
    const now = Date.now();
    // The caller gets the recorded time too, so that rates come out the same live and replayed.
    const outputs = answers.map((output) => ({ ...output, atMs: output.atMs ?? now }));
    requests.forEach((request, index) => {
      const [key, output] = [keyOf(request), outputs[index]];
      if (output && !request.writes && !this.recorded.has(key)) this.recorded.set(key, { request, output });
    });
    return outputs;
  }
}
