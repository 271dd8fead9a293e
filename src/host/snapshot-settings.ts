import { isRedacted, REDACTION, standInFor } from '../base/redacted.js';
import { LIMITS } from '../nodes/registry.js';
import type { Snapshot } from '../transport/snapshot.js';
import { checkSetting, type SettingDefinition } from './settings.js';

/** The settings that shape the commands or the verdicts. None of them says how to reach a host. */
export function isKept(name: string, ofPacks: readonly SettingDefinition[]): boolean {
  const builtIn =
    ['bcm_shell', 'sample', 'expect', 'cable', 'far_cable', 'extra_ports'].includes(name) || LIMITS.has(name);
  return builtIn || ofPacks.some((setting) => setting.name === name);
}

/** A snapshot may come from anyone, so it can set only what a snapshot keeps. */
export function settingsIn(snapshot: Snapshot, ofPacks: readonly SettingDefinition[]): [string, string][] {
  return Object.entries(snapshot.settings)
    .filter(([name]) => isKept(name, ofPacks))
    .map(([name, value]) => {
      if (isRedacted(value) && ofPacks.some((setting) => setting.name === name)) return [name, standInFor(name)];
      const checked = checkSetting(name, value.replace(REDACTION, 'x').split('\n'), ofPacks);
      return [name, value.search(REDACTION) < 0 ? checked : value];
    });
}
