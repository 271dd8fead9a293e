import { notApplicable, notOffered, type Reading, read, unreadable, valueIn } from '../../base/reading.js';
import type { Counters, Flaps, Pcs, PortState } from '../../readings/port.js';
import type { Sample } from '../../schema/store.js';
import type { Runner } from '../../transport/runner.js';
import { readFecCounters, readFecModes, readSettings, type Settings } from './ethtool.js';
import { loggedFlaps } from './kernel-log.js';
import { type Link, readLink } from './links.js';

export interface Interface {
  readonly name: string;
  readonly physical: boolean;
  /** The layout gave it a cage. */
  readonly caged: boolean;
}

/** A driver turns the carrier off as it loads, and on when the link first comes up. Neither is a flap. */
const CHANGES_AT_START = 2;

function whyUnknown(...readings: readonly (Reading<unknown> | undefined)[]): string | undefined {
  for (const reading of readings) if (reading?.status === 'UNKNOWN') return reading.reason;
  return undefined;
}

function downReasonOf(link: Link, settings: Settings | undefined): string {
  if (link.protoDown) return ['protodown', ...link.protoDownReasons].join(', ');
  if (link.dormant) return 'dormant';
  return link.kind === 'veth' ? 'no carrier, as its peer is shut down' : (settings?.downReason ?? 'no carrier');
}

/** A port with a fixed speed offers only that, and many drivers hide it while the link is down. */
function offeredBy(settings: Settings | undefined): readonly number[] | undefined {
  if (settings?.autoneg) return settings.advertisedMbps ?? settings.supportedMbps;
  return settings?.speedMbps ? undefined : settings?.supportedMbps;
}

function isSpare(link: Link): boolean {
  return !link.carrier && link.rxPackets === 0 && !link.configured && !link.master && !link.alias;
}

export async function readPort(runner: Runner, { name, physical, caged }: Interface): Promise<Reading<PortState>> {
  const [found, settingsRead, fecRead] = await Promise.all([
    readLink(runner, name),
    readSettings(runner, name),
    physical ? readFecModes(runner, name) : undefined,
  ]);
  if (found.status !== 'READ') return found;
  const link = found.value;
  const settings = valueIn(settingsRead);
  const fec = fecRead && valueIn(fecRead);
  const linkUp = link.carrier && !link.dormant && !link.protoDown;
  const downReason = link.adminUp && !linkUp ? downReasonOf(link, settings) : undefined;
  const noModule = !caged || settings?.cageless === true;
  const state: PortState = {
    adminUp: link.adminUp,
    linkUp,
    speedMbps: settings?.speedMbps,
    // A link that is down has no active FEC, and may report its duplex as half.
    fec: (link.carrier ? fec?.active : undefined) ?? fec?.configured,
    halfDuplex: link.carrier ? settings?.halfDuplex : undefined,
    autoneg: settings?.autoneg,
    offeredMbps: offeredBy(settings),
    partnerMbps: settings?.partnerMbps,
    copper: settings?.cageless || /Copper|Twisted/.test(settings?.connector ?? '') || undefined,
    // A switch has all its server ports on a bridge, cabled or not.
    inUse: link.configured || (link.master !== undefined && link.rxPackets !== 0) || undefined,
    mtu: link.mtu,
    description: link.alias,
    lag: link.lag,
    downReason,
    // The firmware's remote fault is filed under link training too; `readPcs` reports that one.
    linkTraining: /^Link training failure(?!, Remote)/.test(downReason ?? '') ? 'failed' : undefined,
    noModule,
    unused: physical && noModule && isSpare(link),
    partial: whyUnknown(settingsRead, fecRead),
  };
  return read(state, [...found.evidence, ...settingsRead.evidence, ...(fecRead?.evidence ?? [])]);
}

/** Linux shows the coding layer only through the reason that a link is down. */
export async function readPcs(runner: Runner, { name, physical }: Interface): Promise<Reading<Pcs>> {
  if (!physical) return notApplicable('a virtual interface has no coding layer');
  const settings = await readSettings(runner, name);
  if (settings.status !== 'READ') return settings;
  const reason = settings.value.downReason ?? '';
  if (reason.endsWith('Remote side is not ready yet')) return read({ remoteFault: true }, settings.evidence);
  if (reason.startsWith('Logical mismatch')) return read({ aligned: false }, settings.evidence);
  return notOffered('the driver reports nothing about the coding layer', settings.evidence);
}

export async function readCounters(
  runner: Runner,
  { name, physical }: Interface,
  sample: Sample,
): Promise<Reading<Counters>> {
  const source = sample === 'second' ? runner.forSecondSample() : runner;
  const [link, fec] = await Promise.all([readLink(source, name), physical ? readFecCounters(source, name) : undefined]);
  if (link.status !== 'READ') return link;
  const { atMs, rxErrors, crcErrors, lengthErrors, overruns, txErrors, carrierChanges } = link.value;
  if (rxErrors === undefined || txErrors === undefined) {
    return unreadable(`ip gave no error counters for ${name}`, link.evidence);
  }
  const counters = {
    atMs,
    rxErrors,
    crcErrors,
    lengthErrors,
    overruns,
    txErrors,
    flaps: carrierChanges,
    ...(fec && valueIn(fec)),
  };
  return read({ ...counters, partial: whyUnknown(fec) }, [...link.evidence, ...(fec?.evidence ?? [])]);
}

export async function readFlaps(runner: Runner, { name, physical }: Interface): Promise<Reading<Flaps>> {
  const link = await readLink(runner, name);
  if (link.status !== 'READ') return link;
  const changes = link.value.carrierChanges;
  if (changes === undefined) return unreadable(`ip gave no count of carrier changes for ${name}`, link.evidence);
  const total = Math.max(0, changes - CHANGES_AT_START);
  return read({ total, ...(total > 0 && physical && (await loggedFlaps(runner, link.value, total))) }, link.evidence);
}
