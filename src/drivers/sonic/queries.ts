export type Database = 'APPL_DB' | 'ASIC_DB' | 'CONFIG_DB' | 'COUNTERS_DB' | 'STATE_DB';

// Redis patterns have no "or", so one query reads several tables through classes of letters.
// None may match routes, or a table that can hold a secret: a snapshot keeps every answer.

/**
 * Every query of SONiC's databases, by the request's id. `{}` stands for a pattern of port names or of object ids.
 * The reader of support dumps keeps the keys that these match, so a new one is answered from a dump too.
 */
export const QUERIES = {
  /** PORT_TABLE and _GEARBOX_TABLE. */
  'sonic.applied-ports': ['APPL_DB', '[P_][OG][RE][TA]*_TABLE:*'],
  'sonic.configured-ports': ['CONFIG_DB', 'PORT|*'],
  'sonic.port-ids': ['COUNTERS_DB', 'COUNTERS_PORT_NAME_MAP'],
  'sonic.queue-ids': ['COUNTERS_DB', 'COUNTERS_QUEUE_NAME_MAP'],
  /** PSU_INFO, FAN_INFO and TEMPERATURE_INFO. */
  'sonic.chassis-parts': ['STATE_DB', '[PFT][SAE][UNM]*_INFO|*'],
  /** SYSTEM_HEALTH_INFO, VOLTAGE_INFO, CURRENT_INFO, CHASSIS_INFO, LIQUID_COOLING_INFO and PCIE_DEVICES. */
  'sonic.health': ['STATE_DB', '[SVCLP][YOUHIC][SLRAQI]*_[ID][NE][FV][OI]*'],
  'sonic.metadata': ['CONFIG_DB', 'DEVICE_METADATA|*'],
  'sonic.features': ['CONFIG_DB', 'FEATURE|*'],
  'sonic.monitors': ['STATE_DB', 'TRANSCEIVER_DOM_SENSOR|*'],
  /** TRANSCEIVER_DOM_*, _FIRMWARE_INFO, _INFO and _STATUS*. The large VDM tables are left out. */
  'sonic.transceivers': ['STATE_DB', 'TRANSCEIVER_[DFIS]*|{}'],
  /** PORT_TABLE and PORT_OPERR_TABLE. */
  'sonic.port-states': ['STATE_DB', 'PORT_*TABLE|{}'],
  /** DEVICE_NEIGHBOR and PORTCHANNEL_MEMBER. */
  'sonic.cabling-plan': ['CONFIG_DB', '[DP][EO][VR][IT]C*[OE]R|*{}'],
  /** LAG_MEMBER_TABLE and LLDP_ENTRY_TABLE. */
  'sonic.link-partners': ['APPL_DB', 'L[AL][GD]*:{}'],
  /** COUNTERS, RATES and PORT_PHY_ATTR. */
  'sonic.counters': ['COUNTERS_DB', '[CRP][OA][UTR]*:{}'],
  'sonic.asic-ports': ['ASIC_DB', 'ASIC_STATE:SAI_OBJECT_TYPE_PORT:{}'],
  /** INTERFACE, VLAN_SUB_INTERFACE and VLAN_MEMBER. */
  'sonic.port-jobs': ['CONFIG_DB', '[IV][NL][TA][EN]*[ER]|*{}*'],
} as const satisfies Record<string, readonly [Database, string]>;

export type QueryId = keyof typeof QUERIES;

export const isQueryId = (id: string): id is QueryId => Object.hasOwn(QUERIES, id);

/** The database and the Redis pattern of a query, for the ports or objects that `names` matches. */
export function keysOf(id: QueryId, names = '*'): { database: Database; pattern: string } {
  const [database, pattern] = QUERIES[id];
  return { database, pattern: pattern.replace('{}', () => names) };
}
