import { globToRegExp } from '../../../base/glob.js';
import { INPUT_LIMITS } from '../../../base/limits.js';
import type { Command } from '../../../transport/command.js';
import { isPackId } from '../../../transport/key.js';
import { tooLarge } from '../../../transport/options.js';
import { type Output, problemOutput } from '../../../transport/output.js';
import type { Identity } from '../../../transport/request.js';
import type { Transport } from '../../../transport/transport.js';
import { isQueryId, keysOf } from '../queries.js';
import {
  broadcomFiles,
  CONTAINERS_FILE,
  linkLogName,
  MODULE_MEMORY_FILE,
  NAMESPACES_FILE,
  VERSION_FILE,
} from '../recorded.js';
import { type DumpContents, databaseFileName, type Held, type HeldDatabase, textFileName } from './contents.js';
import { diskUse, hostFile } from './host.js';
import { packWants } from './pack-commands.js';

function printed(stdout: string): Output {
  return { stdout, stderr: '', code: 0 };
}

/** Without these a dump says nothing of its links or its parts. */
const INDISPENSABLE = /^(APPL|STATE)_DB/;

/** The files that answer a request, by its id, under their names on a live switch or in a dump. */
function filesFor({ id, args }: Identity, asic: number | undefined): readonly string[] | undefined {
  switch (id) {
    case 'sonic.version':
      return [VERSION_FILE];
    case 'sonic.namespaces':
      return [NAMESPACES_FILE];
    case 'sonic.containers':
      return [CONTAINERS_FILE];
    case 'sonic.module-memory':
      return [MODULE_MEMORY_FILE];
    case 'sonic.sdk-ports':
      return broadcomFiles(asic);
    case 'sonic.link-log':
      return [`log/${linkLogName(asic)}`];
    case 'linux.kernel':
      return ['/proc/sys/kernel/osrelease', '/proc/sys/kernel/tainted', '/proc/uptime'];
    case 'linux.memory-and-load':
      return ['/proc/meminfo', '/proc/loadavg', '/sys/devices/system/cpu/online'];
    case 'linux.carrier':
      return [`/sys/class/net/${args?.interface}/carrier`];
    default:
      return undefined;
  }
}

function matching({ entries }: HeldDatabase, pattern: string): Output {
  const matcher = globToRegExp(pattern);
  const found = [...entries].filter(([key]) => matcher.test(key));
  const size = found.reduce((bytes, [key, json]) => bytes + key.length + json.length, 0);
  if (size > INPUT_LIMITS.commandOutputBytes) return tooLarge(INPUT_LIMITS.commandOutputBytes);
  return printed(`{${found.map(([key, json]) => `"${key}":${json}`).join(',')}}`);
}

/** Answers the driver's requests by their ids and arguments, as the switch would have. */
export class DumpTransport implements Transport {
  private readonly dump: Output['dump'];

  constructor(private readonly contents: DumpContents) {
    const broken = [...contents.databases.values()].flatMap((held) => ('problem' in held ? held.problem : []));
    this.dump = { damage: [...(contents.damage ? [contents.damage] : []), ...broken] };
  }

  async run(commands: readonly Command[]): Promise<Output[]> {
    return commands.map((command) => ({ ...this.answer(command), dump: this.dump }));
  }

  async close(): Promise<void> {}

  private answer(command: Command): Output {
    const { id, args, secondSample, writes } = command;
    if (writes) return problemOutput('not_run', 'a dump cannot be changed');
    // The same counters again would pass for a rate of zero.
    if (secondSample) return problemOutput('not_recorded', 'a dump holds one sample of the counters');
    const asic = args?.asic === undefined ? undefined : Number(args.asic);
    if (isQueryId(id)) {
      const { database, pattern } = keysOf(id, args?.names?.toString());
      return this.database(databaseFileName(database, asic), (held) => matching(held, pattern));
    }
    if (id === 'linux.disk-use') return this.diskUse([args?.folders ?? []].flat().map(String));
    const files = filesFor(command, asic);
    if (files) return this.files(files);
    const answer = isPackId(id) ? this.forPack(command) : undefined;
    return answer ?? problemOutput('not_recorded', `a SONiC dump does not hold the output of ${command.argv[0]}`);
  }

  private forPack(command: Command): Output | undefined {
    const wanted = packWants(command);
    if (!wanted) return undefined;
    if ('files' in wanted) return this.files(wanted.files);
    if ('folders' in wanted) return this.diskUse(wanted.folders);
    const { database, asic, pattern } = wanted;
    return this.database(databaseFileName(database, asic), (held) =>
      held.skipped.mayMatch(pattern)
        ? problemOutput('not_recorded', `diag reads only the hardware tables of a dump's ${database}`)
        : matching(held, pattern),
    );
  }

  private files(paths: readonly string[]): Output {
    const files = paths.map((path) => this.file(path));
    return files.find(({ problem }) => problem) ?? printed(files.map(({ stdout }) => stdout).join(''));
  }

  private file(path: string): Output {
    if (path === NAMESPACES_FILE) return this.namespaces();
    const [member, convert] = hostFile(path) ?? [path.replace(/^\//, ''), (text: string): string => text];
    return textFileName(member) ? this.text(member, convert) : problemOutput('not_recorded', `a dump has no ${path}`);
  }

  private diskUse(folders: readonly string[]): Output {
    return this.text('dump/df', (df) => diskUse(df, folders));
  }

  private text(member: string, convert: (text: string) => string | undefined): Output {
    return this.from(member, this.contents.texts.get(member), (text) => printed(convert(text) ?? ''));
  }

  private database(fileName: string, print: (held: HeldDatabase) => Output): Output {
    const { databases, damage } = this.contents;
    if (INDISPENSABLE.test(fileName) && !databases.has(fileName) && !damage) {
      return problemOutput('damaged', `the dump has no ${fileName}`);
    }
    return this.from(fileName, databases.get(fileName), print);
  }

  private from<T>(name: string, file: Held<T> | undefined, print: (content: T) => Output): Output {
    const { damage } = this.contents;
    if (file) return 'content' in file ? print(file.content) : problemOutput('damaged', file.problem);
    return damage
      ? problemOutput('damaged', `${damage}, and ends before ${name}`)
      : problemOutput('not_recorded', `the dump has no ${name}`);
  }

  /** ASICs count from 0, and one whose files are missing still shows as a container or as a backplane neighbour. */
  private namespaces(): Output {
    const { asics, texts, databases } = this.contents;
    const containers = texts.get(CONTAINERS_FILE);
    const mentions = [
      ...(containers && 'content' in containers ? containers.content.matchAll(/ database(\d{1,2})$/gm) : []),
      ...[...databases.values()].flatMap((held) =>
        [...('content' in held && asics.size > 0 ? held.content.entries : [])].flatMap(([key, json]) =>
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
