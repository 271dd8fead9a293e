import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { packagePath } from '../../src/base/package-root.js';

export const scratch = mkdtempSync(join(tmpdir(), 'diag-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

const probe = join(scratch, 'usage.cjs');
writeFileSync(
  probe,
  `if (require('node:worker_threads').isMainThread)
  process.on('exit', () => console.error('usage', JSON.stringify(process.resourceUsage())));`,
);

export interface Ran {
  readonly code: number;
  readonly seconds: number;
  readonly stderr: string;
}

/** Runs a program, and hands over each line that it prints with the seconds since it began. */
export async function run(
  [program = '', ...args]: readonly string[],
  onLine: (line: string, seconds: number) => void = () => {},
  env: Record<string, string> = {},
): Promise<Ran> {
  const start = performance.now();
  const elapsed = () => (performance.now() - start) / 1000;
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], env: { ...process.env, ...env } });
  let stderr = '';
  child.stderr.on('data', (text) => {
    stderr += text;
  });
  createInterface({ input: child.stdout }).on('line', (line) => onLine(line, elapsed()));
  const [code] = await once(child, 'close');
  return { code, seconds: elapsed(), stderr };
}

export async function runDiag(args: readonly string[], onLine?: Parameters<typeof run>[1]) {
  const ran = await run([process.execPath, '--require', probe, packagePath('bin/diag.js'), ...args], onLine);
  if (ran.code === 2) throw new Error(ran.stderr);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(/^usage (.*)$/m.exec(ran.stderr)?.[1] ?? '');
  return { ...ran, peakMb: (maxRSS * 1024) / 1e6, cpuSeconds: (userCPUTime + systemCPUTime) / 1e6 };
}

export function median(values: readonly number[]): number {
  return [...values].sort((a, b) => a - b)[Math.floor(values.length / 2)] ?? Number.NaN;
}

/** Prints a figure against the most that it may be. A miss makes the benchmark exit 1. */
export function target(what: string, value: number, most: number, unit = 'x'): void {
  const met = value <= most;
  if (!met) process.exitCode = 1;
  console.log(
    `  ${what.padEnd(58)} ${Number(value.toFixed(2))}${unit}, at most ${most}${unit}: ${met ? 'met' : 'MISSED'}`,
  );
}
