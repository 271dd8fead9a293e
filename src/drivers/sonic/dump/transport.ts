import { basename } from 'node:path';
import { globToRegExp } from '../../../base/glob.js';
import { INPUT_LIMITS } from '../../../base/limits.js';
import type { Command } from '../../../transport/command.js';
import { tooLarge } from '../../../transport/options.js';
import { type Output, problemOutput } from '../../../transport/output.js';
import type { Transport } from '../../../transport/transport.js';
import { CONTAINERS_FILE, DUMP_MARK, NAMESPACES_FILE, VERSION_FILE } from '../recorded.js';
import { type DumpContents, databaseFileName, type Held, textFileName } from './contents.js';
import { diskUse, hostFile } from './host.js';

function printed(stdout: string, stderr = ''): Output {
  return { stdout, stderr, code: 0 };
}

/** Without these a dump says nothing of its links or its parts. */
const INDISPENSABLE = /^(APPL|STATE)_DB/;

/** Answers the commands that the driver would send to the switch. */
export class DumpTransport implements Transport {
  constructor(private readonly contents: DumpContents) {}

  async run(commands: readonly Command[]): Promise<Output[]> {
    return commands.map((command) => this.answer(command));
  }

  async close(): Promise<void> {}

  private answer({ argv, secondSample, writes }: Command): Output {
    if (writes) return problemOutput('not_run', 'a dump cannot be changed');
    // The same counters again would pass for a rate of zero.
    if (secondSample) return problemOutput('not_recorded', 'a dump holds one sample of the counters');
    const asic = argv[0] === 'ip' && argv[1] === 'netns' ? argv[3]?.replace('asic', '') : undefined;
    const [program, ...args] = asic === undefined ? argv : argv.slice(4);
    if (program === 'sonic-db-dump') return this.dump(databaseFileName(args[1] ?? '', asic), args[3] ?? '');
    if (program === 'cat' && args[0] === VERSION_FILE) return this.version();
    if (program === 'cat' && args[0] === NAMESPACES_FILE) return this.namespaces();
    if (program === 'cat') {
      const files = args.map((path) => this.file(path));
      return files.find(({ code }) => code !== 0) ?? printed(files.map(({ stdout }) => stdout).join(''));
    }
    if (program === 'grep') return this.file(`log/${basename(args.at(-1) ?? '')}`);
    if (program === 'df') return this.text('dump/df', (df) => diskUse(df, args.slice(1)));
    return problemOutput('not_recorded', `a SONiC dump does not hold the output of ${program}`);
  }

  private file(path: string): Output {
    const [member, convert] = hostFile(path) ?? [path, (text: string): string => text];
    return textFileName(member) ? this.text(member, convert) : problemOutput('not_recorded', `a dump has no ${path}`);
  }

  private text(member: string, convert: (text: string) => string | undefined): Output {
    return this.from(member, this.contents.texts.get(member), (text) => printed(convert(text) ?? ''));
  }

  private from<T>(name: string, file: Held<T> | undefined, print: (content: T) => Output): Output {
    const { damage } = this.contents;
    if (file) return 'content' in file ? print(file.content) : problemOutput('dropped', file.problem);
    return damage
      ? problemOutput('dropped', `${damage}, and ends before ${name}`)
      : problemOutput('not_recorded', `the dump has no ${name}`);
  }

  private dump(fileName: string, pattern: string): Output {
    const matcher = globToRegExp(pattern);
    const { databases, damage } = this.contents;
    if (INDISPENSABLE.test(fileName) && !databases.has(fileName) && !damage) {
      return problemOutput('dropped', `the dump has no ${fileName}`);
    }
    return this.from(fileName, databases.get(fileName), (entries) => {
      const found = [...entries].filter(([key]) => matcher.test(key));
      const size = found.reduce((bytes, [key, json]) => bytes + key.length + json.length, 0);
      if (size > INPUT_LIMITS.commandOutputBytes) return tooLarge(INPUT_LIMITS.commandOutputBytes);
      return printed(`{${found.map(([key, json]) => `"${key}":${json}`).join(',')}}`);
    });
  }

  private version(): Output {
    const { texts, databases, damage } = this.contents;
    const file = texts.get(VERSION_FILE.slice(1));
    const broken = [...databases.values()].flatMap((held) => ('problem' in held ? held.problem : []));
    const lines = [DUMP_MARK, ...(damage ? [damage] : []), ...broken];
    return printed(file && 'content' in file ? file.content : '', `${lines.join('\n')}\n`);
  }

  /** ASICs count from 0, and one whose files are missing still shows as a container or as a backplane neighbour. */
  private namespaces(): Output {
    const { asics, texts, databases } = this.contents;
    const containers = texts.get(CONTAINERS_FILE);
    const mentions = [
      ...(containers && 'content' in containers ? containers.content.matchAll(/ database(\d{1,2})$/gm) : []),
      ...[...databases.values()].flatMap((held) =>
        [...('content' in held && asics.size > 0 ? held.content : [])].flatMap(([key, json]) =>
          key.startsWith('DEVICE_NEIGHBOR|') ? [...json.matchAll(/"name": ?"ASIC(\d{1,2})"/g)] : [],
        ),
      ),
    ];
    const last = mentions.reduce((highest, [, asic]) => Math.max(highest, Number(asic)), Math.max(-1, ...asics));
    return printed(
      JSON.stringify({ INCLUDES: Array.from({ length: last + 1 }, (_, asic) => ({ namespace: `asic${asic}` })) }),
    );
  }
}
