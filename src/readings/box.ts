import { counter, flag, gauge, group, list, number, oneOf, required, type TypeOf, text } from '../schema/fields.js';
import { defineReading, WHOLE_DEVICE } from '../schema/reading.js';
import { THRESHOLDS } from './module.js';
import { OF_FAN, OF_PIM, OF_PSU } from './subjects.js';

/** A replaceable unit or a controller: a PIM, its FPGA, a power supply, a fan, the BMC. */
const UNIT = group({
  present: required(flag()),
  /** Its bay is empty, and the others are enough to run the model. */
  redundant: flag(),
  /** Absent when the device gives no verdict of its own, or gives one that is not understood. */
  healthy: flag(),
  /** Something marginal that the device reports. */
  warning: text(),
  /** A reading that it should give and does not, or that cannot be true. */
  unread: text(),
  /** What this platform does not measure of it. */
  unmeasured: text(),
  /** Readings in words: `12.1 V, 103 W`, `version 4.2`. */
  detail: text(),
  model: text(),
  serial: text(),
});
export type Unit = TypeOf<typeof UNIT>;

export const pimState = defineReading({ id: 'pim.state', what: 'the state of a PIM', of: OF_PIM, value: UNIT });

export const fpgaState = defineReading({ id: 'fpga.state', what: "a PIM's FPGA", of: OF_PIM, value: UNIT });

export const psuState = defineReading({ id: 'psu.state', what: 'the state of a psu', of: OF_PSU, value: UNIT });

export const fanState = defineReading({ id: 'fan.state', what: 'the state of a fan', of: OF_FAN, value: UNIT });

export const bmcState = defineReading({ id: 'bmc.state', what: 'the state of a bmc', of: WHOLE_DEVICE, value: UNIT });

export const SENSOR = group({
  name: required(text()),
  /** Absent where it has no reading. */
  value: gauge(),
  /** Empty where the device does not say. */
  unit: required(text()),
  limits: THRESHOLDS,
  /** The device's own verdict, where that is not good. */
  alarm: oneOf('WARN', 'FAIL'),
  /** It may well have no reading, as the sensor of an empty bay has none. */
  optional: flag(),
  /** A daemon wrote it at some time that is not known. */
  undated: flag(),
});
export type Sensor = TypeOf<typeof SENSOR>;

export const temperatures = defineReading({
  id: 'platform.temperatures',
  what: 'temperatures',
  of: WHOLE_DEVICE,
  value: list(SENSOR),
});

/** Every sensor that is no temperature, and is not judged with its power supply or fan. */
export const otherSensors = defineReading({
  id: 'platform.sensors',
  what: 'voltages and currents',
  of: WHOLE_DEVICE,
  value: list(SENSOR),
});

/** Something that the device's own software or firmware calls bad. */
export const COMPLAINT = group({
  /** In the device's words, with who says so. */
  text: required(text()),
  action: required(text()),
  /** It happened once, or is only marginal. Otherwise it holds now. */
  minor: flag(),
});
export type Complaint = TypeOf<typeof COMPLAINT>;

export const deviceComplaints = defineReading({
  id: 'platform.complaints',
  what: 'a health report of its own',
  of: WHOLE_DEVICE,
  value: list(COMPLAINT),
});

export const SERVICE = group({
  name: required(text()),
  running: required(flag()),
  /** Ports cannot be run or read without it. */
  essential: required(flag()),
  /** Ports run without it, and the switch is broken all the same: it cools the box, or feeds other readings. */
  critical: flag(),
  /** It is not known to have stopped, nor to run: what it writes is out of date, say. */
  stale: text(),
  state: text(),
  restarts: number(),
});
export type Service = TypeOf<typeof SERVICE>;

export const services = defineReading({
  id: 'agent.services',
  what: 'the state of its services',
  of: WHOLE_DEVICE,
  value: list(SERVICE),
});

const RUN_ENVIRONMENT = group({
  memoryAvailablePercent: gauge('%'),
  fileSystems: list(group({ mount: required(text()), usedPercent: required(gauge('%')) })),
  loadPerCpu: gauge(),
});
export type RunEnvironment = TypeOf<typeof RUN_ENVIRONMENT>;

export const runEnvironment = defineReading({
  id: 'agent.run_env',
  what: 'its run environment',
  of: WHOLE_DEVICE,
  value: RUN_ENVIRONMENT,
});

/** One half of the agent: the software switch, or the part that programs the ASIC. */
const AGENT_HALF = group({
  ready: required(flag()),
  state: required(text()),
});
export type AgentHalf = TypeOf<typeof AGENT_HALF>;

export const swSwitch = defineReading({
  id: 'agent.sw_switch',
  what: 'the state of swSwitch',
  of: WHOLE_DEVICE,
  value: AGENT_HALF,
});

export const hwSwitch = defineReading({
  id: 'agent.hw_switch',
  what: 'the state of hwSwitch',
  of: WHOLE_DEVICE,
  value: AGENT_HALF,
});

/** Lifetime totals of a packet path: to the CPU (slow) or through the ASIC (data). */
const PATH_COUNTERS = group({
  atMs: required(number('ms')),
  packets: counter(),
  drops: required(counter()),
  /** Why `drops` may leave some out. */
  partial: text(),
});
export type PathCounters = TypeOf<typeof PATH_COUNTERS>;

export const slowPath = defineReading({
  id: 'agent.slow_path',
  what: 'counters of slow_path',
  of: WHOLE_DEVICE,
  value: PATH_COUNTERS,
});

export const dataPath = defineReading({
  id: 'agent.data_path',
  what: 'counters of data_path',
  of: WHOLE_DEVICE,
  value: PATH_COUNTERS,
});

export const KERNEL = group({
  release: required(text()),
  uptimeSeconds: gauge('s'),
  /** Trouble that the kernel has recorded, in words: an oops, a machine check, a soft lockup. */
  troubles: list(text()),
});
export type Kernel = TypeOf<typeof KERNEL>;

export const kernel = defineReading({
  id: 'platform.kernel',
  what: "the kernel's state",
  of: WHOLE_DEVICE,
  value: KERNEL,
});

export const MANAGEMENT_PORT = group({
  name: required(text()),
  linkUp: required(flag()),
});
export type ManagementPort = TypeOf<typeof MANAGEMENT_PORT>;

export const managementPort = defineReading({
  id: 'platform.management_port',
  what: 'a management port',
  of: WHOLE_DEVICE,
  value: MANAGEMENT_PORT,
});

export const SDK = group({
  version: required(text()),
});
export type Sdk = TypeOf<typeof SDK>;

export const sdk = defineReading({ id: 'asic.sdk', what: "the SDK's version", of: WHOLE_DEVICE, value: SDK });

/** The one supplier of readings that is no process of the network OS. */
export const THE_BMC = 'the BMC';
