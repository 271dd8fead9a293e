import type { Node } from '../../../checks/node.js';
import type { Host } from '../../../host/host.js';
import { packSettings } from '../../../host/options.js';
import { SETTINGS, type SettingDefinition } from '../../../host/settings.js';
import { LIMITS } from '../../../nodes/registry.js';
import type { LimitInForce } from '../../../report/explanation.js';
import type { Measure } from '../../../schema/measure.js';

const BOUNDS = [
  ['lowAlarm', 'low alarm'],
  ['lowWarning', 'low warning'],
  ['highWarning', 'high warning'],
  ['highAlarm', 'high alarm'],
] as const;

/** Ours and those of the packs. */
export function settingsKnownTo(host: Host): SettingDefinition[] {
  return [...SETTINGS, ...packSettings(host.options)];
}

function sourceOf(name: string, value: string, { settings, options, connection }: Host): string {
  if (value !== settings.get(name) || options.settings?.[name]?.length) return 'setting';
  const pack = options.extensions?.findLast(({ defaults }) => defaults?.[name] === value);
  if (pack) return ['pack', pack.defaultSources?.[name]].filter(Boolean).join(' ');
  return connection.snapshot ? 'snapshot' : 'default';
}

/** What a setting or a limit is at a node, and where that comes from. */
export function valueInForce(name: string, node: Node, host: Host): Pick<LimitInForce, 'value' | 'source'> {
  if (name === 'host') return { value: host.name, source: 'setting' };
  const set = node.setting(name);
  if (set !== undefined) {
    const shown = host.secrets.shown(name, set).replaceAll('\n', ', ');
    return { value: LIMITS.has(name) ? Number(set) : shown, source: sourceOf(name, set, host) };
  }
  if (!LIMITS.has(name)) return { source: 'not set' };
  const ofPlatform = host.layout?.limits?.[name];
  if (ofPlatform !== undefined) return { value: ofPlatform, source: 'platform file' };
  const fallback = LIMITS.get(name)?.fallback;
  return fallback === undefined ? { source: 'not set' } : { value: fallback, source: 'default' };
}

/** The limits that came with the readings. Lanes share theirs, so each is given once. */
function limitsIn(measures: readonly Measure[], source: string): LimitInForce[] {
  const found = new Map<string, LimitInForce>();
  for (const { name, unit, limits } of measures) {
    for (const [bound, words] of BOUNDS) {
      if (limits?.[bound] === undefined) continue;
      const limit = { name: `${name} ${words}`, value: Number(limits[bound].toPrecision(4)), unit, source };
      found.set(`${limit.name} ${limit.value}`, limit);
    }
  }
  return [...found.values()];
}

/** A member declares the name of a setting, or says in words whose limits it judges by. */
export function limitsInForce(
  declared: readonly string[] = [],
  measures: readonly Measure[],
  node: Node,
  host: Host,
): LimitInForce[] {
  const settings = settingsKnownTo(host);
  return declared.flatMap((text) => {
    const setting = settings.find(({ name }) => name === text);
    if (setting) return { name: text, ...valueInForce(text, node, host), description: setting.description };
    const read = limitsIn(measures, text);
    return read.length > 0 ? read : { source: text };
  });
}
