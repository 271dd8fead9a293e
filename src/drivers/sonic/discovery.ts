import { isRecord } from '../../base/collections.js';
import { type Evidence, type Reading, type Unread, unreadable, valueIn } from '../../base/reading.js';
import type { Ran, Runner } from '../../transport/runner.js';
import { evidenceOf, parseOutput } from '../parse-output.js';
import type { Namespace, Rows } from './database.js';
import { text } from './fields.js';
import { NAMESPACES_FILE, VERSION_FILE } from './recorded.js';
import * as tables from './tables.js';

export const METADATA_KEY = 'DEVICE_METADATA|localhost';
const MOST_ASICS = 64;

/** What the first round trip tells. */
export interface Discovery {
  readonly isSonic: boolean;
  readonly hwsku?: string;
  readonly asicVendor?: string;
  /** A virtual switch has no modules, power supplies or fans. */
  readonly virtual: boolean;
  readonly release?: { readonly version: string; readonly evidence: readonly Evidence[] };
  readonly namespaces: readonly Namespace[];
  /** Set for a support dump, with what is wrong with it. */
  readonly dumpDamage?: readonly string[];
  readonly metadata: Reading<Rows>;
  readonly namespacesUnread?: Unread;
}

function parseNamespaces(stdout: string): number[] {
  const { INCLUDES } = JSON.parse(stdout) as { INCLUDES: unknown[] };
  const names = INCLUDES.map((entry) => (isRecord(entry) ? text(entry, 'namespace') : undefined));
  const asics = new Set(names.flatMap((name) => /^asic(\d{1,3})$/.exec(name ?? '')?.[1] ?? []).map(Number));
  if (asics.size > MOST_ASICS) throw new Error(`more than ${MOST_ASICS} ASICs`);
  return [...asics].sort((a, b) => a - b);
}

function readNamespaces(ran: Ran): Pick<Discovery, 'namespaces' | 'namespacesUnread'> {
  if (ran.code === 1 && ran.stderr.includes('No such file')) return { namespaces: [undefined] };
  const asics = parseOutput(ran, parseNamespaces);
  if (asics.status === 'READ' && asics.value.length > 0) return { namespaces: asics.value };
  const namespacesUnread = asics.status === 'UNKNOWN' ? unreadable(`the list of ASICs: ${asics.reason}`) : undefined;
  return { namespaces: [undefined], namespacesUnread };
}

async function ask(runner: Runner): Promise<Discovery> {
  const [versionFile, namespacesFile, metadata] = await Promise.all([
    runner.read({ id: 'sonic.version', argv: ['cat', VERSION_FILE] }),
    runner.read({ id: 'sonic.namespaces', argv: ['cat', NAMESPACES_FILE] }),
    tables.metadata(runner, undefined),
  ]);
  const entry = (key: string): string | undefined =>
    new RegExp(`^${key}: *['"]?([^'"\\s]{1,200})`, 'm').exec(versionFile.stdout)?.[1];
  const version = entry('build_version');
  const row = valueIn(metadata)?.get(METADATA_KEY);
  const dumpDamage = versionFile.dump?.damage;
  const redisFailed = metadata.status === 'UNKNOWN' && metadata.reason.startsWith('sonic-db-dump failed');
  return {
    isSonic: version !== undefined || row !== undefined || dumpDamage !== undefined || redisFailed,
    hwsku: text(row, 'hwsku'),
    asicVendor: entry('asic_type'),
    virtual: entry('asic_type') === 'vs' || text(row, 'platform')?.includes('kvm') === true,
    release: version ? { version, evidence: evidenceOf(versionFile) } : undefined,
    dumpDamage,
    metadata,
    ...readNamespaces(namespacesFile),
  };
}

/** Either the version file or the database is enough to know SONiC by: Redis may be down. */
export function discover(runner: Runner): Promise<Discovery> {
  return runner.once('sonic discovery', () => ask(runner));
}
