import { modulePage } from '../module-memory.js';
import { failed, type Printed, printed } from '../personality.js';
import { moduleSeated, pimReachable } from '../signals.js';
import type { SimModule, SimSwitch } from '../state.js';
import { moduleDetails } from './module-details.js';

const EX_USAGE = 64;
const VALUE_FLAGS = ['--offset', '--length', '--page'];

/** Rows of 16 bytes after their address, with a gap after the eighth. */
function hexRows(digits: string, offset: number): string {
  const cells = digits.replace(/../g, '$& ');
  let rows = '';
  for (let at = 0; at < cells.length; at += 48) {
    const address = (offset + at / 3).toString(16).padStart(4, '0');
    const second = cells.slice(at + 24, at + 48);
    rows += `${address}: ${cells.slice(at, at + 24)}${second && ' '}${second}\n`;
  }
  return rows;
}

/** Like the real tool, it stops at the first module that cannot be read, and still exits 0. */
function readRegisters(box: SimSwitch, modules: readonly SimModule[], flags: ReadonlyMap<string, number>): Printed {
  const [offset = -1, length = 1, pageNumber = 0] = VALUE_FLAGS.map((flag) => flags.get(flag));
  if (!(offset >= 0 && offset < 256 && length >= 1 && length <= 128)) {
    return failed('Fail to read register. Specify --offset, and a --length between 1 to 128', 70);
  }
  let stdout = 'qsfp_service is running\n';
  let last = { digits: '', rows: '' };
  for (const module of modules.toSorted((a, b) => a.cage.id - b.cage.id)) {
    const { id, pim } = module.cage;
    stdout += `Port Id : ${id + 1}\n`;
    if (!moduleSeated(box, module) || module.i2cStuck || !pimReachable(box, pim)) {
      return failed(`QSFP ${id + 1}: fail to read module`, 0, stdout);
    }
    const page = modulePage(box, module, offset < 128 ? 'lower' : pageNumber);
    const digits = page.toString('hex', offset % 128, (offset % 128) + length);
    if (digits !== last.digits) last = { digits, rows: hexRows(digits, offset) };
    stdout += last.rows;
  }
  return printed(stdout);
}

/** qsfp_service keeps its last copy of a module that has stopped answering, and does not mark it. */
function details(box: SimSwitch, modules: readonly SimModule[]): Printed {
  const [weekday, day, month, year, clock] = new Date(box.now()).toUTCString().split(/,? /);
  const time = `${weekday} ${month} ${day} ${clock} ${year}`;
  let [stdout, stderr] = ['', ''];
  for (const module of modules) {
    const number = module.cage.id + 1;
    if (moduleSeated(box, module)) stdout += moduleDetails(box, module, time);
    else stderr += `Management Interface cannot be inferred. Port ${number} may not be present.\n`;
  }
  return { stdout, stderr, code: 0 };
}

/** `wedge_qsfp_util [MODULE...] [--read-reg --offset N --length N [--page N]]`. */
export function wedgeQsfpUtil(args: readonly string[], box: SimSwitch): Printed {
  const flags = new Map<string, number>();
  const named: SimModule[] = [];
  for (let index = 0; index < args.length; index++) {
    const word = args[index] ?? '';
    if (VALUE_FLAGS.includes(word)) flags.set(word, Number(args[++index]));
    else if (word === '--read-reg') flags.set(word, 1);
    else if (word.startsWith('-')) return failed(`ERROR: unknown command line flag '${word.replace(/^-+/, '')}'`);
    else {
      const module = box.modules.get(Number(word) - 1) ?? box.ports.get(word)?.module;
      if (!module) return failed(`error: invalid port name/number "${word}"`, EX_USAGE);
      named.push(module);
    }
  }
  const modules = named.length > 0 ? named : [...box.modules.values()].sort((a, b) => a.cage.id - b.cage.id);
  return flags.has('--read-reg') ? readRegisters(box, modules, flags) : details(box, modules);
}
