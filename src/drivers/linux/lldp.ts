import { notOffered, type Reading, read } from '../../base/reading.js';
import type { Lldp, Neighbour } from '../../readings/port.js';
import type { Ran, Runner } from '../../transport/runner.js';
import { evidenceOf, parseOutput } from '../parse-output.js';
import { type Json, listIn, objectIn, parseLooseJson, textIn } from './json.js';

// Unlike `json`, `json0` has the same shape for one neighbour as for several: every member is a list.
const LLDPCTL = ['lldpctl', '-f', 'json0'];

function first(list: unknown): Json {
  return objectIn(listIn(list)[0]);
}

function neighbourOf(entry: Json): Neighbour {
  const [chassis, port] = [first(entry.chassis), first(entry.port)];
  const host = textIn(first(chassis.name).value) ?? textIn(first(chassis.id).value);
  if (host === undefined) throw new Error('a neighbour has no name and no chassis id');
  // A Linux host gives its MAC address as the port's id, and the interface's name as the description.
  const id = first(port.id);
  const described = id.type === 'mac' ? textIn(first(port.descr).value) : undefined;
  return { host, port: described ?? textIn(id.value) };
}

function parseNeighbours(stdout: string): ReadonlyMap<unknown, Neighbour> {
  const { lldp } = objectIn(parseLooseJson(stdout));
  if (!Array.isArray(lldp)) throw new Error('it has no "lldp" list');
  const neighbours = new Map<unknown, Neighbour>();
  for (const entry of listIn(first(lldp).interface).map(objectIn)) {
    // lldpd also hears CDP and its like, which pass through switches that do not speak them.
    if (entry.via === 'LLDP' && !neighbours.has(entry.name)) neighbours.set(entry.name, neighbourOf(entry));
  }
  return neighbours;
}

/** Tries as the login user. Sent with discovery, it shows in good time whether root is needed. */
export function askLldpd(runner: Runner): Promise<Ran> {
  return runner.read({ id: 'linux.lldp', argv: LLDPCTL });
}

function readNeighbours(runner: Runner): Promise<Reading<ReadonlyMap<unknown, Neighbour>>> {
  return runner.once('linux neighbours', async () => {
    let ran = await askLldpd(runner);
    if (ran.code === 126 || (ran.code !== 0 && /permission denied/i.test(ran.stderr))) {
      ran = await runner.read({ id: 'linux.lldp-as-root', argv: LLDPCTL, sudo: true });
    } else if (ran.code === 127) {
      return notOffered('lldpd is not installed', evidenceOf(ran));
    }
    // This is how a host without LLDP looks.
    if (/unable to connect to socket .{0,200}: (No such file|Connection refused)/.test(ran.stderr)) {
      return notOffered('lldpd is not running', evidenceOf(ran));
    }
    return parseOutput(ran, parseNeighbours);
  });
}

export async function readLldp(runner: Runner, name: string): Promise<Reading<Lldp>> {
  const neighbours = await readNeighbours(runner);
  return neighbours.status === 'READ'
    ? read({ neighbour: neighbours.value.get(name) }, neighbours.evidence)
    : neighbours;
}
