import { notOffered, type Reading, read } from '../../base/reading.js';
import { plural } from '../../base/text.js';
import type { AgentHalf, Sdk } from '../../readings/box.js';
import type { Runner } from '../../transport/runner.js';
import type { WantedService } from '../linux/services.js';
import { evidenceOf, parseOutput } from '../parse-output.js';
import { fboss2, parseModel, tableCommand, thriftErrorOf, wholeTable } from './fboss2.js';
import { number, objects, oneOf } from './json.js';
import { PORTS } from './port.js';

/** The agent is one process, or is split into a software and a hardware half. */
export const SERVICES: readonly WantedService[] = [
  { units: ['wedge_agent', 'fboss_sw_agent'], essential: true },
  { units: ['wedge_agent', 'fboss_hw_agent@0'], essential: true },
  { units: ['qsfp_service'], essential: true },
  { units: ['platform_manager'], essential: false },
  { units: ['sensor_service'], essential: false, critical: true },
  { units: ['fan_service'], essential: false },
];

const BOOT_HISTORY = '/var/facebook/logs/fboss/wedge_agent_boot_history.log';
const READY_STATES = ['CONFIGURED', 'FIB_SYNCED'];
const OTHER_STATES = ['UNINITIALIZED', 'INITIALIZED', 'EXITING', 'ROLLBACK'];

/** No command prints the software switch's state, but it refuses to list ports until it is configured. */
export async function readSwSwitch(runner: Runner): Promise<Reading<AgentHalf>> {
  const [ran, rows] = await Promise.all([runner.read(tableCommand(PORTS)), wholeTable(runner, PORTS)]);
  if (rows.status === 'READ') {
    return read({ ready: true, state: `configured, ${plural(rows.value.byPort.size, 'port')}` }, [
      { command: ran.line },
    ]);
  }
  const error = thriftErrorOf(ran);
  if (error === 'connection refused') return read({ ready: false, state: 'refusing connections' }, rows.evidence);
  if (error?.includes('still initializing')) return read({ ready: false, state: 'starting or exiting' }, rows.evidence);
  return rows;
}

export async function readHwSwitch(runner: Runner): Promise<Reading<AgentHalf>> {
  return parseModel(await runner.read(fboss2({ id: 'fboss.show-hw-agent' }, 'show', 'hw-agent')), (model) => {
    const halves = objects(model, 'hwAgentStatusEntries').map((entry) => ({
      index: number(entry, 'switchIndex'),
      state: oneOf(entry, 'runState', ...READY_STATES, ...OTHER_STATES),
    }));
    if (halves.length === 0) throw new Error('no switch is listed');
    return {
      ready: halves.every(({ state }) => READY_STATES.includes(state)),
      state: halves.map(({ index, state }) => (halves.length > 1 ? `${index}: ${state}` : state)).join(', '),
    };
  });
}

export async function readSdk(runner: Runner): Promise<Reading<Sdk>> {
  const ran = await runner.read({ id: 'fboss.boot-history', argv: ['cat', BOOT_HISTORY] });
  if (ran.code === 1 && ran.stderr.includes('No such file')) {
    return notOffered('this agent keeps no history of its starts', evidenceOf(ran));
  }
  const lastStart = ran.stdout.slice(ran.stdout.lastIndexOf('\n', ran.stdout.length - 2) + 1);
  const sdk = parseOutput({ ...ran, stdout: lastStart }, (line) => {
    const version = /, SDK version: ([^,\n]{1,200}), Agent version: /.exec(line)?.[1];
    if (!version) throw new Error('expected the SDK version of the last start');
    return { version };
  });
  const unstated = sdk.status === 'READ' && sdk.value.version === 'Not found';
  return unstated ? notOffered("the agent's configuration names no SDK version", sdk.evidence) : sdk;
}
