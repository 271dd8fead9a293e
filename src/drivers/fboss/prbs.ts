import { type Reading, unreadable } from '../../base/reading.js';
import type { Prbs, PrbsLane, PrbsPoint, PrbsState } from '../../readings/device.js';
import type { Port } from '../../readings/layout.js';
import type { Runner } from '../../transport/runner.js';
import { fboss2, isPortName, parseAnswer, parseModel } from './fboss2.js';
import { flag, type Json, number, object, objects, optional } from './json.js';

const COMPONENTS: Readonly<Record<PrbsPoint, string>> = {
  asic: 'asic',
  xphy_sys: 'xphy_system',
  xphy_line: 'xphy_line',
  module_sys: 'transceiver_system',
};

const daemonOf = (point: PrbsPoint): string => (point === 'asic' ? 'the agent' : 'qsfp_service');
const refused = (port: Port): Reading<never> => unreadable(`"${port.name}" is not a name that fboss2 can be given`);

async function show<T>(
  runner: Runner,
  port: Port,
  point: PrbsPoint,
  what: 'state' | 'stats',
  parse: (entry: Json) => T,
): Promise<Reading<T>> {
  if (!isPortName(port.name)) return refused(port);
  const identity = { id: `fboss.show-prbs-${what}`, args: { port: port.name, point } };
  const ran = await runner.poll(fboss2(identity, 'show', 'interface', port.name, 'prbs', COMPONENTS[point], what));
  const parseEntry = (model: Json): T => {
    const entries = objects(model, 'interfaceEntries').flatMap((each) => objects(each, 'componentEntries'));
    const entry = entries.find(({ interfaceName }) => interfaceName === port.name);
    if (!entry) throw new Error(`${port.name} is not listed`);
    return parse(entry);
  };
  return parseModel(ran, parseEntry, daemonOf(point));
}

async function change(
  runner: Runner,
  port: Port,
  point: PrbsPoint,
  verb: 'set' | 'clear',
  words: readonly string[],
): Promise<Reading<true>> {
  if (!isPortName(port.name)) return refused(port);
  const identity = { id: `fboss.${verb}-prbs`, args: { port: port.name, point, words } };
  const ran = await runner.write(fboss2(identity, verb, 'interface', port.name, 'prbs', COMPONENTS[point], ...words));
  const confirmed = (said: unknown): true => {
    const confirmation = verb === 'set' ? 'PRBS State set successfully' : 'Cleared PRBS stats';
    if (typeof said !== 'string' || !said.startsWith(confirmation)) throw new Error(`expected "${confirmation}"`);
    return true;
  };
  return parseAnswer(ran, confirmed, daemonOf(point));
}

function parseLanes(entry: Json): PrbsLane[] {
  return objects(object(entry, 'prbsStats'), 'laneStats').map((lane) => {
    const ber = number(lane, 'ber');
    // A gearbox driven through SAI puts its count of errors here, which is no rate.
    return {
      lane: number(lane, 'laneId'),
      locked: flag(lane, 'locked'),
      ber: ber < 1 ? ber : undefined,
      lockChanges: optional(number, lane, 'numLossOfLock'),
    };
  });
}

function parseState(entry: Json): PrbsState {
  const state = object(entry, 'prbsState');
  return {
    generator: optional(flag, state, 'generatorEnabled') ?? false,
    checker: optional(flag, state, 'checkerEnabled') ?? false,
  };
}

/** qsfp_service does not give a gearbox's state. While the pattern is off it lists no lanes, or one blank one. */
function stateFromLanes(entry: Json): PrbsState {
  const lanes = parseLanes(entry);
  const on = lanes.length > 1 || lanes.some(({ locked, ber }) => locked || ber !== 0);
  return { generator: on, checker: on };
}

export function fbossPrbs(runner: Runner): Prbs {
  return {
    state: (port, point) =>
      point.startsWith('xphy')
        ? show(runner, port, point, 'stats', stateFromLanes)
        : show(runner, port, point, 'state', parseState),
    // Only a module has a switch for each role. The ASIC refuses one alone, and a gearbox applies it to both.
    set: (port, point, role, on) =>
      change(runner, port, point, 'set', ['state', on ? 'prbs31' : 'off', ...(point === 'module_sys' ? [role] : [])]),
    clear: (port, point) => change(runner, port, point, 'clear', ['stats']),
    async stats(port, point) {
      const lanes = await show(runner, port, point, 'stats', parseLanes);
      if (lanes.status !== 'READ' || lanes.value.length > 0) return lanes;
      return unreadable('the checker lists no lanes', lanes.evidence);
    },
  };
}
