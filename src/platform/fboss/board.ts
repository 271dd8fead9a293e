import { InputError } from '../../base/errors.js';
import { INPUT_LIMITS, overLimit } from '../../base/limits.js';
import type { Fec, Gearbox, Polarity } from '../../readings/layout.js';
import type { LaneSet } from '../model.js';
import type { Profile } from '../platform.js';
import type { Mapping, MappingPort } from './mapping.js';
import { profileName } from './profile-names.js';

// What a mapping says about the board, in diag's terms.

/** `DataPlanePhyChipType`. */
const XPHY = 2;
const TRANSCEIVER = 3;
/** `PortType`: the CPU, recycle, eventor and hyper ports have no cable. */
const INTERNAL_PORTS = [2, 3, 5, 6];
const FEC_MODES: Readonly<Record<number, Fec>> = {
  1: 'none',
  74: 'fc',
  91: 'rs528',
  528: 'rs528',
  544: 'rs544',
  11: 'rs544',
  545: 'rs',
};

export interface BoardPort {
  readonly name: string;
  readonly number: number;
  readonly asic: number;
  readonly core?: string;
  readonly pim?: number;
  readonly gearbox?: Gearbox;
  readonly cage?: Gearbox;
  /** One set for each profile. */
  readonly sets: readonly LaneSet[];
  /** Its profile in the default configuration. */
  profile?: number;
}

export interface Board {
  readonly asics: readonly (string | undefined)[];
  readonly profiles: readonly Profile[];
  readonly cages: readonly Gearbox[];
  readonly gearboxes: readonly Gearbox[];
  readonly ports: readonly BoardPort[];
}

type Config = MappingPort['supportedProfiles'][string];
type Side = keyof Config['pins'];

/** `eth2/5/1` is on connector `eth2/5`, in slot 2. */
export const connectorOf = (name: string): string => name.replace(/\/\d+$/, '');
const slotOf = (name: string): number => Number(/\d+/.exec(name)?.[0] ?? 0);

function profilesOf(mapping: Mapping): Map<number, Profile> {
  const profiles = new Map<number, Profile>();
  for (const { factor, profile } of mapping.platformSupportedProfiles) {
    const id = factor.profileID;
    // A hyper port bundles other ports, and has a placeholder without a speed.
    if (profile.speed <= 0) continue;
    const fec = FEC_MODES[(profile.xphyLine ?? profile.iphy).fec ?? 0];
    // A profile is listed again for other PIMs. Where they disagree, no FEC is claimed.
    const agreed = !profiles.has(id) || profiles.get(id)?.fec === fec;
    profiles.set(id, {
      id,
      name: profileName(id) ?? `PROFILE_${id}`,
      speedMbps: profile.speed,
      fec: agreed ? fec : undefined,
    });
  }
  return profiles;
}

/** As in FBOSS, a profile's own pins come first, then the port's. */
function polarityOf(port: MappingPort, { pins }: Config): Polarity[] | undefined {
  const own = pins.xphyLine.filter((pin) => pin.polaritySwap).map((pin) => ({ a: pin.id, ...pin }));
  const stated = own.length > 0 ? own : port.mapping.pins.flatMap((pin) => pin.z?.junction?.line ?? []);
  const swaps = pins.xphyLine.map(({ id }) => stated.find(({ a }) => a.lane === id.lane)?.polaritySwap);
  return swaps.some(Boolean) ? swaps.map((swap) => swap ?? { rx: false, tx: false }) : undefined;
}

/**
 * Gives each port its fastest profile that takes no lanes from another connector, optical before copper,
 * and leaves out the ports whose lanes it takes.
 */
function chooseDefaults(ports: ReadonlyMap<MappingPort, BoardPort>, profiles: ReadonlyMap<number, Profile>): void {
  const names = new Map([...ports.keys()].map(({ mapping }) => [mapping.id, mapping.name]));
  const subsumed = new Set<string>();
  const taken = new Set<string>();
  const chosen = new Set<string>();
  const rank = ({ speedMbps, name, fec }: Profile): number =>
    speedMbps * 8 + (name.includes('OPTICAL') ? 4 : name.includes('COPPER') ? 0 : 2) + (fec === 'none' ? 0 : 1);
  for (const [source, port] of ports) {
    if (subsumed.has(port.name) || INTERNAL_PORTS.includes(source.mapping.portType)) continue;
    const options = Object.entries(source.supportedProfiles).flatMap(([id, config]) => {
      const profile = profiles.get(Number(id));
      const takes = [...config.subsumedPortNames, ...config.subsumedPorts.flatMap((other) => names.get(other) ?? [])];
      const lanes = Object.entries(config.pins).flatMap(([side, pins]) =>
        pins.map(({ id }) => `${side} ${id.chip} ${id.lane}`),
      );
      const free = !lanes.some((lane) => taken.has(lane)) && !takes.some((other) => chosen.has(other));
      const local = takes.every((other) => connectorOf(other) === connectorOf(port.name));
      return profile && free ? [{ profile, takes, lanes, local }] : [];
    });
    const [best] = options.sort((a, b) => Number(b.local) - Number(a.local) || rank(b.profile) - rank(a.profile));
    if (!best) continue;
    port.profile = best.profile.id;
    chosen.add(port.name);
    for (const other of best.takes) subsumed.add(other);
    for (const lane of best.lanes) taken.add(lane);
  }
}

export function boardOf(mapping: Mapping, fileName: string): Board {
  const numbered = Object.values(mapping.ports);
  const inOrder = new Intl.Collator('en', { numeric: true }).compare;
  const sources = (numbered.length > 0 ? numbered : Object.values(mapping.rawPlatformPorts)).sort((a, b) =>
    inOrder(a.mapping.name, b.mapping.name),
  );
  if (sources.length === 0) throw new InputError(`${fileName}: the mapping has no ports`);
  if (sources.length > INPUT_LIMITS.platformItems) throw overLimit(fileName, 'ports', INPUT_LIMITS.platformItems);
  const chips = new Map(mapping.chips.map((chip) => [chip.name, chip]));
  const profiles = profilesOf(mapping);
  const slots = [
    ...new Set(
      sources.filter(({ mapping }) => mapping.name.startsWith('eth')).map(({ mapping }) => slotOf(mapping.name)),
    ),
  ];
  const parts = { [XPHY]: new Map<number, Gearbox>(), [TRANSCEIVER]: new Map<number, Gearbox>() };
  const counts = new Map<string, number>();

  function portOf(source: MappingPort, index: number): BoardPort {
    const { name } = source.mapping;
    const configs = Object.entries(source.supportedProfiles).filter(([, { pins }]) => pins.iphy.length > 0);
    const refuse = (problem: string): Error => new InputError(`${fileName}: port ${name} ${problem}`);
    const chipOn = (side: Side): Mapping['chips'][number] | undefined => {
      const [chip, another] = new Set(configs.flatMap(([, { pins }]) => pins[side].map(({ id }) => id.chip)));
      if (another) throw refuse(`is wired to both ${chip} and ${another}, which a platform file cannot say`);
      if (chip && !chips.has(chip)) throw refuse(`is wired to ${chip}, which is not among the chips`);
      return chips.get(chip ?? '');
    };
    // Slot 1 of a chassis is its supervisor, so eth2 is on the first PIM.
    const modular = slots.length > 1 || (slots[0] !== undefined && slots[0] > 1 && slots[0] < 10);
    const pim = modular && slots.includes(slotOf(name)) ? slotOf(name) - (slots.includes(1) ? 0 : 1) : undefined;
    const part = (side: Side, type: keyof typeof parts): Gearbox | undefined => {
      const chip = chipOn(side);
      if (chip?.type !== type) return undefined;
      const id = chip.physicalID;
      if (!parts[type].has(id)) {
        const place = (counts.get(`${type} ${pim}`) ?? 0) + 1;
        counts.set(`${type} ${pim}`, place);
        const onPanel = Number(/\/(\d+)\//.exec(name)?.[1] ?? place);
        const number = type === XPHY ? place : pim === undefined ? id + 1 : onPanel;
        parts[type].set(id, { pim, number, id, chip: chip.name });
      }
      return parts[type].get(id);
    };
    const [gearbox, cage, core] = [part('xphySys', XPHY), part('transceiver', TRANSCEIVER), chipOn('iphy')?.name];
    if (chipOn('xphyLine')?.physicalID !== gearbox?.id) throw refuse('has its two gearbox sides on different chips');
    const sets = configs.map(([id, config]): LaneSet => {
      if (!profiles.has(Number(id))) throw refuse(`has profile ${id}, which is not among platformSupportedProfiles`);
      const lanes = (side: Side): number[] => config.pins[side].map((pin) => pin.id.lane);
      const geared = gearbox && {
        sys: lanes('xphySys'),
        line: lanes('xphyLine'),
        polarity: polarityOf(source, config),
      };
      return { profiles: [Number(id)], iphy: lanes('iphy'), ...geared, module: cage && lanes('transceiver') };
    });
    // Newer mappings name a core after its ASIC: NPU-TH5_NIF-slot1/chip2/core7.
    const asic = Math.max(0, Number(/\/chip(\d{1,2})\//.exec(core ?? '')?.[1] ?? 1) - 1);
    return { name, number: numbered.length > 0 ? source.mapping.id : index + 1, asic, core, pim, gearbox, cage, sets };
  }

  const wired = new Map(sources.map((source, index) => [source, portOf(source, index)]));
  chooseDefaults(wired, profiles);
  const ports = [...wired.values()];
  const typeOf = (asic: number): string | undefined =>
    /^NPU-([A-Z\d]+)/.exec(ports.find((port) => port.asic === asic && port.profile !== undefined)?.core ?? '')?.[1];
  const used = new Set(ports.flatMap(({ sets }) => sets.flatMap((set) => set.profiles)));
  const byPlace = (a: Gearbox, b: Gearbox): number => (a.pim ?? 0) - (b.pim ?? 0) || a.number - b.number;
  return {
    asics: Array.from({ length: Math.max(...ports.map(({ asic }) => asic)) + 1 }, (_, asic) => typeOf(asic)),
    profiles: [...profiles.values()].filter(({ id }) => used.has(id)).sort((a, b) => a.id - b.id),
    cages: [...parts[TRANSCEIVER].values()].sort(byPlace),
    gearboxes: [...parts[XPHY].values()].sort(byPlace),
    ports,
  };
}
