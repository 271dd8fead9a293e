import { notOffered, type Reading, read, type Unread, unreadable } from '../../base/reading.js';
import type { Port } from '../../readings/layout.js';
import type { HardwarePort, Lane } from '../../readings/port.js';
import type { DriverContext } from '../driver.js';
import { parseOutput } from '../parse-output.js';
import { type DscRow, parseDsc } from './dsc.js';
import { parseNetifs } from './knet.js';
import { parsePs, speedMbpsOf } from './ps.js';
import { evidenceFrom, readSections, type Shell, type TableId, tableCommand } from './shell.js';

/** By the SDK's name for the port. */
type Dumps = ReadonlyMap<string, Reading<readonly DscRow[]>>;

/** Only a name of this shape is put into a command. */
const SDK_NAME = /^[a-z][a-z\d]{0,10}\d$/;
/** Echoed before each port's `dsc`, which does not name its port. */
const MARK = 'diag_port ';

const nameless = (port: Port): Unread => notOffered(`the SDK's name for ${port.name} is not known`);

/** Reads the ASIC's ports and SerDes lanes. */
export class AsicReader {
  /** With `platform`, ports have the SDK's names and lane numbers. With `sonic` they have neither. */
  constructor(
    private readonly context: DriverContext,
    private readonly shell: Shell,
    private readonly ports: readonly Port[],
    private readonly naming: 'platform' | 'sonic',
  ) {}

  async hardwarePort(port: Port): Promise<Reading<HardwarePort>> {
    const ps = this.table('bcm.ports', parsePs);
    const name = this.naming === 'sonic' ? await this.nameInKnet(port) : (port.sdkName ?? nameless(port));
    if (typeof name !== 'string') return name;
    const table = await ps;
    if (table.status !== 'READ') return table;
    const row = table.value.rows.get(name);
    if (!row) return unreadable(`ps has no row for ${name}`, table.evidence);
    const evidence = evidenceFrom(table.evidence[0]?.command ?? '', `${table.value.header}\n${row.text}\n`);
    if (!row.cells) return unreadable(`the row of ps for ${name} is not understood`, evidence);
    const { link, back } = row.cells;
    const speedMbps = speedMbpsOf(row.cells);
    return read({ enabled: link !== '!ena', linkUp: link === 'up', speedMbps, loopback: back }, evidence);
  }

  async lane(port: Port, index: number): Promise<Reading<Lane>> {
    const name = this.naming === 'sonic' ? await this.nameInKnet(port) : (port.sdkName ?? nameless(port));
    if (typeof name !== 'string') return name;
    const dump = (await this.dscWith(name)).get(name) ?? nameless(port);
    if (dump.status !== 'READ') return dump;
    const { lanes } = port.iphy;
    const matches =
      this.naming === 'platform'
        ? dump.value.filter(({ number }) => number === lanes[index])
        : dump.value.filter((_, at) => at === index && dump.value.length === lanes.length);
    const [row] = matches;
    if (!row || matches.length > 1) {
      const shown = dump.value.map(({ number }) => number).join(',');
      return unreadable(`dsc shows lanes ${shown} for ${name}, which has lanes ${lanes.join(',')}`, dump.evidence);
    }
    return read(row.lane, evidenceFrom(dump.evidence[0]?.command ?? '', row.text));
  }

  private table<T>(id: TableId, parse: (output: string) => T): Promise<Reading<T>> {
    const { runner } = this.context;
    return runner.once(id, async () => parseOutput(await runner.read(tableCommand(this.shell, id)), parse));
  }

  private async nameInKnet(port: Port): Promise<string | Unread> {
    const netifs = await this.table('bcm.netifs', parseNetifs);
    if (netifs.status !== 'READ') return netifs;
    return netifs.value.get(port.name) ?? unreadable(`knet netif show does not list ${port.name}`, netifs.evidence);
  }

  private dscWith(name: string): Promise<Dumps> {
    const { runner, everything } = this.context;
    if (everything) {
      return runner.once('bcm dsc all', async () => {
        const named = this.ports.map((port) => (this.naming === 'sonic' ? this.nameInKnet(port) : port.sdkName));
        return this.readDsc((await Promise.all(named)).filter((found) => typeof found === 'string'));
      });
    }
    const asked = runner.once('bcm dsc', () => new Map<string, Promise<Dumps>>());
    const dumps = asked.get(name) ?? runner.gather('bcm dsc', name, (names) => this.readDsc(names));
    asked.set(name, dumps);
    return dumps;
  }

  private readDsc(wanted: readonly string[]): Promise<Dumps> {
    const names = wanted.filter((name) => SDK_NAME.test(name));
    const alone = names.length === 1;
    const sections = names.map((name) => {
      const command = `phy diag ${name} dsc`;
      return { key: name, target: name, command, ...(!alone && { name, sent: `echo ${MARK}${name}; ${command}` }) };
    });
    return readSections(this.context.runner, this.shell, 'bcm.serdes', MARK, sections, parseDsc);
  }
}
