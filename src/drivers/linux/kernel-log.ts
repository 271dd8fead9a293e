import { addTo } from '../../base/collections.js';
import { type Evidence, notOffered, type Reading, read, valueIn } from '../../base/reading.js';
import { clip } from '../../base/text.js';
import type { Complaint } from '../../readings/box.js';
import type { Flaps } from '../../readings/port.js';
import type { Ran, Runner } from '../../transport/runner.js';
import { failureOf, parseOutput } from '../parse-output.js';
import { KERNEL_STATE, parseKernel } from './host.js';
import { type Link, readLink, readLinks } from './links.js';
import { LINK_DOWN, LINK_UP, MODULE_CHANGED, NIC_MESSAGES, type NicMessage } from './nic-messages.js';

const RECENT_SECONDS = 600;
/** A driver may explain a link's speed just before it announces the link. */
const SAME_EVENT_SECONDS = 5;
/** Every message that matters has one of these words. A snapshot holds only the lines that had one when it was taken. */
const KEYWORDS =
  'link|module|sfp|cable|transceiver|heat|therm|temperat|fan |power|hang|time.?o|timed o|stuck|watchdog|fatal|error|recover|stopped|health|fw |misconfig|downshift';
/** The log is filtered on the host: the rest is large, and none of our business. */
const FILTER = 'log=$("$@") || exit; printf "%s\\n" "$log" | grep -aiE "$0" | tail -n 2000';
const PCI_ADDRESS = /\b[\da-f]{4}:[\da-f]{2}:[\da-f]{2}\.[0-7]\b/;

interface Entry {
  readonly line: string;
  /** Since boot. */
  readonly seconds?: number;
  /** Who speaks: the driver, the bus address and, once there is one, the interface. */
  readonly speaker: readonly string[];
  readonly text: string;
  readonly event?: 'up' | 'down' | 'module';
  readonly message?: NicMessage;
}

const matcher = (pattern: string): RegExp => new RegExp(pattern, 'i');
const MESSAGES = NIC_MESSAGES.map((message) => ({ message, matches: matcher(message.pattern) }));
const EVENTS = [
  ['up', matcher(`(?<!PCI |SATA )${LINK_UP}`)],
  ['down', matcher(`(?<!PCI |SATA )${LINK_DOWN}`)],
  ['module', matcher(MODULE_CHANGED)],
] as const;

function entryOf(line: string): Entry {
  const [, seconds, said = ''] = /^(?:<\d+>)?(?:\[ *(\d+\.\d+)\] ?)?(.*)$/s.exec(clip(line, 1000)) ?? [];
  // Only the first words name the device. The message may mention any other.
  const speaker = said.split(/[ ()[\]]+/, 4).map((word) => word.replace(/:$/, ''));
  return {
    line,
    seconds: seconds === undefined ? undefined : Number(seconds),
    speaker,
    text: clip(said, 200),
    event: EVENTS.find(([, matches]) => matches.test(said))?.[0],
    message: MESSAGES.find(({ matches }) => matches.test(said))?.message,
  };
}

function filtered(runner: Runner, id: string, ...dmesg: string[]): Promise<Ran> {
  return runner.read({ id, argv: ['sh', '-c', FILTER, KEYWORDS, ...dmesg] });
}

/** Tries as the login user. Sent with the structure, it shows in good time whether root is needed. */
export function askForLog(runner: Runner): Promise<Ran> {
  return filtered(runner, 'linux.kernel-log', 'dmesg');
}

/** Root is asked for only where a link that is down makes it worth a line in sudo's log. */
function readLog(runner: Runner): Promise<Reading<readonly Entry[]>> {
  return runner.once('linux kernel log', async () => {
    let [ran, links] = await Promise.all([askForLog(runner), readLinks(runner)]);
    const anyDown = [...(valueIn(links)?.values() ?? [])].some(
      (link) => link.adminUp && !link.carrier && link.busAddress,
    );
    if (ran.code !== 0 && ran.stderr.includes('not permitted') && anyDown)
      ran = await filtered(runner, 'linux.kernel-log-as-root', 'sudo', '-n', 'dmesg');
    const evidence = [{ command: ran.line }];
    if (ran.problem) return failureOf(ran) ?? notOffered(ran.problem.message);
    if (ran.code !== 0)
      return notOffered(
        `the kernel's log cannot be read: ${clip(ran.stderr.trim().split('\n', 1)[0] ?? '', 120)}`,
        evidence,
      );
    return read(ran.stdout.split('\n').filter(Boolean).map(entryOf), evidence);
  });
}

/** An interface may have been renamed, and a name reused, so a bus address decides where a line has one. */
function isAbout({ speaker }: Entry, { name, busAddress }: Link, sharesDevice: boolean): boolean {
  const address = speaker.find((word) => PCI_ADDRESS.test(word));
  if (address === undefined || busAddress === undefined) return speaker.includes(name);
  return address === busAddress && (!sharesDevice || speaker.includes(name));
}

async function entriesAbout(runner: Runner, link: Link): Promise<Reading<readonly Entry[]>> {
  const [log, links] = await Promise.all([readLog(runner), readLinks(runner)]);
  if (log.status !== 'READ') return log;
  const sharesDevice = [...(valueIn(links)?.values() ?? [])].some(
    (other) => other.name !== link.name && other.busAddress === link.busAddress && !other.portName?.includes('vf'),
  );
  const own = log.value.filter((entry) => isAbout(entry, link, sharesDevice));
  return read(own, evidenceOf(log, own));
}

function evidenceOf(log: Reading<unknown>, entries: readonly Entry[]): Evidence[] {
  return log.evidence.map(({ command }) => ({
    command,
    text: () =>
      entries
        .slice(-20)
        .map(({ line }) => line)
        .join('\n'),
  }));
}

/** The last message of each sort that nothing since has overtaken. */
function standing(entries: readonly Entry[], linkUp: boolean): Complaint[] {
  const lastUp = entries.findLastIndex(({ event }) => event === 'up');
  const lastChange = entries.findLastIndex(({ event, message }) => event === 'module' && !message);
  const upAt = entries[lastUp]?.seconds ?? Number.NaN;
  const latest = new Map<NicMessage, Complaint>();
  entries.forEach(({ message, text, seconds = Number.NaN }, at) => {
    if (!message) return;
    const { kind, action } = message;
    const overtaken = at < lastUp && !(upAt - seconds < SAME_EVENT_SECONDS && kind === 'slows');
    // A link that is up has got over whatever stopped it.
    const cleared = {
      refuses: overtaken || linkUp || at < lastChange,
      stops: overtaken || linkUp,
      slows: overtaken,
      past: false,
    };
    if (!cleared[kind])
      latest.set(message, { text: `the kernel logged "${text}"`, action, minor: kind === 'past' || kind === 'slows' });
  });
  return [...latest.values()];
}

export async function readPortComplaints(runner: Runner, name: string): Promise<Reading<readonly Complaint[]>> {
  const link = await readLink(runner, name);
  if (link.status !== 'READ') return link;
  const entries = await entriesAbout(runner, link.value);
  if (entries.status !== 'READ') return entries;
  return read(link.value.adminUp ? standing(entries.value, link.value.carrier) : [], entries.evidence);
}

/** A driver that gives up on a card takes its interface away, so that no port is left to show it. */
export async function readComplaints(runner: Runner): Promise<Reading<readonly Complaint[]>> {
  const [log, links] = await Promise.all([readLog(runner), readLinks(runner)]);
  if (log.status !== 'READ') return log;
  if (links.status !== 'READ') return links;
  const all = [...links.value.values()];
  const byDevice = new Map<string, Entry[]>();
  for (const entry of log.value) {
    const address = entry.speaker.find((word) => PCI_ADDRESS.test(word));
    if (address) addTo(byDevice, address, entry);
  }
  const orphans = [...byDevice].flatMap(([address, entries]) => {
    const owners = all.filter(({ busAddress }) => busAddress === address);
    // A card with several interfaces says some things of itself alone.
    if (owners.length > 1)
      return [
        entries.filter(({ speaker, event }) => event === 'up' || !owners.some(({ name }) => speaker.includes(name))),
      ];
    const named = entries.some(({ speaker }) =>
      all.some(({ name, busAddress }) => !busAddress && speaker.includes(name)),
    );
    return owners.length === 0 && !named
      ? [entries.filter(({ message }) => message?.kind !== 'past' && message?.kind !== 'slows')]
      : [];
  });
  return read(
    orphans.flatMap((entries) => standing(entries, false)),
    evidenceOf(log, orphans.flat()),
  );
}

/** When the link last changed, and how often of late, as far as its driver logs that. */
export async function loggedFlaps(runner: Runner, link: Link, total: number): Promise<Flaps> {
  const [entries, ran] = await Promise.all([entriesAbout(runner, link), runner.read(KERNEL_STATE)]);
  const uptime = valueIn(parseOutput(ran, parseKernel))?.uptimeSeconds;
  const logged = (valueIn(entries) ?? []).filter(
    ({ event, seconds }) => (event === 'up' || event === 'down') && seconds !== undefined,
  );
  const changes = logged.filter(({ event }, at) => event !== logged[at - 1]?.event);
  if (uptime === undefined || changes.length === 0) return {};
  const lastMs = (state: string): number | undefined => {
    const seconds = changes.findLast(({ event }) => event === state)?.seconds;
    return seconds === undefined ? undefined : ran.atMs - (uptime - seconds) * 1000;
  };
  const recent = changes.filter(({ seconds = 0 }) => Math.abs(uptime - seconds) <= RECENT_SECONDS).length;
  return { last10Min: Math.min(total, recent), lastUpMs: lastMs('up'), lastDownMs: lastMs('down') };
}
