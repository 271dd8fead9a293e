import { z } from 'zod';
import { clip } from '../../base/text.js';
import { loadYaml } from '../../base/yaml-file.js';
import type { RootCause } from '../../checks/report.js';
import { selectKeys } from '../../tree/selector.js';
import type { Acceptor } from './index.js';

const FILE_VERSION = 1;

/** YAML reads a ticket's number, or a port named `1`, as a number. */
const word = z
  .union([z.string(), z.number()])
  .transform((value) => `${value}`.trim())
  .refine((text) => text !== '', 'it must not be empty');

const words = z.union([word, z.array(word).min(1, 'it must not be empty')]).transform((value) => [value].flat());

const isDate = (text: string): boolean => /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text);

const waiverSchema = z
  .strictObject({
    host: words,
    path: word.optional(),
    check: words,
    ports: words.optional(),
    status: word
      .transform((text) => text.toUpperCase())
      .pipe(z.enum(['FAIL', 'WARN'], 'expected FAIL or WARN; what could not be read cannot be waived'))
      .default('FAIL'),
    reason: word,
    expires: word.refine(isDate, 'expected a date as YEAR-MONTH-DAY, such as 2030-01-31'),
  })
  .refine(({ path, ports }) => path ?? ports, 'name the part in path, or its ports in ports');

const fileSchema = z.strictObject({
  version: z.literal(FILE_VERSION),
  waivers: z.array(waiverSchema).nullable(),
});

type Waiver = z.infer<typeof waiverSchema>;

const picks = (selectors: readonly string[], name: string): boolean =>
  selectors.some((selector) => selectKeys([name], selector).keys.length > 0);

const plainPath = (path: string): string => path.toLowerCase().replace(/^system\./, '');

function isAbout(waiver: Waiver, { status, path, check }: RootCause): boolean {
  const samePart = waiver.path === undefined || plainPath(waiver.path) === plainPath(path);
  return waiver.status === status && samePart && picks(waiver.check, check);
}

/** What a waiver would have to list as well, to cover all of a cause. */
function gapsIn(waiver: Waiver, { also = [], affects }: RootCause): string[] {
  return [
    ...also.filter(({ check }) => !picks(waiver.check, check)).map(({ check }) => `check ${check}`),
    ...affects.filter((port) => !picks(waiver.ports ?? [], port)).map((port) => `port ${port}`),
  ];
}

/** A waiver holds to the end of its last day, in UTC, and only for the checks and ports that it lists. */
export async function loadWaivers(path: string, warn: (message: string) => void): Promise<Acceptor> {
  const file = await loadYaml(path);
  const { version } = (file.data ?? {}) as { version?: unknown };
  if (typeof version === 'number' && version > FILE_VERSION) {
    throw file.errorAt(['version'], `${version} is newer than this diag reads (${FILE_VERSION}); upgrade diag`);
  }
  const today = new Date().toISOString().slice(0, 10);
  const placeOf = (index: number): string => `${path}:${file.lineOf(['waivers', index])}`;
  const live = (file.validate(fileSchema).waivers ?? []).flatMap((waiver, index) => {
    if (waiver.expires >= today) return { ...waiver, index };
    warn(
      `${placeOf(index)}: this waiver expired on ${waiver.expires} and no longer applies: ${clip(waiver.reason, 200)}`,
    );
    return [];
  });
  const told = new Set<number>();
  return (cause, { host }) => {
    const near = live.filter((waiver) => isAbout(waiver, cause) && picks(waiver.host, cause.host ?? host));
    // Without a path, only its ports tie a waiver to a part.
    const tied = near.filter(({ path: part, ports = [] }) => part ?? cause.affects.some((port) => picks(ports, port)));
    const found = tied.find((waiver) => gapsIn(waiver, cause).length === 0);
    if (found) return { by: 'waiver', reason: found.reason, expires: found.expires };
    for (const waiver of tied.filter(({ index }) => !told.has(index))) {
      told.add(waiver.index);
      const gaps = clip(gapsIn(waiver, cause).join(', '), 200);
      warn(
        `${placeOf(waiver.index)}: this waiver does not cover ${host} ${cause.path}, since it does not list ${gaps}`,
      );
    }
    return undefined;
  };
}
