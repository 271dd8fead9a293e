import { moduleLanesOf, moduleSeated, opticalSignals } from '../signals.js';
import { MODULE_LIMITS, type SimModule, type SimPort, type SimSwitch } from '../state.js';
import { calendarTime, type Fields, portTable, pythonBool, type Table } from './table.js';

/** Inserted, blocking and I2C stuck, in SfpBase's bits. */
const STUCK_STATUS = '11';
const STUCK_WORDS = 'Blocking EEPROM from being read|Bus stuck (I2C data or clock shorted)';
const LIMIT_NAMES = {
  temperatureC: 'temp',
  voltageV: 'vcc',
  rxPowerDbm: 'rxpower',
  txPowerDbm: 'txpower',
  txBiasMa: 'txbias',
};
const LEVELS = ['highalarm', 'highwarning', 'lowwarning', 'lowalarm'];

/** SONiC's names for the host and media interfaces of the speeds that have them on two lanes. */
const TWO_LANE_NAMES: Readonly<Record<number, readonly [string, string]>> = {
  100000: ['100GAUI-2 C2M (Annex 135G)', '100GBASE-SR2 (Clause 138)'],
  50000: ['50GAUI-2 C2M (Annex 135E)', '50GBASE-SR (Clause 138)'],
};

/** Each module's ports, by lane. The wiring of a switch never changes. */
const usersOfLanes = new WeakMap<SimModule, (SimPort | undefined)[]>();

function laneUsers(box: SimSwitch, module: SimModule): (SimPort | undefined)[] {
  if (!usersOfLanes.has(module)) {
    for (const each of box.modules.values()) usersOfLanes.set(each, new Array(each.laneCount).fill(undefined));
    for (const port of box.ports.values()) {
      const users = port.module && usersOfLanes.get(port.module);
      if (users) for (const lane of moduleLanesOf(port)) users[lane] = port;
    }
  }
  return usersOfLanes.get(module) ?? [];
}

function cmisIdentity(module: SimModule, port: SimPort): Fields {
  const lanes = module.lanesPerPort;
  const gigabits = module.speedMbps / 1000;
  const [host, media] = TWO_LANE_NAMES[module.speedMbps] ?? [`${gigabits}GAUI-${lanes} C2M`, 'Undefined'];
  const starts = Math.floor((2 ** module.laneCount - 1) / (2 ** lanes - 1));
  const fields: Fields = {
    type: 'QSFP-DD Double Density 8X Pluggable Transceiver',
    cmis_rev: '5.0',
    ext_identifier: 'Power Class 5 (10.0W Max)',
    specification_compliance: 'nm_850_media_interface',
    application_advertisement:
      `{1: {'host_electrical_interface_id': '${host}', 'module_media_interface_id': '${media}', ` +
      `'media_lane_count': ${lanes}, 'host_lane_count': ${lanes}, 'host_lane_assignment_options': ${starts}}}`,
    host_lane_count: `${lanes}`,
    media_lane_count: `${lanes}`,
  };
  for (const lane of moduleLanesOf(port)) fields[`active_apsel_hostlane${lane + 1}`] = '1';
  return fields;
}

function sffIdentity({ speedMbps }: SimModule): Fields {
  const [code, extended] =
    speedMbps === 40_000
      ? ['40GBASE-SR4', 'Unspecified']
      : ['Extended', speedMbps === 100_000 ? '100GBASE-SR4 or 25GBASE-SR' : `${speedMbps / 1000}GBASE-SR`];
  return {
    type: speedMbps > 40_000 ? 'QSFP28 or later' : 'QSFP+ or later with SFF-8636 or SFF-8436',
    ext_identifier: 'Power Class 4 Module (3.5W max.), No CLEI code present in Page 02h',
    specification_compliance: `{'10/40G Ethernet Compliance Code': '${code}', 'Extended Specification Compliance': '${extended}'}`,
    application_advertisement: 'N/A',
  };
}

/** It stays through a bus fault: xcvrd read it when the module went in. */
function info(port: SimPort, box: SimSwitch): Fields | undefined {
  const { module } = port;
  if (!moduleSeated(box, module)) return undefined;
  const fields = module.spec === 'CMIS' ? cmisIdentity(module, port) : sffIdentity(module);
  fields.manufacturer = module.vendor.padEnd(16);
  fields.model = module.partNumber.padEnd(16);
  fields.serial = module.serial.padEnd(16);
  return fields;
}

/** xcvrd leaves a data path off when its retries run out, no application has the port's speed, or the port is shut. */
function dataPathState(module: SimModule, port: SimPort | undefined, lane: number): string {
  const off = module.lowPower || module.dataPathStuck[lane] || !port?.adminUp || port.speedMbps !== module.speedMbps;
  return off ? 'DataPathDeactivated' : 'DataPathActivated';
}

function daemonState(port: SimPort, box: SimSwitch): Fields {
  const { module } = port;
  if (!moduleSeated(box, module)) return { status: '0', error: 'N/A', cmis_state: 'REMOVED' };
  if (module.i2cStuck) return { status: STUCK_STATUS, error: STUCK_WORDS, cmis_state: 'READY' };
  const managed = module.spec === 'CMIS' && port.adminUp;
  const failed = managed && moduleLanesOf(port).some((at) => dataPathState(module, port, at) !== 'DataPathActivated');
  return { status: '1', error: 'N/A', cmis_state: failed ? 'FAILED' : 'READY' };
}

/** Polled tables are filed under the cage's first port, and removed while the module cannot be read. */
function polledTable(name: string, fields: (module: SimModule, box: SimSwitch) => Fields | undefined): Table {
  return portTable(`TRANSCEIVER_${name}|`, (port, box) => {
    const { module } = port;
    const polled = moduleLanesOf(port)[0] === 0 && moduleSeated(box, module) && !module.i2cStuck;
    return polled ? fields(module, box) : undefined;
  });
}

function sensors(module: SimModule, box: SimSwitch): Fields {
  const fields: Fields = { temperature: `${module.temperatureC}`, voltage: `${module.voltageV}` };
  // Modules of both kinds are seen to report no light as either.
  const dark = module.spec === 'CMIS' ? '-40.0' : '-inf';
  const power = (dbm: number): string => (dbm <= -40 ? dark : `${Math.round(dbm * 1000) / 1000}`);
  laneUsers(box, module).forEach((port, lane) => {
    const { rxPowerDbm, txPowerDbm, txBiasMa } = opticalSignals(port, module, lane);
    fields[`rx${lane + 1}power`] = power(rxPowerDbm);
    fields[`tx${lane + 1}power`] = power(txPowerDbm);
    fields[`tx${lane + 1}bias`] = `${txBiasMa}`;
  });
  fields.last_update_time = calendarTime(box.now() - 20_000);
  return fields;
}

function status(module: SimModule, box: SimSwitch): Fields {
  const fields: Fields = {};
  if (module.spec === 'CMIS') fields.module_state = module.lowPower ? 'ModuleLowPwr' : 'ModuleReady';
  laneUsers(box, module).forEach((port, lane) => {
    fields[`tx${lane + 1}disable`] = pythonBool(
      module.txDisabled[lane] || module.dataPathStuck[lane] || port?.adminUp === false,
    );
    if (module.spec === 'CMIS') fields[`DP${lane + 1}State`] = dataPathState(module, port, lane);
  });
  return fields;
}

function flags(module: SimModule, box: SimSwitch): Fields {
  const fields: Fields = {};
  laneUsers(box, module).forEach((port, lane) => {
    fields[`rx${lane + 1}los`] = pythonBool(opticalSignals(port, module, lane).rxLos);
    fields[`tx${lane + 1}fault`] = pythonBool(module.txFault[lane]);
  });
  return fields;
}

export function transceiverTables(): Table[] {
  const thresholds: Fields = {};
  for (const [monitor, values] of Object.entries(MODULE_LIMITS)) {
    const name = LIMIT_NAMES[monitor as keyof typeof MODULE_LIMITS];
    for (const [at, level] of LEVELS.entries()) thresholds[name + level] = `${values[at]}`;
  }
  return [
    portTable('TRANSCEIVER_INFO|', info),
    portTable('TRANSCEIVER_STATUS_SW|', daemonState),
    polledTable('DOM_SENSOR', sensors),
    polledTable('DOM_THRESHOLD', () => thresholds),
    polledTable('STATUS', status),
    polledTable('STATUS_FLAG', flags),
    polledTable('FIRMWARE_INFO', ({ spec, firmware }) => (spec === 'CMIS' ? { active_firmware: firmware } : undefined)),
  ];
}
