import { type Reading, unreadable, valueIn } from '../../base/reading.js';
import type { Fec, Port } from '../../readings/layout.js';
import type { Lldp, PortState } from '../../readings/port.js';
import { interpret } from './database.js';
import { badField, finite, flag, type Row, text } from './fields.js';
import { type PortTables, portTables } from './port-tables.js';
import type { SonicSwitch } from './structure.js';

const FEC_MODES: readonly string[] = ['none', 'fc', 'rs', 'auto'] satisfies Fec[];
const TRAINING_FAILURES = ['not_trained', 'frame_lock', 'snr_low', 'timeout'];
/** The ASIC's other words for a link that is not up. */
const NOT_UP = ['down', 'testing', 'not present'];
const MAC_ADDRESS_SUBTYPE = '3';

export function linkUpIn(applied: Row | undefined, field = 'oper_status'): boolean | undefined {
  const status = text(applied, field);
  if (status !== undefined && status !== 'up' && !NOT_UP.includes(status)) throw badField(field, status);
  return status === undefined ? undefined : status === 'up';
}

/** A copper socket is listed among the modules, with no memory behind it. */
export function isRj45(tables: PortTables, port: Port): boolean {
  return text(valueIn(tables.transceivers)?.get(`TRANSCEIVER_INFO|${port.name}`), 'type') === 'RJ45';
}

function trainingOf(state: Row | undefined): PortState['linkTraining'] {
  const status = text(state, 'link_training_status') ?? '';
  if (status === 'off' || status === 'trained') return status;
  return TRAINING_FAILURES.includes(status) ? 'failed' : undefined;
}

function stateOf(box: SonicSwitch, port: Port, tables: PortTables): PortState {
  const { name } = port;
  const applied = valueIn(tables.applied)?.get(`PORT_TABLE:${name}`);
  const configured = valueIn(tables.configured)?.get(`PORT|${name}`);
  const state = valueIn(tables.states)?.get(`PORT_TABLE|${name}`);
  const neighbour = valueIn(tables.plan)?.get(`DEVICE_NEIGHBOR|${name}`);
  const holder = (field: string): Row | undefined => (text(applied, field) === undefined ? configured : applied);

  const linkUp = linkUpIn(applied);
  // SONiC shuts down a port that has no admin_status, so one that is up without it has lost a field.
  const adminUp = flag(holder('admin_status'), 'admin_status') ?? linkUp === true;
  const fec = text(holder('fec'), 'fec');
  const description = text(holder('description'), 'description');
  const lag = tables.lagOf.get(name);
  const expectedHost = text(neighbour, 'name');
  return {
    adminUp,
    linkUp,
    // The negotiated speed stays in STATE_DB after the link has gone.
    speedMbps: (linkUp && finite(state, 'speed')) || finite(holder('speed'), 'speed'),
    fec: FEC_MODES.includes(fec ?? '') ? (fec as Fec) : undefined,
    autoneg: flag(holder('autoneg'), 'autoneg'),
    mtu: finite(holder('mtu'), 'mtu'),
    // An unused port is described by its own name or alias.
    description: description === name || port.aliases?.includes(description ?? '') ? undefined : description,
    lag: lag
      ? { name: lag, active: flag(valueIn(tables.partners)?.get(`LAG_MEMBER_TABLE:${lag}:${name}`), 'status') }
      : undefined,
    expectedNeighbour: expectedHost ? { host: expectedHost, port: text(neighbour, 'port') } : undefined,
    linkTraining: trainingOf(state),
    partial: tables.states.status === 'UNKNOWN' ? tables.states.reason : tables.unvouched,
    noModule: !port.module || box.discovery.virtual || isRj45(tables, port) || undefined,
  };
}

export async function readPort(box: SonicSwitch, port: Port): Promise<Reading<PortState>> {
  const tables = await portTables(box, port);
  const { applied, configured, states, plan, partners } = tables;
  if (tables.asicStale) return tables.asicStale;
  if (applied.status !== 'READ') return unreadable(applied.reason, applied.evidence);
  const { name } = port;
  const lag = tables.lagOf.get(name);
  const evidence = [
    applied.value.evidence(`PORT_TABLE:${name}`),
    valueIn(states)?.evidence(`PORT_TABLE|${name}`),
    valueIn(plan)?.evidence(`DEVICE_NEIGHBOR|${name}`, `PORTCHANNEL_MEMBER|${lag}|${name}`),
    lag === undefined ? undefined : valueIn(partners)?.evidence(`LAG_MEMBER_TABLE:${lag}:${name}`),
  ].filter((item) => item !== undefined);
  if (!applied.value.get(`PORT_TABLE:${name}`) && !valueIn(configured)?.get(`PORT|${name}`)) {
    return unreadable(`SONiC's databases no longer list ${name}`, evidence);
  }
  const reading = interpret(evidence, () => stateOf(box, port, tables));
  // The plan says what is expected of a port. Without it, only a described, enabled port that is down is certain.
  const certain =
    reading.status !== 'READ' || (reading.value.adminUp && reading.value.linkUp === false && reading.value.description);
  return plan.status === 'UNKNOWN' && !certain ? plan : reading;
}

export async function readLldp(box: SonicSwitch, port: Port): Promise<Reading<Lldp>> {
  const { partners } = await portTables(box, port);
  if (partners.status !== 'READ') return partners;
  const key = `LLDP_ENTRY_TABLE:${port.name}`;
  const row = partners.value.get(key);
  return interpret([partners.value.evidence(key)], () => {
    const host = text(row, 'lldp_rem_sys_name') ?? text(row, 'lldp_rem_chassis_id');
    // Servers send their MAC address as the port's id, and its name as the description.
    const byAddress = text(row, 'lldp_rem_port_id_subtype') === MAC_ADDRESS_SUBTYPE;
    const farPort = (byAddress ? text(row, 'lldp_rem_port_desc') : undefined) ?? text(row, 'lldp_rem_port_id');
    return host ? { neighbour: { host, port: farPort } } : {};
  });
}
