import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { describe, expect, it } from 'vitest';
import { configuredPacks } from '../../src/cli/pack-files.js';
import { openHost } from '../../src/host/open.js';
import { loadPacks } from '../../src/packs/load.js';
import { diag } from '../support/cli.js';
import { memoryIo } from '../support/io.js';
import { inRepo, scratch } from './support.js';

const { folder, write } = scratch();
const FEC = inRepo('examples/packs/fec-off.yaml');
const causesOf = ({ rootCauses }) => rootCauses.map(({ path, check }) => `${path} ${check}`);

async function simWith(pack, { name = 'sim', ...settings } = {}) {
  return openHost(name, { extensions: [await loadPacks([{ version: 1, ...pack }])], settings });
}

describe('a check on a switch', () => {
  const ps = {
    name: 'sdk_link',
    at: 'link',
    run: ['bcm_shell', '{host}', '-c', 'ps'],
    where: 'operator',
    value: { pattern: '^ *{sdk_name}\\( *{asic_port}\\) +(\\S+)' },
    expect: { is: 'up' },
    action: 'Look.',
  };

  it('sends one command for all ports, in the round trips that there were', async () => {
    const plain = await (await openHost('sim')).check();
    const report = await (await simWith({ checks: [ps] })).check();
    expect(report.results.filter(({ check, status }) => check === 'sdk_link' && status === 'OK')).toHaveLength(128);
    expect(report.commands).toHaveLength(plain.commands.length + 1);
    expect(report.roundTrips).toBe(plain.roundTrips);
  });

  it.each([
    [{}, ['sdk_link', 'LOS']],
    [{ symptom: true }, ['LOS']],
    [{ explained_by: ['qsfp.LOS'] }, ['LOS']],
    [{ explains: ['qsfp.LOS', 'qsfp.rx_power'] }, ['sdk_link']],
  ])('takes its place among the causes with %j', async (order, causes) => {
    const host = await simWith({ checks: [{ ...ps, ...order }] }, { fault: 'qsfp.los@eth2/2/1' });
    const found = (await host.check('eth2/2/1')).rootCauses.map(({ check }) => check);
    expect(found.sort()).toEqual(causes.sort());
  });

  it('leaves a dead link its own cause when it is standalone', async () => {
    const host = await simWith({ checks: [{ ...ps, standalone: true }] }, { fault: 'port.fec_mismatch@eth2/2/1' });
    const found = (await host.check('eth2/2/1')).rootCauses.map(({ check }) => check);
    expect(found.sort()).toEqual(['alignment', 'sdk_link']);
  });

  it('gives up on a pattern that backtracks, once for all ports', async () => {
    const slow = { ...ps, value: { pattern: '^(.*.*.*)*\\d{9}$' } };
    const { results } = await (await simWith({ checks: [slow] })).check();
    const summaries = results
      .filter(({ check }) => check === 'sdk_link')
      .map(({ status, summary }) => status + summary);
    expect(summaries).toHaveLength(128);
    expect([...new Set(summaries)]).toEqual([expect.stringMatching(/^UNKNOWN.*takes over 1 s/)]);
  });

  it('is a SKIP that says why on another OS, and sends nothing', async () => {
    const { json } = await diag('sim', 'eth2/1/1', 'check', '--json', '--pack', FEC);
    expect(json.results).toContainEqual(
      expect.objectContaining({ check: 'fec_configured', status: 'SKIP', summary: 'it is only for sonic' }),
    );
    expect(json.commands.join()).not.toContain('PORT|');
  });

  it('lands in a snapshot', async () => {
    const pack = write(
      'ostype.yaml',
      'version: 1\nchecks:\n  - { name: os, at: kernel, run: [bcmcmd, echo hello], expect: { matches: goodbye }, action: a }',
    );
    const file = join(folder, 'switch.snap');
    await diag('snapshot', 'sim:sonic', '-o', file, '--pack', pack);
    expect(causesOf((await diag(`file:${file}`, 'check', '--json', '--pack', pack)).json)).toEqual([
      'system.platform.kernel os',
    ]);
  });
});

describe('nodes and dependencies', () => {
  const absent = { name: 'there', run: ['cat', '/{key}'], value: 'exit_code', expect: { is: 0 }, action: 'Fit {key}.' };

  it("puts a node on a port, where its failure is that link's cause and a shut port is skipped", async () => {
    const pack = {
      nodes: [{ name: 'panel', at: 'link', keys: ['near', 'far'] }],
      checks: [{ ...absent, at: 'panel' }],
    };
    const host = await simWith(pack, { fault: 'port.fec_mismatch@eth2/2/1' });
    expect((await host.check('eth2/2/1.link')).rootCauses).toMatchObject([
      { path: 'system.intf[eth2/2/1].link.panel[near]', action: 'Fit near.', affects: ['eth2/2/1'] },
      { path: 'system.intf[eth2/2/1].link.panel[far]' },
    ]);
    expect((await (await simWith(pack, { expect: 'down' })).check('eth2/2/1.link.panel[far]')).status).toBe('SKIP');
  });

  it('makes a port fail with what it now depends on', async () => {
    const dependencies = { intf: ['all ..platform.psu[*] == OK'] };
    expect((await (await simWith({}, { fault: 'psu.failed' })).check('eth2/1/1')).status).toBe('OK');
    const report = await (await simWith({ dependencies }, { fault: 'psu.failed' })).check('eth2/1/1');
    expect(report).toMatchObject({ status: 'FAIL', rootCauses: [{ path: 'system.platform.psu1' }] });
  });

  it('keeps a node, a command and a dependency to the devices that they are for', async () => {
    const when = { model: ['MODELA'] };
    const pack = {
      nodes: [{ name: 'timing', at: 'system', when }],
      commands: [{ name: 'look', at: 'system', run: ['a'], when }],
      dependencies: { agent: [{ needs: '..timing == OK', when }] },
    };
    const added = ({ root }) => [root.child('timing')?.name, root.cmds.at(-1).name, root.child('agent').dependencies];
    expect(added(await simWith(pack))).toEqual(['timing', 'look', ['..timing == OK']]);
    expect(added(await simWith(pack, { name: 'sim:server' }))).toEqual([undefined, 'status', []]);
  });
});

describe('a limit', () => {
  const strict = write('strict.yaml', 'version: 1\nlimits:\n  xphy_sys.snr_min_db: 30\n');
  const lax = write('lax.yaml', 'version: 1\n\nlimits: { xphy_sys.snr_min_db: 10 }\n');

  it("wins over the platform's, and loses to a later pack's and to -n", async () => {
    const codeWith = async (...args) => (await diag('sim', 'eth2/1/1', 'check', '--pack', strict, ...args)).code;
    expect([await codeWith(), await codeWith('--pack', lax), await codeWith('-n', 'xphy_sys.snr_min_db=10')]).toEqual([
      1, 0, 0,
    ]);
  });

  it('can be traced to its line', async () => {
    expect((await loadPacks([strict, lax])).defaultSources).toEqual({ 'xphy_sys.snr_min_db': `${lax}:3` });
  });
});

describe('a command', () => {
  const pack = write(
    'commands.yaml',
    `version: 1
commands:
  - { name: serdes, at: link, run: [bcm_shell, '{host}', -c, 'phy diag {sdk_name} dsc'], where: operator }
  - { name: core, at: link, run: [bcmcmd, 'phy diag {sdk_name} dsc'], value: { pattern: 'type = (\\w+)' } }
  - { name: absent, at: link, run: [no-such-tool] }
  - { name: bounce, at: link, run: [bcmcmd, 'echo bounce {sdk_name}'], writes: true }
`,
  );
  const at = (...args) => diag('sim', 'eth2/1/1.link', ...args, '--pack', pack);

  it('prints its output or its values, and is UNKNOWN when it fails', async () => {
    expect((await at('serdes')).stdout).toContain('SERDES DISPLAY DIAG DATA');
    expect((await at('core', '--json')).json.values).toEqual(['blackhawk_tsc_b0']);
    expect(await at('absent')).toMatchObject({ code: 3, stdout: expect.stringContaining('not installed') });
  });

  it('that writes needs --yes, and --force while the link is up', async () => {
    const outcome = async (...args) => {
      const { code, stderr } = await at('bounce', '-v', ...args);
      return [code, stderr.includes('echo bounce')];
    };
    expect(await outcome()).toEqual([2, false]);
    expect(await outcome('--yes')).toEqual([2, false]);
    expect(await outcome('--yes', '--force')).toEqual([0, true]);
    expect(await outcome('--yes', '-n', 'fault=qsfp.los@eth2/1/1')).toEqual([0, true]);
    expect((await at('bounce', '--dry-run')).stdout).toMatch(/^bcmcmd 'echo bounce ce\d+'\n$/);
    expect((await at('check', '-v')).stderr).not.toContain('bounce');
  });
});

describe('which packs are loaded', () => {
  const text = readFileSync(FEC, 'utf8');
  const hasCheck = async (env, ...args) => {
    const { code, stdout } = await diag('sim:sonic', 'Ethernet0', 'show', 'checks', ...args, memoryIo({ env }));
    expect(code).toBe(0);
    return stdout.includes('fec_configured');
  };

  it('those in the configuration folder, once each, and no other file there', async () => {
    const file = write('home/.config/diag/packs/fec.yaml', text);
    for (const other of ['.hidden.yaml', 'fec.yaml~', 'README.md', 'package.json'])
      write(`home/.config/diag/packs/${other}`, '{');
    const HOME = join(folder, 'home');
    expect(await hasCheck({ HOME })).toBe(true);
    expect(await hasCheck({ HOME }, '--pack', relative('.', file))).toBe(true);
    expect(await hasCheck({ XDG_CONFIG_HOME: join(HOME, '.config') })).toBe(true);
    expect(await hasCheck({ HOME, XDG_CONFIG_HOME: folder })).toBe(false);
  });

  it('none by a relative or empty variable, which would mean the current folder', () => {
    write('near/.config/diag/packs/fec.yaml', text);
    const near = relative('.', join(folder, 'near'));
    for (const env of [{}, { HOME: '' }, { HOME: near }, { XDG_CONFIG_HOME: join(near, '.config') }]) {
      expect(configuredPacks(env)).toEqual([]);
    }
  });

  it('one whose description was left empty', async () => {
    expect(await hasCheck({}, '--pack', write('terse.yaml', text.replace(/description:.*/, 'description:')))).toBe(
      true,
    );
  });

  it('one that Windows saved', async () => {
    const file = write('windows.YAML', Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'));
    expect(await hasCheck({}, '--pack', file)).toBe(true);
  });

  it('one that TypeScript compiled to CommonJS', async () => {
    const check = "{ name: 'fec_configured', at: 'intf', run: ['a'], expect: { is: 1 }, action: 'b' }";
    const file = write(
      'built.cjs',
      `exports.__esModule = true;\nexports.default = { version: 1, checks: [${check}] };`,
    );
    expect(await hasCheck({}, '--pack', file)).toBe(true);
  });
});
