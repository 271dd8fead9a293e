import { InputError } from '../base/errors.js';
import { readText } from '../base/files.js';
import { clip, nearest, oneLine, plural, printable } from '../base/text.js';
import { vocabulary } from '../nodes/system/roles.js';
import { loadPlatform, openCatalog } from '../platform/catalog.js';
import type { ImportOptions } from '../platform/fboss/import.js';
import type { Platform } from '../platform/platform.js';
import type { Layout } from '../readings/layout.js';
import type { Io, Subcommand } from './io.js';
import { collect, newParser } from './parser.js';

interface CatalogFlags {
  readonly platform?: string[];
  readonly json?: boolean;
}

const CATALOG_OPTIONS = { vocabulary };

function printJson(io: Io, value: object): void {
  io.out(`${JSON.stringify({ schema: 1, ...value }, null, 2)}\n`);
}

function printColumns(io: Io, rows: readonly (readonly string[])[]): void {
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0))) ?? [];
  const lines = rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  '));
  io.out(lines.map((line) => `${oneLine(line)}\n`).join(''));
}

function summaryOf(platform: Platform): Record<string, unknown> {
  const { name, description, os, productName, shipped } = platform;
  const { asics, pims, cages, gearboxes, ports } = platform.layout();
  const counts = { pims: pims.length, cages: cages.length, gearboxes: gearboxes.length, ports: ports.length };
  return { name, description, os, productName, shipped, asics: asics.map(({ type }) => type ?? null), ...counts };
}

function asicsOf({ asics }: Layout): string {
  return asics.map(({ type }) => type ?? 'unknown').join(', ');
}

async function list(io: Io, flags: CatalogFlags): Promise<void> {
  const catalog = await openCatalog(flags.platform ?? [], CATALOG_OPTIONS);
  const platforms = (await Promise.all(catalog.names().map((name) => catalog.get(name)))).flatMap(
    (found) => found ?? [],
  );
  if (flags.json) return printJson(io, { platforms: platforms.map(summaryOf) });
  const rows = platforms.map((platform) => {
    const layout = platform.layout();
    const counts = [layout.ports, layout.cages, layout.gearboxes].map(({ length }) => String(length));
    return [platform.name, platform.productName, asicsOf(layout), ...counts, clip(platform.description, 100)];
  });
  printColumns(io, [['NAME', 'PRODUCT', 'ASIC', 'PORTS', 'CAGES', 'GEARBOXES', 'DESCRIPTION'], ...rows]);
}

function wiringRows({ ports }: Layout): string[][] {
  const place = (kind: string, { pim, number }: { pim?: number; number: number }): string =>
    `${pim === undefined ? '' : `pim${pim}.`}${kind}${number}`;
  return ports.map(({ name, profile, asicPort, iphy, xphy, module }) => [
    name,
    `${(profile?.speedMbps ?? 0) / 1000}G (${profile?.id})`,
    `port${asicPort?.number} ${iphy.chip ?? 'lanes'}:${iphy.lanes}`,
    xphy ? `${place('xphy', xphy.gearbox)} sys:${xphy.sysLanes} line:${xphy.lineLanes}` : '-',
    module ? `${place('qsfp', module.cage)} lanes:${module.lanes}` : '-',
  ]);
}

async function show(io: Io, name: string, flags: CatalogFlags & { yaml?: boolean }): Promise<void> {
  const catalog = await openCatalog(flags.platform ?? [], CATALOG_OPTIONS);
  const platform = await catalog.get(name);
  if (!platform) {
    const near = nearest(name, catalog.names(), 5);
    throw new InputError(oneLine(`no platform "${clip(name, 80)}"; nearest: ${near}; --platform FILE adds one`));
  }
  const layout = platform.layout();
  if (flags.yaml) return io.out(printable(platform.text));
  if (flags.json) {
    const supported = [...platform.ports()].map(([port, profiles]) => [port, profiles.map(({ id }) => id)]);
    const { profiles } = platform;
    return printJson(io, {
      ...summaryOf(platform),
      profiles,
      supportedProfiles: Object.fromEntries(supported),
      layout,
    });
  }
  io.out(`${oneLine([platform.name, platform.description].filter(Boolean).join(': '))}\n`);
  io.out(`${oneLine(`${platform.os}, product ${platform.productName}, ASIC ${asicsOf(layout)}`)}\n\n`);
  printColumns(io, [['PORT', 'PROFILE', 'ASIC', 'GEARBOX', 'MODULE'], ...wiringRows(layout)]);
}

async function validate(io: Io, files: readonly string[], flags: CatalogFlags): Promise<void> {
  const valid: Record<string, unknown>[] = [];
  for (const file of files) {
    const platform = await loadPlatform(file, CATALOG_OPTIONS);
    valid.push({ file, ...summaryOf(platform) });
    const ports = plural(platform.layout().ports.length, 'port');
    if (!flags.json)
      io.out(`${oneLine(file)}: ${platform.name} is valid, with ${ports} in its default configuration\n`);
  }
  if (flags.json) printJson(io, { platforms: valid });
}

export const platform: Subcommand = async (args, io) => {
  const parser = newParser('diag platform', io).description('Lists, shows, checks and imports models of switch.');
  const withCatalog = (verb: string, description: string): ReturnType<typeof newParser> =>
    parser
      .command(verb)
      .description(description)
      .option('--platform <file>', 'add a platform file', collect)
      .option('--json', 'print JSON');
  withCatalog('list', 'list the known models').action((flags) => list(io, flags));
  withCatalog('show <name>', "print a model's wiring in its default configuration")
    .option('--yaml', 'print its platform file, to copy and edit')
    .action((name, flags) => show(io, name, flags));
  parser
    .command('validate <files...>')
    .description('check platform files')
    .option('--json', 'print JSON')
    .action((files, flags) => validate(io, files, flags));
  parser
    .command('import <file>')
    .description('turn an FBOSS platform mapping (JSON, or C++ that holds it) into a platform file')
    .requiredOption('--name <name>', "the model's name")
    .option('--product <name>', 'the product name that the switch reports (default: the name in capitals)')
    .option('--asic <type>', 'the type of ASIC, such as TH4, where the mapping does not say')
    .option('--constant <name>', 'which mapping, where a C++ file has several')
    .action(async (file: string, options: ImportOptions) => {
      const { importMapping } = await import('../platform/fboss/import.js');
      io.out(await importMapping(readText(file), file, options));
    });
  parser.addHelpText(
    'after',
    '\nExamples:\n  diag platform show modelA\n  diag platform import mapping.json --name fuji > fuji.yaml',
  );
  if (args.length === 0) throw new InputError('diag platform needs a verb: list, show, validate or import');
  await parser.parseAsync(args, { from: 'user' });
  return 0;
};
