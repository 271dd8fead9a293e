import { describe, expect, it } from 'vitest';
import { FEC, fails, IP, ipPrints, NO_CARRIER, openOneNic, RJ45, row, SHUT, settings } from './scripted-host.js';

async function ask(reading, changes, ...args) {
  const { device, layout } = await openOneNic(changes);
  return device[reading](layout.ports[0], ...args);
}

const stateOf = async (changes) => (await ask('port', changes)).value;
const down = (reason) => ({
  [IP]: ipPrints(row('eth0', { flags: NO_CARRIER })),
  'ethtool eth0': settings('eth0', { speed: 'Unknown!', link: `no (${reason})` }),
});
const MISSING = fails('sh: 1: ethtool: not found', 127);
const UNSUPPORTED = fails('netlink error: Operation not supported');

describe('the state of a Linux port', () => {
  it('reads a link that is up', async () => {
    expect(await stateOf()).toEqual({
      ...{ adminUp: true, linkUp: true, speedMbps: 25_000, fec: 'rs', halfDuplex: false, autoneg: false },
      ...{ mtu: 1500, noModule: false, unused: false },
    });
  });

  it('gives the reason that a link is down, its configured FEC, and no speed', async () => {
    const state = await stateOf(down('Autoneg, No partner detected'));
    expect(state).toMatchObject({ linkUp: false, downReason: 'Autoneg, No partner detected', fec: 'auto' });
    expect(state.speedMbps).toBeUndefined();
  });

  it.each([
    [{ flags: SHUT }, { adminUp: false, linkUp: false, downReason: undefined }],
    [{ operstate: 'DORMANT' }, { linkUp: false, downReason: 'dormant' }],
    [
      { flags: NO_CARRIER, proto_down: true },
      { linkUp: false, downReason: 'protodown' },
    ],
  ])('reads %j', async (fields, expected) => {
    expect(await stateOf({ [IP]: ipPrints(row('eth0', fields)) })).toMatchObject(expected);
  });

  it('tells a failed training from the remote fault that is filed under it', async () => {
    const remote = down('Link training failure, Remote side is not ready yet');
    expect((await stateOf(down('Link training failure, KR link inhibit timeout'))).linkTraining).toBe('failed');
    expect((await stateOf(remote)).linkTraining).toBeUndefined();
    expect((await ask('pcs', remote)).value).toEqual({ remoteFault: true });
    expect((await ask('pcs', down('Logical mismatch, RS FEC is not locked'))).value).toEqual({ aligned: false });
    expect((await ask('pcs')).status).toBe('SKIP');
  });

  it.each([
    ['Configured FEC encodings: BaseR\nActive FEC encoding: BaseR', 'fc'],
    ['Supported/Configured FEC encodings: Auto\nActive FEC encoding: Off', 'none'],
    ['Supported/Configured FEC encodings: Off RS BaseR\nActive FEC encoding: None', undefined],
  ])('reads the FEC of %j', async (lines, fec) => {
    const state = await stateOf({ 'ethtool --show-fec eth0': `FEC parameters for eth0:\n${lines}\n` });
    expect([state.fec, state.partial]).toEqual([fec, undefined]);
  });

  it.each([
    [{ state: 'ACTIVE', mii_status: 'UP', ad_actor_oper_port_state: 0x3d }, true],
    [{ state: 'ACTIVE', mii_status: 'UP', ad_actor_oper_port_state: 0x0d }, false],
    [{ state: 'BACKUP', mii_status: 'UP', ad_actor_oper_port_state: 0x45 }, false],
    [{ state: 'ACTIVE', mii_status: 'UP' }, true],
    [{ state: 'BACKUP', mii_status: 'UP' }, undefined],
    [{ state: 'BACKUP', mii_status: 'DOWN' }, false],
  ])('reads the bond member %j', async (info_slave_data, active) => {
    const member = row('eth0', { master: 'bond0', linkinfo: { info_slave_kind: 'bond', info_slave_data } });
    expect((await stateOf({ [IP]: ipPrints(member) })).lag).toEqual({ name: 'bond0', active });
  });

  it('does not take a bridge for a bond', async () => {
    const member = row('eth0', { master: 'br0', linkinfo: { info_slave_kind: 'bridge' } });
    expect((await stateOf({ [IP]: ipPrints(member) })).lag).toBeUndefined();
  });

  it.each([
    [{}, [], true],
    [{ addr_info: [{ scope: 'link' }] }, [], true],
    [{ addr_info: [{ scope: 'global' }] }, [], false],
    [{ master: 'br0' }, [], false],
    [{ stats64: { rx: { packets: 1 } } }, [], false],
    [{}, [row('eth0.7', { link: 'eth0', linkinfo: { info_kind: 'vlan' } })], false],
  ])('knows a spare RJ45 socket: %j %#', async (fields, others, unused) => {
    const socket = row('eth0', { flags: NO_CARRIER, stats64: { rx: { packets: 0 } }, ...fields });
    const changes = { [IP]: ipPrints(socket, ...others), 'ethtool eth0': settings('eth0', { ...RJ45, link: 'no' }) };
    expect(await stateOf(changes)).toMatchObject({ noModule: true, unused });
  });

  it.each([
    ['ethtool --show-fec eth0', UNSUPPORTED],
    ['ethtool --show-fec eth0', fails('Cannot get FEC settings: Operation not supported', 255)],
    ['ethtool eth0', fails('', 75, 'Settings for eth0:\nNo data available\n')],
  ])('misses nothing when %s is not supported', async (command, output) => {
    expect(await stateOf({ [command]: output })).toMatchObject({ linkUp: true, partial: undefined });
  });

  it.each([
    ['ethtool eth0', MISSING, 'ethtool is not installed'],
    ['ethtool eth0', '', 'not understood'],
    ['ethtool eth0', settings('eth0').slice(0, 150), 'not understood'],
    ['ethtool eth0', settings('eth1'), 'not understood'],
    ['ethtool eth0', settings('eth0').replace('Duplex: Full', 'Duplex: H?lf'), 'not understood'],
    ['ethtool eth0', fails('netlink error: No such device', 75, 'No data available\n'), 'No such device'],
    ['ethtool --show-fec eth0', FEC.slice(0, -2), 'not understood'],
  ])('keeps the carrier, and says what is missing, when %s gives %j', async (command, output, reason) => {
    expect(await stateOf({ [command]: output })).toMatchObject({
      linkUp: true,
      partial: expect.stringContaining(reason),
    });
  });
});

describe('the counters of a Linux port', () => {
  const STATISTICS = 'ethtool --include-statistics --show-fec eth0';

  it('reads errors, FEC totals and carrier changes', async () => {
    const { value } = await ask('counters', {}, 'first');
    expect(value).toMatchObject({ rxErrors: 3, txErrors: 1, fecCorrected: 120, fecUncorrected: 4, flaps: 6 });
    expect((await ask('flaps')).value).toEqual({ total: 4 });
  });

  it('reads again for the second sample', async () => {
    const grown = row('eth0', { stats64: { rx: { errors: 50 }, tx: { errors: 1 } } });
    const changes = { [IP]: ({ secondSample }) => ipPrints(secondSample ? grown : row('eth0')) };
    expect((await ask('counters', changes, 'second')).value.rxErrors).toBe(50);
  });

  it.each([
    [fails('ethtool: bad command line argument(s)'), undefined],
    [FEC, undefined],
    [MISSING, expect.stringContaining('not installed')],
    [`${FEC}Statistics:\n  uncorrectable_blocks: 4x\n`, expect.stringContaining('not a count')],
  ])('has no FEC counters from %j', async (output, partial) => {
    const { value } = await ask('counters', { [STATISTICS]: output }, 'first');
    expect([value.rxErrors, value.fecUncorrected, value.partial]).toEqual([3, undefined, partial]);
  });

  it('is UNKNOWN without statistics, or once the interface has gone', async () => {
    const bare = { [IP]: ipPrints(row('eth0', { stats64: {} })) };
    const gone = { [IP]: ({ secondSample }) => (secondSample ? ipPrints() : ipPrints(row('eth0'))) };
    const readings = [
      await ask('counters', bare, 'first'),
      await ask('flaps', bare),
      await ask('counters', gone, 'second'),
    ];
    expect(readings.map(({ status }) => status)).toEqual(['UNKNOWN', 'UNKNOWN', 'UNKNOWN']);
  });
});

describe('LLDP on Linux', () => {
  const entry = (via, name, id) => ({
    ...{ name: 'eth0', via, chassis: [{ id: [{ value: '02:00:00:00:00:09' }], name }] },
    port: [{ id: [id], descr: [{ value: 'to server' }] }],
  });
  const heard = (...entries) => JSON.stringify({ lldp: [{ interface: entries }] });
  const LEAF = entry('LLDP', [{ value: 'leaf1' }], { type: 'ifname', value: 'swp7' });
  const DENIED = fails('[WARN/control] unable to connect to socket /run/lldpd.socket: Permission denied');

  it.each([
    [heard(entry('CDPv2', [{ value: 'far' }], {}), LEAF), { host: 'leaf1', port: 'swp7' }],
    [heard(entry('LLDP', undefined, { type: 'mac', value: '02' })), { host: '02:00:00:00:00:09', port: 'to server' }],
    ['{"lldp": [{}]}', undefined],
  ])('reads %s', async (lldpctl, neighbour) => {
    expect((await ask('lldp', { lldpctl })).value).toEqual({ neighbour });
  });

  it.each([
    [fails('sh: 1: lldpctl: not found', 127), 'SKIP'],
    [fails('[WARN/control] unable to connect to socket /run/lldpd.socket: No such file or directory'), 'SKIP'],
    ['{}', 'UNKNOWN'],
    ['', 'UNKNOWN'],
  ])('takes %j for %s', async (lldpctl, status) => {
    expect((await ask('lldp', { lldpctl })).status).toBe(status);
  });

  it('uses sudo only once it has been denied, and says when that is refused', async () => {
    const withSudo = (output) => ask('lldp', { lldpctl: DENIED, 'sudo -n lldpctl -f json0': output });
    expect((await withSudo(heard(LEAF))).value.neighbour.host).toBe('leaf1');
    expect(await withSudo(fails('sudo: a password is required'))).toMatchObject({
      status: 'UNKNOWN',
      reason: expect.stringContaining('sudo -n was refused'),
    });
  });
});
