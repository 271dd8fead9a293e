import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { SUBCOMMANDS } from '../../src/cli/subcommands.js';
import { diag } from '../support/cli.js';
import { describeWith } from '../support/needs.js';
import { inTerminal, sandbox } from '../support/tmux.js';

async function completions(line) {
  const { code, stdout, stderr } = await diag('completion', 'zsh', `--line=diag ${line}`);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout.split('\n').slice(0, -1);
}

describe('what Tab offers', () => {
  it.each([
    ['sn', ['snapshot ']],
    ['sim:de', ['sim:demo ']],
    ['sim fau', ['faults ']],
    ['sim tor:eth2/2', ['tor:eth2/2/1']],
    ['sim:sonic tor:Ethernet0.l', ['tor:Ethernet0.link']],
    ['sim tor:eth2/2/1 xphy_m', ['xphy_map ']],
    ['tor -n host=sim -x eth4/9/1.link.i', ['eth4/9/1.link.iphy']],
    ['sim eth2/2/1 check link.q', ['link.qsfp']],
    ['sim explain rx_p', ['rx_power ']],
    ['rsw001 ', ['tor:', 'show ', 'check ', 'explain ', 'find ']],
    ['rsw001 tor:eth', []],
    ['rsw001 show d', ['deps ']],
    ['rsw001 check --format=ju', ['--format=junit ']],
    ['rsw001 -n samp', ['sample=']],
    ['rsw001 -n fault=qsfp.los', ['fault=qsfp.los@']],
    ['sim -n fault=qsfp.los@eth2/2', ['fault=qsfp.los@eth2/2/1 ']],
    ['sim check -o ', ['<files>']],
    ['sweep --inv', ['--inventory ']],
    ['platform v', ['validate ']],
    ['platform show --y', ['--yaml ']],
    ['platform show mini', ['minipack ']],
    ['completion f', ['fish ']],
    ['sim:nonsense tor:a', []],
  ])('after "%s"', async (line, words) => {
    expect(await completions(line)).toEqual(words);
  });

  it('contacts no host, and loads no pack', async () => {
    let connections = 0;
    const server = createServer((socket) => {
      connections++;
      socket.destroy();
    }).listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const host = `127.0.0.1:${server.address().port}`;
    const pack = join(sandbox().home, 'pack.mjs');
    writeFileSync(pack, 'globalThis.packWasLoaded = true;');
    const starts = [
      host,
      `tor -n host=${host}`,
      `sim --peer -n peer=${host}:eth0`,
      `snapshot ${host}`,
      `sweep --hosts ${host}`,
    ];
    for (const start of starts) {
      for (const end of ['', 'tor:', 'check ', 'explain l'])
        await completions(`${start} -n ssh_config=none --pack ${pack} ${end}`);
    }
    expect([connections, globalThis.packWasLoaded]).toEqual([0, undefined]);
  });

  it('never fails', async () => {
    const pieces = `sim:server sim:server tor: -n host= fault= --format --platform show explain platform completion
      file: constructor intf [ ] . .. @ = ' " \\ # - --`.split(/\s+/);
    const piece = fc.tuple(fc.constantFrom(...pieces), fc.constantFrom('', ' '));
    await fc.assert(
      fc.asyncProperty(
        fc.array(piece, { maxLength: 6 }),
        async (parts) => void (await completions(parts.flat().join(''))),
      ),
      { seed: 7, numRuns: Number(process.env.DIAG_FUZZ_RUNS ?? 200) },
    );
  });
});

describe('--help', () => {
  it.each(['', ...Object.keys(SUBCOMMANDS)])('of diag %s has an example', async (name) => {
    const { code, stdout } = await diag(...name.split(' ').filter(Boolean), '--help');
    expect(code).toBe(0);
    expect(stdout).toMatch(/\nExamples?:\n.*diag /);
  });
});

/** What is typed before Tab, and the line after it. `X` then shows whether a space was added. */
const TYPED = [
  ['diag sim:de', 'diag sim:demo X'],
  ['diag sim tor:eth2/2/1.li', 'diag sim tor:eth2/2/1.linkX'],
  ['diag sim -n fault=qsfp.los@eth2/2', 'diag sim -n fault=qsfp.los@eth2/2/1 X'],
  ['diag sim -n samp', 'diag sim -n sample=X'],
  ['diag sim check --wai', 'diag sim check --waivers X'],
  ['diag sim --pack my', 'diag sim --pack my\\ pack.yaml X'],
  ['diag file:my', 'diag file:my\\ pack.yaml X'],
];

const SHELLS = {
  bash: {
    start: 'bash --noprofile --rcfile .rc',
    files: { '.rc': `PS1='% '\neval "$(diag completion bash)"` },
    own: [
      ["diag sim 'tor:intf[eth2/2", "diag sim 'tor:intf[eth2/2/1]'X"],
      ['diag sim tor:intf\\[eth2/2', 'diag sim tor:intf\\[eth2/2/1\\]X'],
    ],
  },
  zsh: {
    start: 'zsh -d',
    files: { '.zshrc': `PS1='%% '\nautoload -Uz compinit && compinit -uD\neval "$(diag completion zsh)"` },
    own: [
      ["diag sim 'tor:intf[eth2/2", "diag sim 'tor:intf[eth2/2/1]X"],
      ['diag sim tor:intf\\[eth2/2', 'diag sim tor:intf\\[eth2/2/1\\]X'],
    ],
  },
};

for (const [shell, { start, files, own }] of Object.entries(SHELLS)) {
  describeWith(['tmux', shell], `Tab in ${shell}`, () => {
    it('completes hosts, paths, settings, flags and files', async () => {
      const box = sandbox();
      for (const [name, text] of Object.entries({ ...files, 'my pack.yaml': '' }))
        writeFileSync(join(box.home, name), text);
      const terminal = inTerminal(start, box);
      for (const [typed, completed] of [...TYPED, ...own]) {
        await terminal.endsWith('%');
        await terminal.tab(typed);
        terminal.type('X');
        await terminal.endsWith(`% ${completed}`);
        terminal.press('C-u');
      }
    });
  });
}

describeWith(['fish'], 'Tab in fish', () => {
  it('completes hosts, paths, settings, flags and files', () => {
    const { home, env } = sandbox();
    mkdirSync(join(home, 'work'));
    writeFileSync(join(home, 'work/my pack.yaml'), '');
    const program =
      'diag completion fish | source; for line in $argv; complete -C $line | cut -f1 | string join ,; or true; end';
    const lines = [...TYPED.map(([typed]) => typed), "diag sim 'tor:intf[eth2/2"];
    const printed = execFileSync('fish', ['--no-config', '-c', program, ...lines], { env, cwd: join(home, 'work') });
    expect(printed.toString().trimEnd().split('\n')).toEqual([
      'sim:demo',
      'tor:eth2/2/1.link,tor:eth2/2/1.link.',
      'fault=qsfp.los@eth2/2/1',
      'sample=',
      '--waivers',
      'my pack.yaml',
      'file:my pack.yaml',
      'tor:intf[eth2/2/1],tor:intf[eth2/2/1].',
    ]);
  });
});
