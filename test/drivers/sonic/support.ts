import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll } from 'vitest';
import { openDump as transportOf } from '../../../src/drivers/dumps.js';
import { sonicDriver } from '../../../src/drivers/sonic/index.js';
import { healthySwitch } from '../../../src/sim/build.js';
import { Simulator } from '../../../src/sim/simulator.js';
import { sonicLayout, sonicPersonality } from '../../../src/sim/sonic/index.js';
import { Runner } from '../../../src/transport/runner.js';
import { methodsOf } from '../../support/device-methods.js';

/** The driver over a transport, with readings by port name. */
export async function openSonic(transport, { everything = false } = {}) {
  const runner = new Runner(transport);
  const recognised = await sonicDriver.recognise(runner);
  const device = methodsOf(await sonicDriver.open({ host: 'test', runner, setting: () => undefined, everything }));
  const named = (name) => device.layout.ports.find((port) => port.name === name);
  const ask = (reading, name, ...rest) =>
    reading === 'module' ? device.module(named(name).module.cage) : device[reading](named(name), ...rest);
  const value = async (...args) => {
    const reading = await ask(...args);
    if (reading.status !== 'READ') throw new Error(`${reading.status}: ${reading.reason}`);
    return reading.value;
  };
  return { recognised, device, layout: device.layout, runner, log: runner.log, named, ask, value };
}

export function simulated(change = () => {}) {
  const box = healthySwitch('sim', sonicLayout());
  change(box);
  return new Simulator(box, [sonicPersonality]);
}

/** Every reading that the databases give, without evidence or times. */
export async function everyReading(device) {
  const { ports, cages, gearboxes, psus, fans } = device.layout;
  const asked = [
    ...ports.flatMap((port) => [
      ...['port', 'hardwarePort', 'pcs', 'flaps', 'lldp'].map((name) => [`${name} ${port.name}`, device[name](port)]),
      [`counters ${port.name}`, device.counters(port, 'first')],
      ...port.iphy.lanes.map((_, lane) => [`lane ${port.name} ${lane}`, device.lane(port, 'iphy', lane)]),
      ...(port.xphy ? [[`channel ${port.name}`, device.gearboxChannel(port)]] : []),
    ]),
    ...cages.map((cage) => [`module ${cage.id}`, device.module(cage)]),
    ...gearboxes.map((gearbox) => [`gearbox ${gearbox.number}`, device.gearbox(gearbox)]),
    ...psus.map((name) => [name, device.psu(name)]),
    ...fans.map((name) => [name, device.fan(name)]),
    ...['temperatures', 'swSwitch', 'hwSwitch'].map((name) => [name, device[name]()]),
    ...['slowPath', 'dataPath'].map((name) => [name, device[name]('first')]),
  ];
  const readings = await Promise.all(asked.map(([, reading]) => reading));
  const plain = ({ status, value }) => (value ? { ...value, atMs: undefined } : status);
  return Object.fromEntries(asked.map(([name], at) => [name, plain(readings[at])]));
}

const scratch = mkdtempSync(join(tmpdir(), 'diag-sonic-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** A new folder with these files. An object is written as JSON. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(scratch, 'case-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    const raw = typeof content === 'string' || Buffer.isBuffer(content);
    writeFileSync(join(folder, name), raw ? content : JSON.stringify(content));
  }
  return folder;
}

export async function openDump(path) {
  return openSonic(await transportOf(path));
}

/** A dump from plain tables, by database: `{ APPL_DB: { key: fields } }`. */
export function openTables(databases, files = {}) {
  const named = Object.entries(databases).map(([name, keys]) => [`dump/${name.replace(/_DB/, '_DB.json')}`, keys]);
  return openDump(folderWith({ ...Object.fromEntries(named), ...files }));
}

/** A .tar of these files under one folder, in this order, made by the system's tar as `show techsupport` does. */
export function techsupport(files) {
  const members = Object.entries(files).map(([name, content]) => [`sonic_dump_tor/${name}`, content]);
  const folder = folderWith(Object.fromEntries(members));
  execFileSync('tar', ['-cf', 'dump.tar', ...members.map(([name]) => name)], { cwd: folder });
  return join(folder, 'dump.tar');
}
