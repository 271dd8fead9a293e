/** What one thing gives another, and a failure can take away: light, a link, management. */
export interface Capability {
  readonly name: string;
  /** What it cannot be had without. */
  readonly requires: readonly Capability[];
  /** One part gives it to the whole device, as the agent does, so that no edge has to lead there. */
  readonly deviceWide?: boolean;
  /** It says only that something is broken, so it gives way to one that says what. */
  readonly general?: boolean;
}

export function capability(name: string, ...requires: Capability[]): Capability {
  return { name, requires };
}

export function deviceWide(name: string, ...requires: Capability[]): Capability {
  return { name, requires, deviceWide: true };
}

/** The capabilities, with all that they require in turn. */
export function withRequired(capabilities: readonly Capability[]): Set<Capability> {
  const all = new Set(capabilities);
  for (const { requires } of all) for (const required of requires) all.add(required);
  return all;
}
