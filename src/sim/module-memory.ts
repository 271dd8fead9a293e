import { moduleLanesOf, type OpticalSignals, opticalSignals } from './signals.js';
import { MODULE_LIMITS, type SimModule, type SimPort, type SimSwitch } from './state.js';

// A module's memory, from SFF-8636 and CMIS. The offsets are stated here again, so that the decoder is not its own judge.

/** The lower page, or an upper page by its number. */
export type PageName = 'lower' | number;

/** By a port's Gb/s and lanes: SFF-8024's codes for the host interface and for single-mode media. */
const CMIS_APPLICATIONS: Readonly<Record<string, readonly [host: number, media: number]>> = {
  '10/1': [0x04, 0x04],
  '25/1': [0x05, 0x07],
  '40/4': [0x06, 0x09],
  '50/1': [0x0a, 0x0b],
  '50/2': [0x09, 0x0b],
  '100/1': [0x4b, 0x14],
  '100/2': [0x0d, 0x15],
  '100/4': [0x0b, 0x10],
  '200/1': [0x80, 0x73],
  '200/2': [0x4d, 0x90],
  '200/4': [0x0f, 0x18],
  '400/2': [0x81, 0x75],
  '400/4': [0x4f, 0x1c],
  '400/8': [0x11, 0x1a],
  '800/4': [0x82, 0x77],
  '800/8': [0x51, 0x56],
  '1600/8': [0x83, 0x7f],
};

const laneUsers = new WeakMap<SimSwitch, Map<SimModule, SimPort[]>>();

/** The port on each lane of a module; an unused lane is a hole. */
export function portsByLane(box: SimSwitch, module: SimModule): readonly (SimPort | undefined)[] {
  let users = laneUsers.get(box);
  if (!users) {
    users = new Map([...box.modules.values()].map((each) => [each, []]));
    for (const port of box.ports.values()) {
      const lanes = port.module && users.get(port.module);
      if (lanes) for (const lane of moduleLanesOf(port)) lanes[lane] = port;
    }
    laneUsers.set(box, users);
  }
  return users.get(module) ?? [];
}

export function laneSignals(box: SimSwitch, module: SimModule): OpticalSignals[] {
  const ports = portsByLane(box, module);
  const lanes: OpticalSignals[] = [];
  for (let lane = 0; lane < module.laneCount; lane++) lanes.push(opticalSignals(ports[lane], module, lane));
  return lanes;
}

/** CMIS: 1 is deactivated, 2 initialising, 4 activated. */
export function dataPathState(module: SimModule, lane: number): 1 | 2 | 4 {
  return module.lowPower ? 1 : module.dataPathStuck[lane] ? 2 : 4;
}

/** 128 bytes, written by the addresses that the specifications use. */
class Page {
  readonly bytes = Buffer.allocUnsafe(128).fill(0);

  put(address: number, ...values: number[]): void {
    for (let index = 0; index < values.length; index++) this.bytes[(address & 127) + index] = values[index] ?? 0;
  }

  word(address: number, value: number): void {
    const rounded = Math.round(value);
    this.bytes[address & 127] = rounded >> 8;
    this.bytes[(address & 127) + 1] = rounded;
  }

  text(address: number, length: number, text: string): void {
    this.bytes.write(text.padEnd(length), address & 127, length, 'latin1');
  }

  /** The sum of the bytes from `first` up to the checksum's own address. */
  checksum(first: number, address: number, wrong = false): void {
    let sum = wrong ? 1 : 0;
    for (let at = first; at < address; at++) sum += this.bytes[at & 127] ?? 0;
    this.put(address, sum);
  }

  /** Stored as high alarm, low alarm, high warning, low warning. */
  limits(address: number, limits: readonly number[], raw: (value: number) => number): void {
    [0, 3, 1, 2].forEach((from, index) => {
      this.word(address + 2 * index, raw(limits[from] ?? 0));
    });
  }

  monitors(lanes: readonly OpticalSignals[], rxPower: number, txBias: number, txPower: number): void {
    lanes.forEach((lane, index) => {
      this.word(rxPower + 2 * index, rawPower(lane.rxPowerDbm));
      this.word(txBias + 2 * index, rawBias(lane.txBiasMa));
      this.word(txPower + 2 * index, rawPower(lane.txPowerDbm));
    });
  }
}

const rawTemperature = (celsius: number): number => celsius * 256;
const rawVoltage = (volts: number): number => volts * 10_000;
const rawBias = (milliamps: number): number => milliamps * 500;
const rawPower = (dbm: number): number => Math.min(0xffff, 10 ** (dbm / 10) * 10_000);
const mask = (flags: readonly boolean[]): number => flags.reduce((bits, set, lane) => bits | (Number(set) << lane), 0);

const limitsPages = new Map<boolean, Uint8Array>();

/** Page 02h of CMIS or 03h of SFF-8636, which is the same in every module. */
function limitsPage(cmis: boolean): Uint8Array {
  const known = limitsPages.get(cmis);
  if (known) return known;
  const page = new Page();
  page.limits(128, MODULE_LIMITS.temperatureC, rawTemperature);
  page.limits(cmis ? 136 : 144, MODULE_LIMITS.voltageV, rawVoltage);
  page.limits(cmis ? 192 : 176, MODULE_LIMITS.rxPowerDbm, rawPower);
  page.limits(184, MODULE_LIMITS.txBiasMa, rawBias);
  page.limits(cmis ? 176 : 192, MODULE_LIMITS.txPowerDbm, rawPower);
  if (cmis) page.checksum(128, 255);
  limitsPages.set(cmis, page.bytes);
  return page.bytes;
}

function writeSff8636(page: Page, name: PageName, box: SimSwitch, module: SimModule): void {
  const totalGbps = ((module.speedMbps / module.lanesPerPort) * module.laneCount) / 1000;
  const identifier = totalGbps < 100 ? 0x0d : 0x11;
  if (name === 'lower') {
    const lanes = laneSignals(box, module);
    const dark = mask(lanes.map((lane) => lane.rxLos));
    page.put(0, identifier, 0x07, 0x02, dark, mask(module.txFault), dark);
    page.word(22, rawTemperature(module.temperatureC));
    page.word(26, rawVoltage(module.voltageV));
    page.monitors(lanes, 34, 42, 50);
    page.put(86, mask(module.txDisabled));
    // Software overrides the LPMode pin, and chooses the mode.
    page.put(93, module.lowPower ? 0x03 : 0x01);
  } else if (name === 0) {
    // Power class 4, an LC connector; then 40GBASE-LR4, or the extended code of CWDM4 or 200GBASE-FR4.
    page.put(128, identifier, 0xcc, 0x07, totalGbps < 100 ? 0x02 : 0x80);
    page.put(192, totalGbps < 100 ? 0 : totalGbps === 100 ? 0x06 : 0x43, 0, 0x30, 0x1a);
    page.put(139, 0x05, totalGbps < 100 ? 103 : 0xff, 0, 2);
    page.put(147, 0x40);
    page.text(148, 16, module.vendor);
    page.text(168, 16, module.partNumber);
    page.text(184, 2, 'A');
    page.word(186, 1310 * 20);
    page.text(196, 16, module.serial);
    page.text(212, 8, '240115');
    page.put(220, 0x3c);
    page.checksum(128, 191, module.badChecksum);
    page.checksum(192, 223);
  }
}

function cmisApplication({ speedMbps, lanesPerPort }: SimModule): readonly [host: number, media: number] {
  const gbps = speedMbps / 1000;
  const sameSpeed = Object.keys(CMIS_APPLICATIONS).findLast((key) => key.startsWith(`${gbps}/`));
  // A speed that is not Ethernet's gets a vendor's own codes.
  return CMIS_APPLICATIONS[`${gbps}/${lanesPerPort}`] ?? CMIS_APPLICATIONS[sameSpeed ?? ''] ?? [0xc0, 0xc0];
}

function writeCmis(page: Page, name: PageName, box: SimSwitch, module: SimModule): void {
  const identifier = module.laneCount > 4 ? 0x18 : 0x1e;
  const firstLanes = mask(module.txFault.map((_, lane) => lane % module.lanesPerPort === 0));
  if (name === 'lower') {
    page.put(0, identifier, 0x50, 0, module.lowPower ? 0x03 : 0x07);
    page.word(14, rawTemperature(module.temperatureC));
    page.word(16, rawVoltage(module.voltageV));
    page.put(26, module.lowPower ? 0x10 : 0);
    page.put(39, ...module.firmware.split('.', 2).map(Number));
    page.put(85, 0x02, ...cmisApplication(module), module.lanesPerPort * 0x11, firstLanes, 0xff);
  } else if (name === 0) {
    page.put(128, identifier);
    page.text(129, 16, module.vendor);
    page.text(148, 16, module.partNumber);
    page.text(164, 2, 'A');
    page.text(166, 16, module.serial);
    page.text(182, 8, '240115');
    // Power class 6 at 12 W, an LC connector, a 1310 nm EML.
    page.put(200, 0xa0, 48, 0, 0x07);
    page.put(212, 0x06);
    page.checksum(128, 222, module.badChecksum);
  } else if (name === 1) {
    // Tx disable, the lanes' flags and every monitor are implemented.
    page.put(155, 0x02, 0, 0x07, 0x06, 0x03, 0x07);
    page.put(176, firstLanes);
    page.checksum(130, 255);
  } else if (name === 0x10) {
    page.put(130, mask(module.txDisabled));
  } else if (name === 0x11) {
    const lanes = laneSignals(box, module);
    const dark = mask(lanes.map((lane) => lane.rxLos));
    const state = (lane: number): number => (lane < module.laneCount ? dataPathState(module, lane) : 1);
    page.put(128, ...[0, 2, 4, 6].map((lane) => state(lane) | (state(lane + 1) << 4)));
    page.put(135, mask(module.txFault));
    page.put(147, dark, dark);
    page.monitors(lanes, 186, 170, 154);
    // Every lane runs application 1, in the data path of its port's first lane.
    page.put(206, ...lanes.map((_, lane) => 0x10 | ((lane - (lane % module.lanesPerPort)) << 1)));
  }
}

/** One page of 128 bytes. A page that the module does not have reads as zeros. */
export function modulePage(box: SimSwitch, module: SimModule, name: PageName): Buffer {
  const page = new Page();
  const cmis = module.spec === 'CMIS';
  if (name === (cmis ? 2 : 3)) page.bytes.set(limitsPage(cmis));
  else (cmis ? writeCmis : writeSff8636)(page, name, box, module);
  return page.bytes;
}
