import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openHost } from '../../src/host/open.js';
import { quoteArgument } from '../../src/transport/command.js';
import { startSshd } from '../../test/support/sshd.js';
import { median, run, runDiag, scratch, target } from './measure.js';

/** What a peer prints last on each host, to show that it got there. */
const END = 'all-commands-ran';

/** A folder of small scripts that print what a simulated switch printed, so that a real shell can play that switch. */
async function playSwitch(host: string): Promise<string> {
  const folder = join(scratch, host.replace(':', '-'));
  mkdirSync(folder);
  const opened = await openHost(host);
  await opened.check();
  const { simulator } = opened.connection;
  const cases = new Map<string, string>();
  for (const [at, { argv }] of [...(simulator?.log ?? [])].entries()) {
    const [program = '', ...args] = argv;
    const { stdout = '', stderr = '', code } = simulator?.answer(argv) ?? {};
    const file = join(folder, `${at}.out`);
    writeFileSync(file, stdout);
    const answer = code === 0 ? `exec /bin/cat ${file}` : `printf %s ${quoteArgument(stderr)} >&2; exit ${code}`;
    cases.set(program, `${cases.get(program) ?? ''}${quoteArgument(args.join(' '))}) ${answer};;\n`);
  }
  const script = (name: string, body: string) =>
    writeFileSync(join(folder, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  for (const [program, lines] of cases) script(program, `case "$*" in\n${lines}esac\nexit 1`);
  script('sudo', 'shift; exec "$@"');
  return folder;
}

async function compare(title: string, path: string | undefined, count: number, concurrency: number, runs: number) {
  // OpenSSH prefers a key exchange that costs far more than ours, which would flatter diag.
  const sshd = await startSshd({ path, config: ['KexAlgorithms curve25519-sha256'] });
  const hosts = Array.from({ length: count }, (_, at) => `h${at + 1}`);
  const list = join(scratch, 'hosts');
  writeFileSync(list, `${hosts.join('\n')}\n`);
  let commands: string[] = [];
  let [model, checks] = ['', 0];
  const cpu: number[] = [];

  async function diag(): Promise<number> {
    const args = ['--inventory', list, '--concurrency', `${concurrency}`, '-n', `ssh_config=${sshd.configFile}`];
    let judged = 0;
    const ran = await runDiag(['sweep', ...args, '--format', 'ndjson'], (line) => {
      const entry = JSON.parse(line);
      if (entry.host === undefined || entry.error || (path && entry.status !== 'OK')) return;
      judged++;
      [model, checks] = [entry.model, entry.counts.OK];
    });
    if (judged !== count) throw new Error(`diag judged ${judged} of ${count} hosts: ${ran.stderr}`);
    cpu.push(ran.cpuSeconds);
    return ran.seconds;
  }

  const peer = (argv: (script: string) => string[], env?: Record<string, string>) => async () => {
    const script = `exec 2>&1; ${commands.join('; ')}; echo; echo ${END}`;
    // Into a file, so that reading it costs the peer no time.
    const output = join(scratch, 'output');
    const ran = await run(['sh', '-c', `exec "$@" >${quoteArgument(output)}`, 'sh', ...argv(script)], undefined, env);
    const done = readFileSync(output, 'latin1').split(END).length - 1;
    if (done !== count)
      throw new Error(`${argv('')[0]} reached ${done} of ${count} hosts: ${ran.stderr.slice(0, 500)}`);
    return ran.seconds;
  };
  const ssh = `-F ${sshd.configFile}`;
  const tools = {
    diag,
    clush: peer((script) => ['clush', '-n', '-f', `${concurrency}`, '-o', ssh, '-w', hosts.join(), script]),
    pssh: peer((script) => ['parallel-ssh', '-i', '-t', '0', '-p', `${concurrency}`, '-x', ssh, '-h', list, script]),
    'ansible raw': peer((script) => ['ansible', 'all', '-i', list, '-f', `${concurrency}`, '-m', 'raw', '-a', script], {
      ANSIBLE_SSH_ARGS: ssh,
      ANSIBLE_SSH_USETTY: 'False',
      ANSIBLE_HOME: join(scratch, 'ansible'),
      LC_ALL: 'C.UTF-8',
    }),
  };

  try {
    let report = '';
    await runDiag(['h1', 'check', '--json', '-n', `ssh_config=${sshd.configFile}`], (line) => (report += line));
    // As root, diag leaves sudo out.
    commands = JSON.parse(report).commands.map((line: string) =>
      process.getuid?.() ? line : line.replace(/^sudo -n /, ''),
    );
    const times = new Map(Object.keys(tools).map((name): [string, number[]] => [name, []]));
    for (let round = 0; round < runs; round++) {
      for (const [name, tool] of Object.entries(tools)) times.get(name)?.push(await tool());
    }
    const [[, ours] = ['', 0], ...peers] = [...times].map(([name, all]) => [name, median(all)] as const);
    console.log(`${count} hosts on one sshd, ${concurrency} at once: ${title} (${model})`);
    console.log(
      `  diag: ${ours.toFixed(2)} s for ${commands.length} commands and ${checks} passed checks a host; ` +
        `${((median(cpu) * 1000) / count).toFixed(0)} ms of its own CPU a host`,
    );
    for (const [name, seconds] of peers) {
      target(
        `against ${name}, ${seconds.toFixed(2)} s for the commands alone`,
        ours / seconds,
        name === 'ansible raw' ? 0.5 : 1,
      );
    }
  } finally {
    await sshd.stop();
  }
}

export async function ssh(count: number, concurrency: number, runs: number): Promise<void> {
  for (const host of ['sim:sonic', 'sim:minipack']) {
    await compare(`scripts that play ${host}`, await playSwitch(host), count, concurrency, runs);
  }
  await compare('this machine', undefined, count, concurrency, runs);
}
