import { type Command, commandLine } from './command.js';
import type { Output } from './output.js';
import { keyOf, type Snapshot } from './replay.js';
import { Secrets } from './secrets.js';
import type { Transport } from './transport.js';

/** A transport that keeps the first output of every read that passes through it. */
export class Recorder implements Transport {
  private readonly recorded = new Map<
    string,
    { readonly command: Command; readonly output: Output & { atMs: number } }
  >();
  private readonly startedMs = Date.now();

  constructor(private readonly transport: Transport) {}

  async run(commands: readonly Command[]): Promise<Output[]> {
    const answers = await this.transport.run(commands);
    const now = Date.now();
    // The caller gets the recorded time too, so that rates come out the same live and replayed.
    const outputs = answers.map((output) => ({ ...output, atMs: output.atMs ?? now }));
    commands.forEach((command, index) => {
      const output = outputs[index];
      const key = keyOf(commandLine(command), command.secondSample);
      if (output && !command.writes && !this.recorded.has(key)) this.recorded.set(key, { command, output });
    });
    return outputs;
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
      outputs: [...this.recorded.values()].map(({ command, output }) => ({
        command: secrets.lineOf(command),
        ...(command.secondSample && { secondSample: true }),
        ...secrets.cleanOutput(command, output),
      })),
    };
  }
}
