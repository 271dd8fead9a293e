import { existsSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { openHost } from '../../src/host/open.js';
import { whyMisplaced, whyUnsafe } from '../../src/packs/argument-rules.js';
import { loadPacks } from '../../src/packs/load.js';
import { diag } from '../support/cli.js';
import { providersOf } from '../support/device-methods.js';
import { scratch, scripted } from './support.js';

const { folder, write } = scratch();
const marker = join(folder, 'marker');
const HOSTILE = [
  `a;touch ${marker}`,
  `$(touch ${marker})`,
  `\`touch ${marker}\``,
  `a'|touch ${marker} #`,
  `a>${marker}`,
  `of=${marker}`,
  '--help',
  '-n',
  '+x',
  '@file',
  'a b',
  '*',
  '~',
  '../../a',
  'a\tb',
  '{host}',
];

describe('a setting', () => {
  // A wrapper that diag cannot know, and that hands its arguments to a shell.
  const careless = write('careless', 'eval "echo $1"\n');
  const pack = write(
    'setting.yaml',
    `version: 1
root: { name: box }
settings: { word: { description: A word., default: plain } }
checks:
  - { name: echoes, at: box, run: [sh, ${careless}, '{word}'], expect: { is: '{word}' }, action: None. }
`,
  );

  it('reaches the program when it is a plain word', async () => {
    const { json } = await diag('local', 'box', 'check', '--json', '--pack', pack, '-n', 'word=eth1/2:3.4');
    expect(json.results).toMatchObject([{ status: 'OK', summary: 'echoes is eth1/2:3.4' }]);
  });

  it.each(HOSTILE)('is refused as %j, and nothing runs', async (word) => {
    const { code, stderr } = await diag('local', 'box', 'check', '-v', '--pack', pack, '-n', `word=${word}`);
    expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringMatching(/^diag: setting word=[^\n]*\n$/) });
    expect(existsSync(marker)).toBe(false);
  });

  it('is refused at the last moment too, when it was set on a node', async () => {
    const host = await openHost('local', { extensions: [await loadPacks([pack])], root: 'box' });
    host.root.set('word', HOSTILE[0]);
    expect(await host.check()).toMatchObject({ status: 'UNKNOWN', commands: [] });
    await host.close();
  });

  it("is refused as a pack's default", async () => {
    const settings = { word: { description: 'A word.', default: '-rf' } };
    const commands = [{ name: 'a', at: 'sdk', run: ['ls', '{word}'] }];
    await expect(loadPacks([{ version: 1, settings, commands }])).rejects.toThrow('settings.word.default: "-rf"');
  });
});

describe('a name that a device gives', () => {
  async function openWith(name, sdkName, hostName = 'sw1') {
    const member = { at: 'intf', run: ['bcm_shell', '{host}', '-c', 'ps {sdk_name}; echo {port}'], where: 'operator' };
    const extension = await loadPacks([
      {
        version: 1,
        checks: [{ ...member, name: 'mine', expect: { is: 'up' }, action: 'None.' }],
        commands: [{ ...member, name: 'look' }],
      },
    ]);
    const parts = { notes: [], asics: [], pims: [], cages: [], gearboxes: [], psus: [], fans: [] };
    const layout = {
      root: 'tor',
      os: 'fake',
      model: 'fake',
      ...parts,
      ports: [{ name, sdkName, iphy: { lanes: [] } }],
    };
    const port = async () => ({ status: 'READ', value: { adminUp: true, linkUp: true }, evidence: [] });
    const drivers = [
      { name: 'fake', recognise: async () => true, open: async () => ({ layout, providers: providersOf({ port }) }) },
    ];
    const transport = scripted(() => 'up');
    const host = await openHost(hostName, {
      extensions: [{ ...extension, drivers }],
      transport,
      settings: { bcm_shell: '/opt/shell' },
    });
    transport.sent.length = 0;
    const result = (await host.check()).results.find(({ check }) => check === 'mine');
    return { host, result, sent: transport.sent };
  }

  it('goes into the command when it is plain', async () => {
    const { result, sent } = await openWith('eth1/2/1', 'ce4');
    expect(result.status).toBe('OK');
    expect(sent).toMatchObject([{ argv: ['/opt/shell', 'sw1', '-c', 'ps ce4; echo eth1/2/1'], onOperator: true }]);
  });

  it.each([...HOSTILE, 'a\nreboot', 'a\0', ''])('never does as %j', async (word) => {
    for (const names of [
      [word, 'ce4'],
      ['eth1', word],
    ]) {
      const { host, result, sent } = await openWith(...names);
      expect(result).toMatchObject({ status: 'UNKNOWN', summary: expect.stringContaining('not run, since') });
      const intf = host.root.child('intf', names[0]);
      const look = intf.cmds.find(({ name }) => name === 'look');
      await expect(look.run(intf, { signal: new AbortController().signal })).rejects.toThrow('not run, since');
      expect(sent).toEqual([]);
    }
  });

  it("nor does a host's name that looks like an option", async () => {
    expect(await openWith('eth1', 'ce4', '-oX')).toMatchObject({ result: { status: 'UNKNOWN' }, sent: [] });
  });

  it('is safe only if no shell, and no parser of options, gives it a meaning', () => {
    const word = fc.string({
      unit: fc.oneof(fc.constantFrom(...'ab1/.-_'), fc.string({ unit: 'binary-ascii', maxLength: 1 })),
      maxLength: 6,
    });
    fc.assert(
      fc.property(
        word,
        (value) => whyUnsafe(value) !== undefined || !/^$|^-|[\s\p{Cc}!"#$%&'()*;<=>?[\\\]^`{|}~]/u.test(value),
      ),
      { seed: 7, numRuns: 10 * Number(process.env.DIAG_FUZZ_RUNS ?? 200) },
    );
  });
});

describe('where a placeholder may stand', () => {
  it.each([
    [['{x}']],
    [['/usr/bin/{x}', 'a']],
    [['ls', '-{x}']],
    [['ls', '--{x}=1']],
    [['sh', '-c', 'cat {x}']],
    [['/bin/bash', '-o', 'pipefail', '-ec', 'cat {x} | wc']],
    [['bash', '-c', '--', '{x}']],
    [['sh', '{x}']],
    [['su', 'admin', '-c', '{x}']],
    [['python3', '-c', 'print({x})']],
    [['perl', '-e{x}']],
    [['awk', '-F', ':', '/{x}/ { print $2 }', 'file']],
    [['sed', '-n', '/{x}/p', 'file']],
    [['sudo', '-u', 'admin', 'env', 'A=1', 'timeout', '5', '{x}']],
    [['docker', 'exec', '-u', 'root', 'syncd', '{x}']],
    [['docker', 'exec', 'syncd', 'bash', '-c', 'cat {x}']],
    [['ip', 'netns', 'exec', 'asic0', '{x}']],
    [['my-wrapper', 'sh', '-c', '{x}']],
    [['find', '/sys', '-exec', '{x}', ';']],
    [['ssh', '-p', '22', 'bmc', '{x}']],
    [['ssh', 'bmc', '-t', '{x}']],
    [['ssh', 'bmc', 'uptime; {x}']],
    [['ssh', 'bmc', 'echo $({x})']],
    [['ssh', 'bmc', 'echo', '>', '/tmp/{x}']],
    [['ssh', 'bmc', 'sudo sh -c "cat {x}"']],
    [['ssh', '-o', 'ProxyCommand={x}', 'bmc', 'uptime']],
    [['bcm_shell', 'sw1', '-c', '{x}']],
    [['bcm_shell', 'sw1', '-c', 'ps; {x} ce0']],
    [['bcmcmd', '-t', '5', '{x}']],
    [['vtysh', '-c', 'show version', '-c', '{x}']],
  ])('not in %j', (argv) => {
    expect(whyMisplaced(argv)).toMatch(/^a placeholder cannot/);
  });

  it.each([
    [['ethtool', '-m', '{x}']],
    [['cat', '/sys/class/net/{x}/carrier']],
    [['tool', '--port={x}', 'PORT|{x}']],
    [['sh', '-c', 'cat "$1" | wc -l', 'sh', '/sys/class/net/{x}/mtu']],
    [['awk', '-v', 'port={x}', '$1 == port { print $2 }', 'file']],
    [['awk', '{{print}}', '{x}']],
    [['kubectl', 'get', 'node', '{x}']],
    [['docker', 'inspect', '-f', '{{.State.Running}}', '{x}']],
    [['sudo', '-u', '{x}', 'psql', '-l']],
    [['ip', 'netns', 'exec', '{x}', 'ip', 'link']],
    [['ssh', '-p', '{x}', '{x}-oob', 'sensor-util', '{x}']],
    [['bcm_shell', '{x}', '-c', 'phy diag {x} dsc']],
    [['bcmcmd', 'ps {x}']],
  ])('but in %j', (argv) => {
    expect(whyMisplaced(argv)).toBeUndefined();
  });
});
