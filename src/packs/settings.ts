import { isNamedLikeSecret } from '../base/redacted.js';
import { clip } from '../base/text.js';
import type { Extension } from '../host/options.js';
import { SETTINGS, type SettingDefinition } from '../host/settings.js';
import { whyUnsafe } from './argument-rules.js';
import { isNumber } from './condition.js';
import { Names } from './names.js';
import { NODE_PLACEHOLDERS } from './placeholders.js';
import { RESERVED_SETTINGS } from './reserved.js';
import type { Source } from './source.js';

/** The packs' settings and limits. Of two values for a limit, the later pack's wins. */
export function settingsOf(
  sources: readonly Source[],
  inCommands: ReadonlySet<string>,
): Pick<Extension, 'settings' | 'defaults' | 'defaultSources'> {
  const names = new Names(
    'setting',
    [...SETTINGS.map(({ name }) => name), ...Object.keys(NODE_PLACEHOLDERS), 'value'],
    RESERVED_SETTINGS,
  );
  const settings: SettingDefinition[] = [];
  const defaults: Record<string, string> = {};
  const defaultSources: Record<string, string> = {};
  for (const { pack, place } of sources) {
    for (const [name, { description, default: given, secret: declared }] of Object.entries(pack.settings ?? {})) {
      names.claim(name, place.at('settings', name));
      const refuse = (value: string): string | undefined => {
        if (typeof given === 'number' && !isNumber(value)) return 'it must be a number';
        return inCommands.has(name) ? whyUnsafe(value) : undefined;
      };
      const secret = declared ?? (isNamedLikeSecret(name) && typeof given !== 'number');
      settings.push({ name, description, secret, refuse });
      if (given === undefined) continue;
      const here = place.at('settings', name, 'default');
      const value = inCommands.has(name) ? here.word(given) : String(given);
      const why = refuse(value);
      if (why) throw here.error(secret ? why : `"${clip(value, 60)}": ${why}`);
      defaults[name] = value;
      defaultSources[name] = here.where;
    }
    for (const [name, value] of Object.entries(pack.limits ?? {})) {
      if (value === undefined) continue;
      defaults[name] = String(value);
      defaultSources[name] = place.at('limits', name).where;
    }
  }
  return { settings, defaults, defaultSources };
}
