import { CodecError, type Layout, LayoutError, layoutFromData } from '../codec/index.js';
import type { RegisterMaps } from './platform.js';

// The fields that diag reads from a gearbox. A map may have others too, and may lack those not REQUIRED.
const FIELDS = {
  chip: { firmware_major: 'number', firmware_minor: 'number' },
  lane: {
    signal_detect: 'boolean',
    pll_lock: 'boolean',
    cdr_lock: 'boolean',
    changed: 'boolean',
    link_up: 'boolean',
    configured: 'boolean',
    rx_swap: 'boolean',
    tx_swap: 'boolean',
    snr_db: 'number',
    peak: 'number',
    vga: 'number',
    port_speed_gbps: 'number',
  },
} as const;
const REQUIRED: readonly string[] = ['firmware_major', 'signal_detect', 'pll_lock'];

type Part = keyof typeof FIELDS;
type ValuesOf<P extends Part> = {
  readonly [Name in keyof (typeof FIELDS)[P]]?: (typeof FIELDS)[P][Name] extends 'boolean' ? boolean : number;
};

export type LaneRegisters = ValuesOf<'lane'>;

interface RegisterMap<Values> {
  readonly byteLength: number;
  decode(bytes: Uint8Array): Values;
  /** For the simulator. A value that the map cannot hold is rounded, or else left out. */
  encode(values: Values): Uint8Array;
}

export type GearboxRegisters = { readonly [P in Part]: RegisterMap<ValuesOf<P>> };

function holds(layout: Layout, name: string, value: unknown): boolean {
  try {
    layout.encode({ [name]: value });
    return true;
  } catch (error) {
    if (error instanceof CodecError) return false;
    throw error;
  }
}

function mapOf<P extends Part>(part: P, data: unknown): RegisterMap<ValuesOf<P>> {
  let layout: Layout;
  try {
    // A switch has few distinct rows, and each is decoded once: compiling a decoder would not pay.
    layout = layoutFromData(data, { engine: 'interpreter' });
  } catch (error) {
    throw error instanceof LayoutError ? new LayoutError(error.message, [part, ...error.path]) : error;
  }
  if (layout.size % 2 !== 0) throw new LayoutError('must be a whole number of 16-bit registers', [part]);

  const decode = (bytes: Uint8Array): ValuesOf<P> => {
    const values = layout.decode(bytes);
    for (const [name, type] of Object.entries(FIELDS[part])) {
      if (typeof values[name] === type || (values[name] === undefined && !REQUIRED.includes(name))) continue;
      const wanted = type === 'boolean' ? 'a field of type bool' : 'a numeric field';
      throw new LayoutError(`${name} must be ${wanted}`, [part, 'fields', name]);
    }
    return values as ValuesOf<P>;
  };
  const encode = (values: ValuesOf<P>): Uint8Array => {
    const fitted = Object.entries(values).flatMap(([name, value]) => {
      const fitting = [value, Math.round(Number(value))].find((tried) => holds(layout, name, tried));
      return fitting === undefined ? [] : [[name, fitting]];
    });
    return layout.encode(Object.fromEntries(fitted));
  };
  return { byteLength: layout.size, decode, encode };
}

const built = new WeakMap<RegisterMaps, GearboxRegisters>();

export function gearboxRegisters(maps: RegisterMaps): GearboxRegisters {
  const registers = built.get(maps) ?? { chip: mapOf('chip', maps.chip), lane: mapOf('lane', maps.lane) };
  built.set(maps, registers);
  return registers;
}

/** Throws a `LayoutError` whose path starts at `chip` or `lane`. */
export function checkRegisterMaps(maps: RegisterMaps): void {
  for (const map of Object.values(gearboxRegisters(maps))) map.decode(new Uint8Array(map.byteLength));
}
