import { plural } from '../base/text.js';
import type { RootCause } from '../checks/report.js';
import type { SweepEntry } from './sweep.js';

/** Something that failures have in common more often than chance would have it. */
export interface Shared {
  readonly trait: 'model' | 'data center' | 'rack' | 'part number' | 'firmware';
  readonly value: string;
  /** What was counted: `host`, or a kind of part such as `qsfp`. */
  readonly unit: string;
  /** The data centre or part number within which the others were taken. */
  readonly within?: string;
  readonly failing: number;
  readonly total: number;
  readonly othersFailing: number;
  readonly othersTotal: number;
}

type Trait = Pick<Shared, 'trait' | 'value' | 'unit' | 'within'>;

/** The chance, over a whole sweep, of pointing out a coincidence. */
const FALSE_ALARMS = 0.01;
const FEWEST_HOSTS = 3;
const LEAST_RATIO = 2;
/** A data centre whose failures lie this much in racks that are pointed out adds nothing to them. */
const ECHO_SHARE = 0.75;

export function hostTraits({ model, rack, dataCenter, error }: SweepEntry): Trait[] {
  const traits: Trait[] = [];
  if (error === undefined) traits.push({ trait: 'model', value: model, unit: 'host' });
  if (dataCenter) traits.push({ trait: 'data center', value: dataCenter, unit: 'host' });
  if (rack) traits.push({ trait: 'rack', value: rack, unit: 'host', within: dataCenter });
  return traits;
}

export function partTraits(unit: string, { partNumber, firmware }: RootCause['part'] = {}): Trait[] {
  const traits: Trait[] = [];
  if (partNumber) traits.push({ trait: 'part number', value: partNumber, unit });
  if (firmware) traits.push({ trait: 'firmware', value: firmware, unit, within: partNumber });
  return traits;
}

interface Count extends Trait {
  units: number;
  hosts: number;
  lastHost?: string;
}

/** How often each trait was met. Traits that compete, such as the racks of one data centre, are one family. */
export class TraitCounts {
  readonly families = new Map<string, Map<string, Count>>();

  add(traits: readonly Trait[], host: string, units = 1): void {
    for (const trait of traits) {
      const key = `${trait.trait}\n${trait.unit}\n${trait.within ?? ''}`;
      const family = this.families.get(key) ?? new Map<string, Count>();
      this.families.set(key, family);
      const count = family.get(trait.value) ?? { ...trait, units: 0, hosts: 0 };
      family.set(trait.value, count);
      count.units += units;
      if (count.lastHost !== host) count.hosts++;
      count.lastHost = host;
    }
  }
}

function logChoose(n: number, k: number): number {
  let sum = 0;
  for (let i = 1; i <= Math.min(k, n - k); i++) sum += Math.log((n - i + 1) / i);
  return sum;
}

/** Fisher's exact test: the chance that `hits` or more of `drawn` fall among `marked` of `all`. */
export function chanceOf(hits: number, drawn: number, marked: number, all: number): number {
  let term = Math.exp(logChoose(marked, hits) + logChoose(all - marked, drawn - hits) - logChoose(all, drawn));
  let sum = 0;
  for (let k = hits; k <= Math.min(drawn, marked); k++) {
    sum += term;
    term *= ((marked - k) * (drawn - k)) / ((k + 1) * (all - marked - drawn + k + 1));
  }
  return sum;
}

const sumOf = (family: Map<string, Count>, field: 'units' | 'hosts'): number =>
  [...family.values()].reduce((sum, count) => sum + count[field], 0);

function isEcho(found: Shared, all: readonly Shared[]): boolean {
  const inside = all.filter(({ within, unit }) => within === found.value && unit === found.unit);
  return inside.reduce((sum, { failing }) => sum + failing, 0) >= found.failing * ECHO_SHARE;
}

/** The traits that stand out among `failures`, given the whole `fleet`. `looks` is how many sets are searched. */
export function sharedBy(failures: TraitCounts, fleet: TraitCounts, looks: number): Shared[] {
  const comparisons = looks * [...fleet.families.values()].reduce((sum, family) => sum + family.size, 0);
  const found: Shared[] = [];
  for (const [key, family] of failures.families) {
    const everyone = fleet.families.get(key);
    if (!everyone) continue;
    const [all, allFailing, drawn] = [sumOf(everyone, 'units'), sumOf(family, 'units'), sumOf(family, 'hosts')];
    for (const { trait, value, unit, within, units: failing, hosts } of family.values()) {
      const total = everyone.get(value)?.units ?? 0;
      const [othersFailing, othersTotal] = [allFailing - failing, all - total];
      if (hosts < FEWEST_HOSTS || failing > total || othersTotal === 0 || othersFailing > othersTotal) continue;
      if (failing / total < (LEAST_RATIO * othersFailing) / othersTotal) continue;
      // One hot switch fails all its modules at once, so a host counts once however many of its parts fail.
      if (chanceOf(hosts, drawn, total, all) * comparisons > FALSE_ALARMS) continue;
      found.push({ trait, value, unit, within, failing, total, othersFailing, othersTotal });
    }
  }
  return found
    .filter((shared) => !isEcho(shared, found))
    .sort((a, b) => b.failing - a.failing || a.value.localeCompare(b.value));
}

export function sharedText({ trait, value, unit, within, failing, total, othersFailing, othersTotal }: Shared): string {
  const name = `${trait} ${value}${within ? ` of ${within}` : ''}`;
  return `${name}: ${failing} of ${plural(total, unit)}, against ${othersFailing} of the other ${othersTotal}`;
}
