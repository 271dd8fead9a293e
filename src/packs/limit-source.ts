import type { OpenOptions } from '../host/options.js';

/** `FILE:LINE` of the pack whose value for a limit or setting is in force, unless the user set their own. */
export function packThatSet(name: string, { extensions = [], settings = {} }: OpenOptions): string | undefined {
  if (Object.hasOwn(settings, name)) return undefined;
  const last = extensions.findLast(({ defaults = {} }) => Object.hasOwn(defaults, name));
  return last?.defaultSources?.[name];
}
