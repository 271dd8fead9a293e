import { z } from 'zod';
import { InputError, messageOf } from '../../base/errors.js';
import { INPUT_LIMITS, overLimit } from '../../base/limits.js';
import { clip, oneLine } from '../../base/text.js';
import { checkAgainst } from '../../base/zod-issues.js';

// The parts of FBOSS's PlatformMapping (fboss/agent/platform_config.thrift, fboss/lib/phy/phy.thrift) that are wiring.

const id = z.int().min(0).max(999_999_999);
const chipName = z.string().regex(/^[A-Za-z][\w/.:+-]{0,90}$/, 'not a chip name');
const pinId = z.object({ chip: chipName, lane: id });
const swap = z.object({ rx: z.boolean().default(false), tx: z.boolean().default(false) }).optional();
const pins = z
  .array(z.object({ id: pinId, polaritySwap: swap }))
  .max(256)
  .default([]);
const junction = z.object({ line: z.array(z.object({ a: pinId, polaritySwap: swap })) });
const side = z.object({ fec: z.int().optional() });

const port = z.object({
  mapping: z.object({
    id,
    name: z.string().regex(/^[A-Za-z][\w/-]{0,60}$/, 'not a port name'),
    portType: z.int().default(0),
    pins: z.array(z.object({ z: z.object({ junction: junction.optional() }).optional() })).default([]),
  }),
  supportedProfiles: z.record(
    z.string().regex(/^(0|[1-9]\d{0,5})$/, 'not a profile number'),
    z.object({
      subsumedPorts: z.array(id).default([]),
      subsumedPortNames: z.array(z.string()).default([]),
      pins: z.object({ iphy: pins, xphySys: pins, xphyLine: pins, transceiver: pins }),
    }),
  ),
});

const mappingSchema = z.object({
  ports: z.record(z.string(), port).default({}),
  rawPlatformPorts: z.record(z.string(), port).default({}),
  chips: z.array(z.object({ name: chipName, type: z.int(), physicalID: id })),
  platformSupportedProfiles: z.array(
    z.object({
      factor: z.object({ profileID: id }),
      profile: z.object({ speed: z.int(), iphy: side, xphyLine: side.optional() }),
    }),
  ),
});

export type Mapping = z.infer<typeof mappingSchema>;
export type MappingPort = z.infer<typeof port>;

const MOST_LITERALS = 100;

/** The JSON documents in the raw string literals of a C++ file, by the name of their constant. */
function literalsIn(source: string): Map<string, string> {
  const literals = new Map<string, string>();
  const opening = /R"(\w{0,16})\(/g;
  for (let match = opening.exec(source); match; match = opening.exec(source)) {
    const end = source.indexOf(`)${match[1]}"`, opening.lastIndex);
    const body = source.slice(opening.lastIndex, end < 0 ? undefined : end);
    opening.lastIndex += body.length;
    if (!body.includes('"chips"') || literals.size >= MOST_LITERALS) continue;
    const name = /(\w+)(?:\[\])?\s*=\s*$/.exec(source.slice(Math.max(0, match.index - 120), match.index))?.[1];
    literals.set(name ?? `literal${literals.size + 1}`, body);
  }
  return literals;
}

function jsonIn(text: string, fileName: string, constant: string | undefined): string {
  if (text.trimStart().startsWith('{')) {
    if (constant === undefined) return text;
    throw new InputError(`${fileName}: --constant is for a C++ file, and this is JSON`);
  }
  const literals = literalsIn(text);
  const [only] = literals.size === 1 ? literals.values() : [];
  const chosen = constant === undefined ? only : literals.get(constant);
  if (chosen !== undefined) return chosen;
  if (literals.size === 0) throw new InputError(`${fileName}: not an FBOSS platform mapping, as JSON or inside C++`);
  const names = clip([...literals.keys()].join(', '), 600);
  throw new InputError(`${fileName}: choose one of its mappings with --constant: ${names}`);
}

/** Parsed JSON takes many times the room of its text. */
function checkSize(json: string, fileName: string): void {
  const valueStart = /[,[{]/g;
  for (let count = 0; valueStart.test(json); count++) {
    if (count > INPUT_LIMITS.mappingValues)
      throw overLimit(fileName, 'values in a mapping', INPUT_LIMITS.mappingValues);
  }
}

export function parseMapping(text: string, fileName: string, constant?: string): Mapping {
  const json = jsonIn(text, fileName, constant);
  checkSize(json, fileName);
  let data: unknown;
  try {
    data = JSON.parse(json);
  } catch (error) {
    throw new InputError(oneLine(`${fileName}: not valid JSON: ${clip(messageOf(error), 160)}`));
  }
  const result = checkAgainst(mappingSchema, data, json.length);
  if ('data' in result) return result.data;
  const key = clip(result.path.join('.'), 120);
  throw new InputError(oneLine(`${fileName}: not an FBOSS platform mapping: ${key}: ${result.message}`));
}
