import { z } from 'zod';

export const FILE_VERSION = 1;

export const PLATFORM_NAME = /^[A-Za-z0-9][\w-]{0,63}$/;

const word = z.union([z.string(), z.number()]);
const list = z.union([z.string(), z.number(), z.array(word)]);
const product = z.string().trim().min(1, 'must not be empty');

const oneOf = <const Choice extends string>(...choices: Choice[]) => z.string().toLowerCase().pipe(z.enum(choices));
const freeText = z
  .string()
  .nullish()
  .transform((text) => text ?? '');

const partRow = { pim: list.optional(), id: list, chip: list.optional() };

export const fileSchema = z.strictObject({
  version: z.literal(FILE_VERSION),
  name: z.string().regex(PLATFORM_NAME, 'a name is up to 64 letters, digits, - and _'),
  description: freeText,
  source: freeText,
  os: oneOf('fboss'),
  recognise: z.strictObject({
    product,
    prefixes: z.array(product).default([]),
    except: z.array(product).default([]),
  }),
  asics: list,
  shell: oneOf('broadcom').optional(),
  psus: list.optional(),
  fans: list.optional(),
  cages: z.array(z.strictObject({ qsfp: list, ...partRow })).default([]),
  gearboxes: z.array(z.strictObject({ xphy: list, ...partRow })).default([]),
  profiles: z.record(
    z.string().regex(/^(0|[1-9]\d{0,5})$/, 'a profile is keyed by its number'),
    z.strictObject({
      name: z.string().regex(/^\w+$/, 'a profile name is letters, digits and _'),
      speed_mbps: z.int().positive('must be above 0'),
      fec: oneOf('none', 'fc', 'rs', 'rs528', 'rs544').optional(),
    }),
  ),
  patterns: z.record(
    z.string(),
    z.array(
      z.strictObject({
        profiles: list,
        iphy: list,
        xphy_sys: list.optional(),
        xphy_line: list.optional(),
        module: list.optional(),
        rx_swap: list.optional(),
        tx_swap: list.optional(),
      }),
    ),
  ),
  ports: z
    .array(
      z.strictObject({
        name: list,
        pim: list.optional(),
        asic: list.optional(),
        asic_port: list,
        sdk_name: list.optional(),
        core: list.optional(),
        xphy: list.optional(),
        qsfp: list.optional(),
        pattern: list,
        profile: list,
      }),
    )
    .min(1, 'needs at least one port'),
  limits: z.record(z.string(), z.number()).optional(),
  dependencies: z.record(z.string(), z.array(z.string())).optional(),
  registers: z.strictObject({ chip: z.unknown(), lane: z.unknown() }).optional(),
});

export type FileData = z.infer<typeof fileSchema>;
export type WordList = z.infer<typeof list>;
