import { notApplicable, notOffered, type Reading, read, unreadable, valueIn } from '../../base/reading.js';
import { readDumpBytes } from '../../codec/index.js';
import type { Module } from '../../readings/module.js';
import type { Ran, Runner } from '../../transport/runner.js';
import { evidenceOf, failureOf, parseOutput } from '../parse-output.js';
import { decodeModule, type ModuleImage, type PageAddress, pagesCalledFor, readDump } from '../xcvr/index.js';
import { isNameable, isUnsupported, readSettings, type Settings } from './ethtool.js';
import { type Link, readLinks } from './links.js';

const PAGE_BYTES = 128;
const LOWER_PAGE: PageAddress = { id: 'lower', i2cAddress: 0x50, page: 0, offset: 0 };
/** The errors after which ethtool itself asks whether a module is in the cage. */
const NO_ANSWER = /: (Input\/output error|No such device( or address)?)$/m;
/** bnxt and mlxsw say so in words, when asked for a page. */
const EMPTY_CAGE = /module not inserted|No module present/;
const FAULTY = /module disabled due to current fault|No response from module's EEPROM|access module's EEPROM using I2C/;
const INVALID = /: Invalid argument$/m;

function dump(runner: Runner, name: string, at?: PageAddress): Promise<Ran> {
  const part = at ? ['page', at.page, 'offset', at.offset, 'length', PAGE_BYTES, 'i2c', at.i2cAddress] : [];
  return runner.read({
    id: 'linux.module-memory',
    args: { interface: name, page: at?.page, offset: at?.offset, i2c: at?.i2cAddress },
    argv: ['ethtool', '-m', name, 'hex', 'on', ...part.map(String)],
    sudo: true,
  });
}

/**
 * Adds the pages that the plain dump cannot reach, such as the lanes of a CMIS module. That takes a round trip of
 * its own: choosing a page writes to the module, which is safe only once it has said that it has that page.
 */
async function completed(runner: Runner, name: string, start: ModuleImage, from: Ran): Promise<Reading<Module>> {
  const image = new Map(start);
  const evidence = evidenceOf(from);
  const lacking = pagesCalledFor(image.get('lower') ?? new Uint8Array()).filter(
    ({ id }) => image.get(id)?.length !== PAGE_BYTES,
  );
  let trouble: string | undefined;
  for (const [index, ran] of (await Promise.all(lacking.map((at) => dump(runner, name, at)))).entries()) {
    const page = parseOutput(ran, readDumpBytes);
    evidence.push(...page.evidence);
    if (page.status === 'READ') image.set((lacking[index] as PageAddress).id, page.value.subarray(0, PAGE_BYTES));
    else trouble ??= page.reason;
  }
  const module = decodeModule(image);
  return read(module.partial && trouble ? { ...module, partial: `${module.partial}: ${trouble}` } : module, evidence);
}

/** Few drivers say "empty" in so many words, so the error is weighed against what the ports say. */
function unanswered(ran: Ran, links: readonly Link[], settings: Settings | undefined): Reading<Module> | undefined {
  const evidence = evidenceOf(ran);
  const silent = NO_ANSWER.test(ran.stderr);
  if (EMPTY_CAGE.test(ran.stderr)) return read({ present: false }, evidence);
  const fault = FAULTY.exec(ran.stderr)?.[0];
  if (fault) return read({ present: true, busFault: `the driver says: ${fault}` }, evidence);
  if (isUnsupported(ran)) return notOffered('the driver cannot read modules', evidence);
  if (!settings || links.length === 0 || !(silent || INVALID.test(ran.stderr))) return undefined;
  const seesNoMedium = settings.connector === 'Other' || settings.connector === 'None';
  if (links.some((link) => link.carrier)) {
    // A backplane, or a virtual function whose cage belongs to another machine.
    return seesNoMedium ? notOffered('the link runs without a module that can be read', evidence) : undefined;
  }
  if (!links.some((link) => link.adminUp))
    return notOffered('the port is shut down, and its module is silent', evidence);
  if (settings.downReason?.startsWith('EEPROM issue')) {
    return read({ present: true, busFault: "the port's firmware cannot read its memory" }, evidence);
  }
  // Firmware that gives reasons would have said "No cable".
  return settings.downReason === undefined && (silent || seesNoMedium) ? read({ present: false }, evidence) : undefined;
}

/** The module in the cage that these ports share. Reading its memory is the one thing that always needs root. */
export async function readModule(runner: Runner, ports: readonly string[]): Promise<Reading<Module>> {
  const name = ports.find(isNameable);
  if (name === undefined) return unreadable(`ethtool cannot be asked about an interface named ${ports[0]}`);
  const [links, settingsRead, whole] = await Promise.all([
    readLinks(runner),
    readSettings(runner, name),
    dump(runner, name),
  ]);
  const settings = valueIn(settingsRead);
  if (whole.code !== 0 && settings?.cageless) return notApplicable('the port takes no module', settingsRead.evidence);
  if (whole.code !== 0 && settings?.downReason === 'No cable') return read({ present: false }, settingsRead.evidence);

  // Some drivers give a CMIS module, or any module, only page by page.
  const refused =
    isUnsupported(whole) || (whole.code !== 0 && (INVALID.test(whole.stderr) || NO_ANSWER.test(whole.stderr)));
  const paged = refused ? await dump(runner, name, LOWER_PAGE) : undefined;
  // Where pages cannot be asked for, the plain dump's error stands.
  const unpageable = !paged || paged.problem || paged.stderr.includes('bad command line') || isUnsupported(paged);
  const ran = unpageable ? whole : paged;
  const failure = failureOf(ran);
  if (failure) {
    const sharing = ports.flatMap((port) => valueIn(links)?.get(port) ?? []);
    return unanswered(ran, sharing, settings) ?? failure;
  }
  const image = parseOutput(ran, readDump);
  return image.status === 'READ' ? completed(runner, name, image.value, ran) : image;
}
