import { z } from 'zod';
import { INPUT_LIMITS } from '../base/limits.js';
import { formatKeyPath } from '../base/yaml-file.js';
import { checkAgainst } from '../base/zod-issues.js';
import type { Layout, Port } from '../readings/layout.js';
import type { PackPort } from './types.js';

const whole = z.int().min(0);
const chipLanes = z.array(whole).max(64).optional();

// A module may be plain JavaScript, where linkUp: 'down' would count as up.
const portsSchema = z
  .array(
    z.strictObject({
      name: z.string().regex(/^[^\s[\]]{1,64}$/, 'a name is up to 64 characters, without spaces or brackets'),
      adminUp: z.boolean(),
      linkUp: z.boolean().optional(),
      speedMbps: z.number().positive().optional(),
      fec: z.enum(['none', 'fc', 'rs']).optional(),
      description: z.string().optional(),
      downReason: z.string().optional(),
      cage: z.int().min(0).optional(),
      lanes: z.array(z.int().min(0).max(7)).min(1).optional(),
      pim: whole.optional(),
      asic: z.strictObject({ port: whole, lanes: chipLanes }).optional(),
      gearbox: z.strictObject({ number: whole, systemLanes: chipLanes, lineLanes: chipLanes }).optional(),
    }),
  )
  .max(INPUT_LIMITS.platformItems)
  .refine((ports) => new Set(ports.map(({ name }) => name)).size === ports.length, 'two ports have the same name')
  .refine((ports) => {
    const numbers = ports.flatMap(({ asic }) => asic?.port ?? []);
    return new Set(numbers).size === numbers.length;
  }, 'two ports have the same number on the ASIC');

const namesSchema = z.array(z.string().min(1).max(64)).max(INPUT_LIMITS.platformItems);

function checked<T>(schema: z.ZodType<T>, given: unknown, what: string): T {
  const result = checkAgainst(schema, given, 0);
  if ('data' in result) return result.data;
  throw new Error(`${what}${formatKeyPath(result.path)}: ${result.message}`);
}

export const checkedPorts = (given: unknown): readonly PackPort[] => checked(portsSchema, given, 'ports');

export const checkedNames = (given: unknown, what: string): readonly string[] => checked(namesSchema, given, what);

/** Cages or gearboxes. A number counts across the whole device, so the first port on one says which PIM has it. */
function partsOf(ports: readonly PackPort[], numberOf: (port: PackPort) => number | undefined) {
  const parts = new Map<number | undefined, { pim?: number; number: number; id: number }>();
  for (const port of ports) {
    const number = numberOf(port);
    if (number !== undefined && !parts.has(number)) parts.set(number, { pim: port.pim, number, id: number });
  }
  return parts;
}

export function layoutOf(about: Pick<Layout, 'os' | 'model' | 'psus' | 'fans'>, ports: readonly PackPort[]): Layout {
  const cages = partsOf(ports, ({ cage }) => cage);
  const gearboxes = partsOf(ports, ({ gearbox }) => gearbox?.number);
  const channels = new Map<unknown, number>();

  function portOf({ name, cage: number, lanes, asic, gearbox: through }: PackPort): Port {
    const [cage, gearbox] = [cages.get(number), gearboxes.get(through?.number)];
    const channel = channels.get(gearbox) ?? 0;
    channels.set(gearbox, channel + 1);
    return {
      name,
      iphy: { lanes: asic?.lanes ?? [] },
      ...(asic && { asicPort: { asic: 0, number: asic.port } }),
      ...(gearbox && {
        xphy: { gearbox, channel, sysLanes: through?.systemLanes ?? [], lineLanes: through?.lineLanes ?? [] },
      }),
      ...(cage && { module: { cage, lanes } }),
    };
  }

  return {
    ...about,
    root: 'tor',
    notes: [],
    asics: ports.some(({ asic }) => asic) ? [{ index: 0 }] : [],
    pims: [...new Set(ports.flatMap(({ pim }) => pim ?? []))],
    cages: [...cages.values()],
    gearboxes: [...gearboxes.values()],
    ports: ports.map(portOf),
  };
}
