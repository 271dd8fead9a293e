import { messageOf } from '../../base/errors.js';
import { notOffered, type Reading, read, unreadable } from '../../base/reading.js';
import type { Port } from '../../readings/layout.js';
import type { HardwarePort, Lane } from '../../readings/port.js';
import type { Ran } from '../../transport/runner.js';
import type { DriverContext } from '../driver.js';
import { failureOf, parseOutput } from '../parse-output.js';
import { type DscRow, parseDsc } from './dsc.js';
import { parsePs, speedMbpsOf } from './ps.js';
import { evidenceFrom, lineFor, runAll, type Shell, sectionsOf, wholeLines } from './shell.js';

/** Only a name of this shape is put into a command. */
const SDK_NAME = /^[a-z][a-z\d]{0,10}\d$/;
/** Echoed before each port's `dsc`, which does not name its port. */
const MARK = 'diag_port ';

const dscCommand = (name: string): string => `phy diag ${name} dsc`;
const nameless = (port: Port): Reading<never> => notOffered(`the SDK's name for ${port.name} is not known`);
const sdkNameOf = ({ sdkName }: Port): string | undefined => (SDK_NAME.test(sdkName ?? '') ? sdkName : undefined);

/** Reads the ASIC's ports and SerDes lanes. */
export class AsicReader {
  constructor(
    private readonly context: DriverContext,
    private readonly shell: Shell,
    private readonly ports: readonly Port[],
  ) {}

  async hardwarePort(port: Port): Promise<Reading<HardwarePort>> {
    const { runner } = this.context;
    const name = port.sdkName;
    if (name === undefined) return nameless(port);
    const table = await runner.once('bcm ps', async () =>
      parseOutput(await runner.read(this.shell.start(['ps'])), parsePs),
    );
    if (table.status !== 'READ') return table;
    const row = table.value.rows.get(name);
    if (!row) return unreadable(`ps has no row for ${name}`, table.evidence);
    const evidence = [
      { command: table.evidence[0]?.command ?? '', text: () => `${table.value.header}\n${row.text}\n` },
    ];
    if (!row.cells) return unreadable(`the row of ps for ${name} is not understood`, evidence);
    const { link, back } = row.cells;
    return read(
      { enabled: link !== '!ena', linkUp: link === 'up', speedMbps: speedMbpsOf(row.cells), loopback: back },
      evidence,
    );
  }

  /** `numbering` says whether the port's lanes are numbered as `dsc` numbers them, within their core. */
  async lane(port: Port, index: number, numbering: 'core' | 'other'): Promise<Reading<Lane>> {
    const name = sdkNameOf(port);
    if (name === undefined) return nameless(port);
    const dump = (await this.dscWith(name)).get(name) ?? nameless(port);
    if (dump.status !== 'READ') return dump;
    const { lanes } = port.iphy;
    const matches =
      numbering === 'core'
        ? dump.value.filter(({ number }) => number === lanes[index])
        : dump.value.filter((_, at) => at === index && dump.value.length === lanes.length);
    const [row] = matches;
    if (!row || matches.length > 1) {
      const shown = dump.value.map(({ number }) => number).join(',');
      return unreadable(`dsc shows lanes ${shown} for ${name}, which has lanes ${lanes.join(',')}`, dump.evidence);
    }
    return read(row.lane, evidenceFrom(dump.evidence[0]?.command ?? '', row.text));
  }

  private dscWith(name: string): Promise<Dumps> {
    const { runner, everything } = this.context;
    if (everything)
      return runner.once('bcm dsc all', () => this.readDsc(this.ports.flatMap((port) => sdkNameOf(port) ?? [])));
    const asked = runner.once('bcm dsc', () => new Map<string, Promise<Dumps>>());
    const dumps = asked.get(name) ?? runner.gather('bcm dsc', name, (names) => this.readDsc(names));
    asked.set(name, dumps);
    return dumps;
  }

  private async readDsc(names: readonly string[]): Promise<Dumps> {
    const alone = names.length === 1;
    const commands = names.map((name) => (alone ? dscCommand(name) : `echo ${MARK}${name}; ${dscCommand(name)}`));
    const outputOf = await runAll(this.context.runner, this.shell, commands);
    const sections = new Map<Ran, Map<string, string>>();
    const dumpOf = (name: string, ran: Ran): Reading<readonly DscRow[]> => {
      const line = lineFor(this.shell, dscCommand(name));
      const failure = failureOf(ran);
      if (failure) return { ...failure, evidence: evidenceFrom(line, ran.stdout + ran.stderr) };
      if (!alone && !sections.has(ran)) sections.set(ran, sectionsOf(ran.stdout, MARK));
      const text = alone ? wholeLines(ran.stdout) : sections.get(ran)?.get(name);
      try {
        return read(parseDsc(text ?? ''), evidenceFrom(line, text ?? ''));
      } catch (error) {
        const raw = evidenceFrom(line, (!alone && text) || ran.stdout + ran.stderr);
        return unreadable(`output of ${dscCommand(name)} not understood: ${messageOf(error)}`, raw);
      }
    };
    return new Map(names.map((name, at) => [name, dumpOf(name, outputOf(at))]));
  }
}

/** By the SDK's name for the port. */
type Dumps = ReadonlyMap<string, Reading<readonly DscRow[]>>;
