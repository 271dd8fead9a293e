import { InputError } from '../base/errors.js';
import { clip, oneLine } from '../base/text.js';
import { bytesFor, readInput } from './codec/input.js';
import { jsonOf } from './codec/json.js';
import { blaming, findLayout } from './codec/layouts.js';
import type { Subcommand } from './io.js';
import { newParser } from './parser.js';

function assignmentsIn(words: readonly string[]): Map<string, string> {
  const texts = new Map<string, string>();
  for (const word of words) {
    const equals = word.indexOf('=');
    if (equals < 1) throw new InputError(oneLine(`"${clip(word, 80)}" is not of the form field=value`));
    const path = word.slice(0, equals);
    if (texts.has(path)) throw new InputError(oneLine(`field ${clip(path, 80)} is given twice`));
    texts.set(path, word.slice(equals + 1));
  }
  return texts;
}

export const encode: Subcommand = async (args, io) => {
  const parser = newParser('diag encode', io)
    .description('Prints in hex the bytes that hold these values. Other fields get their defaults.')
    .argument('<layout>', 'a built-in name (diag decode --list) or a YAML file')
    .argument('[field=value...]', 'paths and values as diag decode prints them')
    .option('--from <input>', 'change these bytes (a file, hex or -) instead, keeping all their other bits')
    .option('--number', 'print, and read --from as, one number such as a register value')
    .option('--json', 'print JSON')
    .addHelpText('after', '\nExample:\n  diag encode ipv4 protocol=UDP flags.dont_fragment=true ttl=1')
    .parse(args, { from: 'user' });
  const flags = parser.opts<{ from?: string; number?: boolean; json?: boolean }>();
  const [name = '', ...words] = parser.args;
  if (name.toLowerCase() === 'xcvr') {
    throw new InputError('xcvr is several layouts; encode one page, such as cmis-page10 (diag decode --list)');
  }
  const texts = assignmentsIn(words);
  const { layout, page } = await findLayout(name);
  const base = flags.from === undefined ? undefined : bytesFor(readInput([flags.from]), layout, page, flags);
  const bytes = blaming(name, () => layout.fromText(texts, base));
  const number = flags.number
    ? `0x${layout
        .toNumber(bytes)
        .toString(16)
        .padStart(2 * layout.size, '0')}`
    : undefined;
  if (flags.json) io.out(jsonOf({ layout: layout.name, bytes, number, values: layout.decode(bytes) }));
  else io.out(`${number ?? Buffer.from(bytes).toString('hex')}\n`);
  return 0;
};
