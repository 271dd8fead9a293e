import { InputError } from '../base/errors.js';
import { plural, printable } from '../base/text.js';
import { readDump } from '../drivers/xcvr/index.js';
import { inspectModule } from '../drivers/xcvr/inspect.js';
import { bytesFor, type InputFlags, readInput } from './codec/input.js';
import { jsonOf } from './codec/json.js';
import { blaming, builtInNames, findLayout } from './codec/layouts.js';
import { moduleJson, moduleText } from './codec/module-report.js';
import type { Io, Subcommand } from './io.js';
import { newParser } from './parser.js';

interface Flags extends InputFlags {
  readonly json?: boolean;
  readonly list?: boolean;
  readonly fields?: boolean;
}

function refuseFlags(flags: Flags, names: readonly (keyof Flags)[], layout: string): void {
  const given = names.find((name) => flags[name] !== undefined);
  if (given) throw new InputError(printable(`--${given} does not apply to ${layout}`));
}

function decodeXcvr(words: readonly string[], flags: Flags, io: Io): void {
  refuseFlags(flags, ['offset', 'number', 'binary'], 'xcvr');
  const input = readInput(words);
  const inspection = blaming(input.name, () => inspectModule(readDump(input.data, flags.port)));
  io.out((flags.json ? moduleJson : moduleText)(inspection, flags.fields ?? false));
}

async function decodeLayout(name: string, words: readonly string[], flags: Flags, io: Io): Promise<void> {
  const { layout, page } = await findLayout(name);
  refuseFlags(flags, page === undefined ? ['port', 'fields'] : ['fields'], name);
  const all = bytesFor(readInput(words), layout, page, flags);
  const bytes = all.subarray(0, layout.size);
  if (flags.json) {
    io.out(jsonOf({ layout: layout.name, bytes, values: layout.decode(bytes), fields: layout.explain(bytes) }));
  } else io.out(`${printable(layout.dump(bytes))}\n`);
  if (all.length > layout.size) {
    io.err(`not decoded: ${plural(all.length - layout.size, 'byte')} after these ${layout.size}; see --offset\n`);
  }
}

export const decode: Subcommand = async (args, io) => {
  const parser = newParser('diag decode', io)
    .description('Prints each field of some bytes, with its bits, raw value and meaning.')
    .argument('[layout]', "xcvr for a module's memory, another built-in name, or a YAML file")
    .argument('[input...]', 'a file (binary, or a hex dump as pasted), hex, or - for standard input')
    .option('--json', 'print JSON')
    .option('--list', 'list the built-in layouts')
    .option('--offset <bytes>', 'skip this many bytes')
    .option('--number', 'the input is one number, such as a register value, and not bytes in memory order')
    .option('--binary', 'the file is binary, though it looks like text')
    .option('--port <name>', 'which module, in a dump of several')
    .option('--fields', 'with xcvr: also print every field of every page')
    .addHelpText('after', '\nExamples:\n  diag decode xcvr eeprom.txt\n  diag decode mxl862xx-command 01 3412 78563412')
    .parse(args, { from: 'user' });
  const flags = parser.opts<Flags>();
  const [name, ...words] = parser.args;
  if (flags.list) {
    const layouts = ['xcvr', ...builtInNames()];
    io.out(flags.json ? jsonOf({ layouts }) : `${layouts.join('\n')}\n`);
  } else if (name === undefined || words.length === 0) {
    throw new InputError('diag decode needs a layout and its input, as in: diag decode xcvr FILE');
  } else if (name.toLowerCase() === 'xcvr') decodeXcvr(words, flags, io);
  else await decodeLayout(name, words, flags, io);
  return 0;
};
