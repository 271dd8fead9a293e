import { InputError } from '../base/errors.js';
import { checkSetting } from '../host/settings.js';
import { LIMITS } from '../nodes/registry.js';
import type { Settings, Where } from './fleet.js';

/** None of these names a program, or a file that could: an ssh config can hold a ProxyCommand. */
const DATA_SETTINGS = [
  'user',
  'port',
  'jump',
  'timeout',
  'connect_timeout',
  'expect',
  'cable',
  'far_cable',
  'sample',
  'fault',
  'extra_ports',
];
const REPEATED = ['cable', 'far_cable', 'fault', 'extra_ports'];

export function addsUp(name: string): boolean {
  return REPEATED.includes(name);
}

/** A job may come from anyone who can reach the queue, so it does not even choose a key. */
export function mayBeInJob(name: string): boolean {
  return DATA_SETTINGS.includes(name) || LIMITS.has(name);
}

export function mayBeInInventory(name: string): boolean {
  return name === 'identity' || (name !== 'far_cable' && mayBeInJob(name));
}

/** Such a value is a quantity, where any other is a name. */
export function isNumericSetting(name: string): boolean {
  return ['port', 'timeout', 'connect_timeout', 'sample'].includes(name) || LIMITS.has(name);
}

/** Checks a setting that an inventory gives. */
export function checkInventorySetting(name: string, values: readonly string[], where: Where): void {
  try {
    checkSetting(name, values);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${where}: ${error.message}`) : error;
  }
  if (!mayBeInInventory(name)) throw new InputError(`${where}: an inventory cannot set ${name}; give it with -n`);
  if (name === 'port' && !values.every((value) => /^\d+$/.test(value) && +value >= 1 && +value <= 65_535)) {
    throw new InputError(`${where}: "${values.join().slice(0, 40)}" is not an SSH port from 1 to 65535`);
  }
}

/** `over` wins, except that cables and faults add up. The first cable given for a port is the one expected. */
export function mergeSettings(under: Settings | undefined, over: Settings | undefined): Settings | undefined {
  if (!under || !over) return under ?? over;
  const merged = { ...under, ...over };
  for (const name of REPEATED) {
    if (under[name] && over[name]) merged[name] = [...new Set([...over[name], ...under[name]])];
  }
  return merged;
}
