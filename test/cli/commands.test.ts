import { describe, expect, it } from 'vitest';
import { diag } from '../support/cli.js';

const words = (line) => line.split(' ');
const labels = (stdout) =>
  stdout
    .trimEnd()
    .split('\n')
    .map((line) => line.replace(/^[|\s-]+/, ''));
const LOS = ['-n', 'fault=qsfp.los@eth2/2/1'];

describe('the command line', () => {
  it('shows the tree, folded', async () => {
    const { code, stdout } = await diag(...words('TOR -n host=sim -x show -t'));
    expect(code).toBe(0);
    const depths = stdout
      .trimEnd()
      .split('\n')
      .map((line) => line.split('|--').length - 1);
    expect(
      labels(stdout)
        .map((label, at) => `${depths[at]} ${label}`)
        .join(', '),
    ).toBe(
      '1 system<modelA>, 2 agent, 3 process, 4 run_env, 3 swSwitch, 3 hwSwitch, 3 slow_path, 3 data_path, ' +
        '2 platform<modelA>, 3 mgnt_intf, 3 kernel, 3 bmc, 3 pim[1..8], 4 fpga, 4 qsfp[1..16], 4 xphy[1..4], ' +
        '5 lane[0..3], 3 psu[1..4], 3 fan[1..8], 2 intf[eth[2..9]/[1..16]/1], 2 sdk, 2 asic<TH3>, 3 ports',
    );
  });

  const LINK = words('tor -n host=sim -x eth4/9/1.link');
  const CMDS = {
    '': 'xphy_map status iphy_to_xphy_prbs xphy_to_iphy_prbs',
    '.iphy': 'dsc',
    '.iphy.lane[0..1]': 'dsc',
    '.xphy_sys.lane[0..1]': 'lwdsc summary',
    '.xphy_line.lane[0..3]': 'lwdsc summary',
    '.qsfp': 'show',
  };
  const CHECKS = {
    '': 'ps_up',
    '.iphy.lane[0..1]': 'signal_detect pll_lock',
    '.xphy_sys': 'config',
    '.xphy_sys.lane[0..1]': 'peak vga SNR',
    '.xphy_line.lane[0..3]': 'signal_detect pll_lock',
    '.qsfp': 'LOS',
  };

  it.each([
    ['cmd', CMDS],
    ['check', CHECKS],
  ])("lists a link's %ss", async (kind, members) => {
    const [link] = (await diag(...LINK, 'show', `${kind}s`, '-t', '--json')).json.nodes;
    expect(labels((await diag(...LINK, 'show', `${kind}s`, '-t')).stdout)[0]).toBe('link<ce40>');
    for (const [path, names] of Object.entries(members)) {
      const steps = path.split(/\.(?=[a-z])/).slice(1);
      const node = steps.reduce((above, step) => above.children.find(({ label }) => label === step), link);
      expect(node.members.map((line) => words(line)[1])).toEqual(expect.arrayContaining(words(names)));
    }
  });

  it.each(Object.entries(CMDS).flatMap(([path, names]) => words(names).map((name) => [path, name])))(
    'runs link%s %s',
    async (path, name) => {
      const run = (...more) =>
        diag('sim', `eth4/9/1.link${path}`, name, '--yes', '--force', '-n', 'prbs_time=1ms', ...more);
      expect(await run()).toMatchObject({ code: 0, stderr: '', stdout: expect.stringMatching(/\d/) });
      expect((await run('--json')).json.schema).toBe(1);
    },
  );

  it("runs each of the link's checks", async () => {
    const { json } = await diag(...LINK, 'check', '--json');
    const passed = json.results.filter(({ status }) => status === 'OK').map(({ check }) => check);
    expect(passed).toEqual(expect.arrayContaining(words(Object.values(CHECKS).join(' '))));
  });

  it("derives an interface's dependencies from the wiring", async () => {
    expect((await diag('sim', 'tor:intf[eth2/2/1]', 'show', 'deps')).stdout).toBe(
      '..asic.port2 == OK\n..platform.pim1.xphy2 == OK\n..platform.pim1.qsfp10 == OK\n',
    );
    expect((await diag('sim', 'tor:platform.pim1.xphy2', 'show', 'deps')).stdout).toBe('all lane[0-3] = OK\n');
    expect((await diag('sim', 'platform.pim1.xphy2.lane0', 'show', 'checks')).stdout).toMatch(/LOS\n.*PLL_lock\n$/);
  });

  it('logs the vendor command for one lane, and judges its registers', async () => {
    const line = ['sim', 'tor:intf[eth4/9/1]', 'check', 'xphy.lane1', '-v'];
    const { code, stderr } = await diag(...line);
    expect(code).toBe(0);
    expect(stderr.split('\n')).toContain(
      "bcm_shell sim --timeout 3000 -c 'xphy lw_dsc phy_id=0x48 if_side=1 lane_mask=0x100000'",
    );
    expect((await diag(...line, '-n', 'fault=xphy.sys_snr@eth4/9/1')).stdout).toContain(
      'SNR is 12.5 dB on system lane 5',
    );
  });

  it('names the module behind a dead link, and spares the other ports of its gearbox', async () => {
    const { code, json } = await diag('-n', 'host=sim', 'tor:system.intf[eth2/2/1]', 'check', '--json', ...LOS);
    expect(code).toBe(1);
    expect(json).toMatchObject({
      schema: 1,
      host: 'sim',
      model: 'modelA',
      path: 'system.intf[eth2/2/1]',
      roundTrips: 3,
    });
    expect(json.rootCauses).toMatchObject([
      { path: 'system.platform.pim1.qsfp10', check: 'LOS', summary: 'no light on lanes 1-4', affects: ['eth2/2/1'] },
    ]);
    expect(new Set(json.commands).size).toBe(json.commands.length);
    for (const port of ['eth2/5/1', 'eth2/7/1', 'eth2/8/1']) {
      const other = await diag('sim', `tor:intf[${port}]`, 'check', '--json', ...LOS);
      expect(other.code).toBe(0);
      expect(other.json.results).toContainEqual(expect.objectContaining({ status: 'FAIL', counted: false }));
    }
  });

  it.each(['eth2/2/1.link.xphy_line.lane0', 'asic.port2', 'platform.pim1.xphy2', 'eth2/2/1.link.qsfp', 'intf[*]'])(
    'finds the same cause from %s',
    async (path) => {
      const { json } = await diag('sim', path, 'check', '--json', ...LOS);
      expect(json.rootCauses.map((cause) => cause.path)).toEqual(['system.platform.pim1.qsfp10']);
    },
  );

  it('gives one cause for a dead PIM', async () => {
    const { json } = await diag('sim', 'check', '--json', '-n', 'fault=pim.absent@eth4/9/1');
    expect(json.rootCauses).toMatchObject([{ path: 'system.platform.pim3', affects: { length: 16 } }]);
    expect(json.unknowns).toEqual([]);
  });

  it('morphs a module by its identifier', async () => {
    expect((await diag('sim', 'platform.pim1.qsfp1', 'show', 'checks')).stdout).toMatch(/^\|--qsfp1<QSFP28>/);
  });

  it('gives every node a member, or children that have one', async () => {
    const [cmds, checks] = await Promise.all(
      ['cmds', 'checks'].map(async (what) => (await diag('sim', 'show', what, '-t', '--json')).json.nodes[0]),
    );
    const bare = (a, b) =>
      a.members.length + b.members.length + a.children.length === 0
        ? [a.label]
        : a.children.flatMap((child, at) => bare(child, b.children[at]));
    expect(bare(cmds, checks)).toEqual([]);
  });

  it('exits 0 on WARN, and 1 with --strict', async () => {
    const line = ['sim', 'eth4/9/1', 'check', '-n', 'xphy_sys.snr_warn_db=30'];
    expect(await diag(...line)).toMatchObject({ code: 0, stdout: expect.stringMatching(/^WARN/) });
    expect((await diag(...line, '--strict')).code).toBe(1);
  });

  it('runs nothing but discovery in a dry run', async () => {
    const { code, json } = await diag(
      'sim',
      'eth4/9/1',
      'check',
      '--dry-run',
      '--json',
      '-n',
      'fault=qsfp.los@eth4/9/1',
    );
    expect(code).toBe(0);
    expect(json.commands).toContainEqual(expect.stringContaining('lw_dsc phy_id=0x48'));
  });

  it.each([
    ['sim tor:intf[eth2/99/1] check', /has no "intf\[eth2\/99\/1\]"; nearest: intf\[eth2\/9\/1\]/],
    ['sim chekc', /no verb or child "chekc"; nearest: check/],
    ['sim tor:sdk dsc', /system.sdk has no verb "dsc"/],
    ['sim show things', /one of cmds, checks, deps, settings/],
    ['sim check -n smaple=5s', /no setting "smaple"; nearest: sample/],
    ['sim check -n sample=soon', /not a duration/],
    ['sim check -n link.ber_fail=x', /must be a number/],
    ['sim check -n __proto__=x', /no setting/],
    ['sim check -n fault', /key=value/],
    ['sim check -n fault=qsfp.lso@eth2/1/1', /nearest: qsfp.los/],
    ['sim check -n fault=qsfp.los', /needs a port/],
    ['sim check -n fault=qsfp.los@eth1/1/1', /has no port "eth1\/1\/1"/],
    ['sim:wedge100 check -n fault=xphy.dead@eth1/1/1', /wedge100 cannot have it/],
    ['local check -n fault=agent.down', /only a simulator/],
    ['sim:modelB check', /no simulated model "modelB"/],
    ['sim check --platform /no/such.yaml', /no such file/],
    ['file:/no/such check', /no such file/],
    ['sim check --jsno', /unknown option/],
    ['sim router:sdk check', /no root "router"/],
    ['tor -x check', /no host was given/],
    ['check', /no host was given/],
    ['tor -n host=sim -x', /needs a verb/],
    ['sim check -n peer=sim:eth2/1/1', /far end of one link/],
  ])('refuses "%s" in one line', async (line, message) => {
    const { code, stdout, stderr } = await diag(...words(line));
    expect({ code, stdout, lines: stderr.trimEnd().split('\n').length }).toEqual({ code: 2, stdout: '', lines: 1 });
    expect(stderr).toMatch(message);
  });
});
