import { describe, expect, it } from 'vitest';
import { lanesOfPort } from '../../src/nodes/optics/lanes.js';
import { walkDevice } from '../support/fake-device.js';

const power = { highAlarm: 5, highWarning: 2, lowWarning: -10, lowAlarm: -14 };
const good = { rxPowerDbm: -2, txPowerDbm: 0, rxLos: false, txFault: false, txDisabled: false };
const withLane = (lane) => ({ lanes: [good, { ...good, ...lane }, good, good] });
const limits = { rxPowerDbm: power, txPowerDbm: power, temperatureC: { highAlarm: 75, highWarning: 70 } };
const offers = (speedMbps, hostLanes) => ({ applications: [{ name: 'X', speedMbps, hostLanes }] });

describe("a module's checks", () => {
  it.each([
    ['LOS', {}, false, 'OK', 'light on lanes 1-4'],
    ['LOS', withLane({ rxLos: true }), true, 'WARN', 'lost on lane 2 at some time'],
    ['LOS', withLane({ rxLos: true, rxPowerDbm: -25 }), false, 'FAIL', 'no light on lane 2'],
    ['LOS', withLane({ rxPowerDbm: -40 }), false, 'FAIL', 'no light on lane 2'],
    ['LOS', withLane({ rxLos: true, rxPowerDbm: undefined }), false, 'FAIL', 'no light on lane 2'],
    ['LOS', { medium: 'copper', lanes: undefined }, true, 'SKIP', 'copper has no light'],
    ['LOS', { lanes: undefined, partial: 'page 11h was not read' }, true, 'UNKNOWN', 'page 11h'],
    ['LOS', { busFault: 'all ff' }, true, 'UNKNOWN', 'cannot be read'],
    ['rx_power', withLane({ rxPowerDbm: -11 }), true, 'WARN', '-11 dBm on lane 2, below the low warning of -10 dBm'],
    ['rx_power', withLane({ rxPowerDbm: -15 }), true, 'FAIL', 'below the low alarm of -14 dBm'],
    ['rx_power', withLane({ rxPowerDbm: 6 }), true, 'FAIL', 'above the high alarm of 5 dBm'],
    ['rx_power', withLane({ rxPowerDbm: Number.NaN }), true, 'UNKNOWN', 'no number'],
    ['rx_power', { limits: { rxPowerDbm: { highAlarm: 0, lowAlarm: 0 } } }, true, 'SKIP', 'no limits'],
    ['rx_power', { limits: undefined, partial: 'page 3 was not read' }, true, 'UNKNOWN', 'page 3'],
    [
      'tx_power',
      { ...withLane({ txPowerDbm: -40 }), limits: { txPowerDbm: { lowAlarm: -40 } } },
      false,
      'FAIL',
      'dark',
    ],
    ['rx_power', { ...withLane({ rxPowerDbm: -40 }), limits: undefined }, false, 'FAIL', 'dark'],
    ['tx_fault', withLane({ txFault: true }), true, 'WARN', 'it sends now'],
    ['tx_fault', withLane({ txFault: true, txPowerDbm: -40 }), false, 'FAIL', 'lane 2'],
    ['tx_enabled', withLane({ txDisabled: true }), false, 'FAIL', 'lane 2'],
    ['temperature', { temperatureC: 71 }, true, 'WARN', '71 C, above the high warning of 70 C'],
    ['temperature', { limits: undefined }, true, 'SKIP', 'does not report'],
    ['temperature', {}, true, 'UNKNOWN', 'gives no value'],
    ['power_mode', { moduleState: 'ModuleFault' }, false, 'FAIL', 'fault state'],
    ['power_mode', { moduleState: 'ModulePwrUp' }, false, 'FAIL', 'ModulePwrUp'],
    ['type', offers(40_000, 4), false, 'FAIL', 'cannot run 100G'],
    ['type', offers(40_000, 4), true, 'OK', 'though the module advertises only X'],
    ['type', offers(200_000, 8), false, 'OK', 'runs 100G'],
    ['type', { ...offers(400_000, 8), medium: 'copper' }, false, 'OK', 'runs 100G'],
    ['type', offers(undefined), false, 'SKIP', 'may run more'],
    ['datapath', { dataPathStates: ['DataPathActivated', 'DataPathInit'] }, false, 'FAIL', 'host lane 2'],
    ['checksum', { badChecksums: ['CC_BASE'] }, true, 'FAIL', 'CC_BASE'],
    ['present', { present: false }, false, 'FAIL', 'no module'],
    ['present', { present: false }, true, 'WARN', 'though the link is up'],
  ])('%s of %j with link %s is %s', async (name, changed, linkUp, status, summary) => {
    const module = { present: true, medium: 'optical', ...withLane({}), limits, ...changed };
    const { results } = await walkDevice({ module, port: { adminUp: true, linkUp, speedMbps: 100_000 } });
    expect(results.find(({ check }) => check === name)).toMatchObject({
      status,
      summary: expect.stringContaining(summary),
    });
  });

  it.each([
    [8, 8, [2, 3], [3, 4]],
    [8, 4, [2, 3], [2]],
    [4, 1, [0, 1, 2, 3], [1]],
    [2, 4, [1], [3, 4]],
  ])('of %i host and %i media lanes, host lanes %j use %j', (hostLaneCount, mediaLaneCount, lanes, expected) => {
    const module = { present: true, hostLaneCount, mediaLaneCount, lanes: Array(8).fill(good) };
    expect(lanesOfPort(module, { lanes }).lanes.map(({ number }) => number)).toEqual(expected);
  });
});
