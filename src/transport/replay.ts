import { type Command, commandLine, type Output, problemOutput, type Transport } from './command.js';
import { scrubSecrets } from './scrub.js';

/** One read-only command and what it printed. */
export interface Recorded extends Output {
  /** The command line, as `-v` shows it. */
  readonly command: string;
  readonly secondSample?: boolean;
  readonly atMs: number;
}

export interface Snapshot {
  readonly host: string;
  /** ISO 8601. */
  readonly takenAt: string;
  /** The `-n` settings that decide which commands are sent. */
  readonly settings: Readonly<Record<string, string>>;
  /** The text of each `--platform` file. */
  readonly platformFiles: readonly string[];
  readonly outputs: readonly Recorded[];
}

function keyOf(line: string, secondSample: boolean | undefined): string {
  return `${secondSample ? 2 : 1} ${line}`;
}

/** A transport that keeps the first output of every read that passes through it. */
export class Recorder implements Transport {
  private readonly recorded = new Map<string, Recorded>();
  private readonly startedMs = Date.now();

  constructor(private readonly transport: Transport) {}

  async run(commands: readonly Command[]): Promise<Output[]> {
    const answers = await this.transport.run(commands);
    const now = Date.now();
    // The caller gets the recorded time too, so that rates come out the same live and replayed.
    const outputs = answers.map((output) => ({ ...output, atMs: output.atMs ?? now }));
    commands.forEach((command, index) => {
      const output = outputs[index];
      const line = commandLine(command);
      const key = keyOf(line, command.secondSample);
      if (!output || command.writes || this.recorded.has(key)) return;
      this.recorded.set(key, { command: line, ...(command.secondSample && { secondSample: true }), ...output });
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
  snapshot(about: Pick<Snapshot, 'host'> & Partial<Pick<Snapshot, 'settings' | 'platformFiles'>>): Snapshot {
    return {
      host: about.host,
      takenAt: new Date(this.startedMs).toISOString(),
      settings: JSON.parse(scrubSecrets(JSON.stringify(about.settings ?? {}))),
      platformFiles: about.platformFiles ?? [],
      outputs: [...this.recorded.values()].map((output) => ({
        ...output,
        command: scrubSecrets(output.command),
        stdout: scrubSecrets(output.stdout),
        stderr: scrubSecrets(output.stderr),
      })),
    };
  }
}

/** Answers from a snapshot, and runs nothing. */
export function replay(snapshot: Snapshot): Transport {
  const outputs = new Map<string, Output>();
  for (const { command, secondSample, ...output } of snapshot.outputs)
    outputs.set(keyOf(command, secondSample), output);

  function answer(command: Command): Output {
    if (command.writes) return problemOutput('not_run', 'not run: a snapshot cannot be changed');
    const line = commandLine(command);
    return (
      outputs.get(keyOf(line, command.secondSample)) ??
      outputs.get(keyOf(scrubSecrets(line), command.secondSample)) ??
      problemOutput('not_recorded', `${command.secondSample ? 'a second sample is ' : ''}not in this snapshot`)
    );
  }

  return { run: async (commands) => commands.map(answer), close: async () => {} };
}
