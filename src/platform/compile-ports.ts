import { clip, foldNumbers, nearest } from '../base/text.js';
import type { Item, Lists } from './columns.js';
import { chipName } from './compile-parts.js';
import type { LaneSet, ModelPort, Parts } from './model.js';
import type { FileData } from './schema.js';

type Column = keyof FileData['ports'][number];

// Both kinds of name reach vendor commands, and a port's name is also part of a path.
const PORT_NAME = /^[A-Za-z][\w/-]*$/;
const SDK_NAME = /^[a-z][a-z\d]*\d$/;

function indexByPlace(parts: Parts['cages']): Map<string, number> {
  return new Map(parts.map(({ pim, number }, index) => [`${pim} ${number}`, index]));
}

/** The lanes that a port occupies, each as `[what it is on, lane]`. */
function lanesHeld(port: ModelPort, set: LaneSet): string[] {
  const held = (kind: string, part: string | number | undefined, lanes: readonly number[] = []): string[] =>
    part === undefined ? [] : lanes.map((lane) => `${kind} lane ${lane}|${part}`);
  return [
    ...held('iphy', port.core && `${port.asic} ${port.core}`, set.iphy),
    ...held('xphy_sys', port.gearbox, set.sys),
    ...held('xphy_line', port.gearbox, set.line),
    ...held('module', port.cage, set.module),
  ];
}

/** A gearbox's channels are its ports, in the order of their system lanes. */
function withChannels(ports: readonly ModelPort[], patterns: readonly (readonly LaneSet[])[]): ModelPort[] {
  // A wider profile reaches down into a neighbour's lanes, so the highest first lane is the port's own.
  const firstLanes = patterns.map((sets) => Math.max(0, ...sets.map((set) => Math.min(...(set.sys ?? [0])))));
  const firstLane = (port: ModelPort): number => firstLanes[port.pattern] ?? 0;
  const used = new Map<number | undefined, number>();
  const channels = new Map<ModelPort, number>();
  for (const port of ports.filter(({ gearbox }) => gearbox !== undefined).sort((a, b) => firstLane(a) - firstLane(b))) {
    const channel = used.get(port.gearbox) ?? 0;
    channels.set(port, channel);
    used.set(port.gearbox, channel + 1);
  }
  return ports.map((port) => ({ ...port, channel: channels.get(port) }));
}

export function compilePorts(
  lists: Lists,
  data: FileData,
  known: { parts: Parts; patterns: ReadonlyMap<string, readonly LaneSet[]>; asicCount: number },
): ModelPort[] {
  const patternIndex = new Map([...known.patterns.keys()].map((name, index) => [name, index]));
  const patterns = [...known.patterns.values()];
  const places = { qsfp: indexByPlace(known.parts.cages), xphy: indexByPlace(known.parts.gearboxes) };
  const [uniqueName, uniqueNumber, uniqueSdkName] = [lists.unique(), lists.unique(), lists.unique()];
  const holders = new Map<string, string>();

  function compilePort(item: Item<Column>): ModelPort {
    const name = item.word('name') ?? '';
    const refuse = (key: Column, message: string): Error =>
      lists.file.errorAt(item.at(key), `${clip(name, 40)}: ${message}`);
    if (!PORT_NAME.test(name)) throw refuse('name', "a port's name is a letter, then letters, digits and _/-");
    const asic = item.optional('asic') ?? 0;
    if (asic >= known.asicCount) throw refuse('asic', `asics lists ${known.asicCount}, counted from 0, so not ${asic}`);
    const sdkName = item.word('sdk_name');
    if (sdkName === undefined ? data.shell : !SDK_NAME.test(sdkName)) {
      throw refuse('sdk_name', "expected the SDK's name for the port, such as ce0");
    }
    const patternName = item.word('pattern') ?? '';
    const pattern = patternIndex.get(patternName) ?? -1;
    const sets = patterns[pattern];
    if (!sets)
      throw refuse('pattern', `no pattern "${patternName}"; nearest: ${nearest(patternName, patternIndex.keys())}`);

    const part = (key: 'qsfp' | 'xphy', section: string, lanes: 'module' | 'sys'): number | undefined => {
      const [pim, number] = [item.optional('pim'), item.optional(key)];
      if (sets.some((set) => (set[lanes] === undefined) !== (number === undefined))) {
        const lacking = number === undefined ? `missing; pattern ${patternName} has` : `pattern ${patternName} lacks`;
        throw refuse(key, `${lacking} lanes for it`);
      }
      const index = places[key].get(`${pim} ${number}`);
      if (number === undefined || index !== undefined) return index;
      throw refuse(key, `${pim === undefined ? '' : `pim${pim}.`}${key}${number} is not under ${section}`);
    };
    const port: ModelPort = {
      name: uniqueName(item.at('name'), name),
      asic,
      number: uniqueNumber(item.at('asic_port'), item.number('asic_port'), asic),
      sdkName: sdkName && uniqueSdkName(item.at('sdk_name'), sdkName),
      core: chipName(lists, item, 'core'),
      gearbox: part('xphy', 'gearboxes', 'sys'),
      cage: part('qsfp', 'cages', 'module'),
      pattern,
      profile: item.optional('profile'),
    };
    if (port.profile === undefined) return port;

    const running = sets.find((set) => set.profiles.includes(port.profile ?? -1));
    if (!running) {
      const supported = foldNumbers(sets.flatMap((set) => set.profiles));
      throw refuse('profile', `pattern ${patternName} has profiles ${supported}, not ${port.profile}`);
    }
    for (const lane of lanesHeld(port, running)) {
      const holder = holders.get(lane);
      if (holder)
        throw refuse('profile', `${holder} already uses ${lane.split('|')[0]}; give one of them profile none`);
      holders.set(lane, name);
    }
    return port;
  }

  return withChannels(lists.table('ports', data.ports, 'name', ['pattern', 'profile']).map(compilePort), patterns);
}
