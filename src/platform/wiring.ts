import { clip, plural } from '../base/text.js';
import type { Layout, Port } from '../readings/layout.js';
import type { Model, ModelPort } from './model.js';
import type { Platform, Profile } from './platform.js';

/** A fleet has few distinct configurations, and each is worth keeping for the next switch. */
const LAYOUTS_KEPT = 32;

function wire(model: Model, port: ModelPort, profile: Profile | undefined): Port {
  const lanes = profile && model.patterns[port.pattern]?.find((set) => set.profiles.includes(profile.id));
  const gearbox = model.gearboxes[port.gearbox ?? -1];
  const cage = model.cages[port.cage ?? -1];
  return {
    name: port.name,
    asicPort: { asic: port.asic, number: port.number },
    sdkName: port.sdkName,
    profile: lanes && { id: profile.id, speedMbps: profile.speedMbps, fec: profile.fec },
    iphy: { chip: port.core, lanes: lanes?.iphy ?? [] },
    xphy: gearbox && {
      gearbox,
      channel: port.channel ?? 0,
      sysLanes: lanes?.sys ?? [],
      lineLanes: lanes?.line ?? [],
      linePolarity: lanes?.polarity,
    },
    module: cage && { cage, chip: cage.chip, lanes: lanes?.module },
  };
}

function layoutOf(model: Model, running: ReadonlyMap<string, number>): Layout {
  const profiles = new Map(model.profiles.map((profile) => [profile.id, profile]));
  const strangers = new Set(running.keys());
  const ports = model.ports
    .filter((port) => strangers.delete(port.name))
    .map((port) => wire(model, port, profiles.get(running.get(port.name) ?? -1)));
  for (const name of strangers) ports.push({ name, iphy: { lanes: [] } });

  const unwired = ports.filter((port) => !port.profile).map((port) => port.name);
  const incomplete =
    unwired.length > 0
      ? `the platform file of ${model.name} has no wiring for ${plural(unwired.length, 'port')} as configured: ${clip(unwired.join(', '), 120)}`
      : undefined;
  const { os, asics, pims, cages, gearboxes, psus, fans, limits, dependencies } = model;
  const structure = { asics, pims, cages, gearboxes, ports, psus, fans, limits, dependencies };
  return { root: 'tor', os, model: model.name, notes: incomplete ? [incomplete] : [], incomplete, ...structure };
}

function supportedProfiles(model: Model): Map<string, readonly Profile[]> {
  const ofPattern = model.patterns.map((sets) =>
    model.profiles.filter(({ id }) => sets.some((set) => set.profiles.includes(id))),
  );
  return new Map(model.ports.map((port) => [port.name, ofPattern[port.pattern] ?? []]));
}

function sameProfiles(a: ReadonlyMap<string, number>, b: ReadonlyMap<string, number>): boolean {
  if (a.size !== b.size) return false;
  for (const [name, id] of a) if (b.get(name) !== id) return false;
  return true;
}

export function platformOf(model: Model, text: string, shipped: boolean): Platform {
  const defaults = new Map<string, number>();
  for (const { name, profile } of model.ports) if (profile !== undefined) defaults.set(name, profile);
  const recent: { running: ReadonlyMap<string, number>; layout: Layout }[] = [];
  let defaultLayout: Layout | undefined;
  let ports: Map<string, readonly Profile[]> | undefined;
  const { name, description, os, shell, registers, profiles } = model;
  return {
    name,
    description,
    os,
    productName: model.recognise.product,
    text,
    shipped,
    shell,
    registers,
    profiles,
    ports() {
      ports ??= supportedProfiles(model);
      return ports;
    },
    layout(running) {
      if (!running || sameProfiles(running, defaults)) {
        defaultLayout ??= layoutOf(model, defaults);
        return defaultLayout;
      }
      const known = recent.find((entry) => sameProfiles(entry.running, running));
      if (known) return known.layout;
      const layout = layoutOf(model, running);
      if (recent.unshift({ running: new Map(running), layout }) > LAYOUTS_KEPT) recent.pop();
      return layout;
    },
  };
}
