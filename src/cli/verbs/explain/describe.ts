import type { Check } from '../../../checks/check.js';
import type { Node } from '../../../checks/node.js';
import type { Host } from '../../../host/host.js';
import type { SettingDefinition } from '../../../host/settings.js';
import type { Explanation } from '../../../report/explanation.js';
import { type Index, relationsOf } from '../../../report/reference-index.js';
import type { Measure } from '../../../schema/measure.js';
import { foldKeys } from '../../../tree/fold.js';
import type { Cmd } from '../../../tree/member.js';
import { childName } from '../../../tree/node.js';
import { limitsInForce, valueInForce } from './limits.js';

interface Taken {
  readonly commands: string[];
  readonly measures: readonly Measure[];
  readonly notes: string[];
}

function measuresOf(check: Check<Node>, value: unknown, node: Node): Measure[] {
  try {
    return [check.judge(value, node)].flat().flatMap(({ measures }) => measures ?? []);
  } catch {
    // Reporting a check that throws is the walk's job; its description still holds.
    return [];
  }
}

/** Takes the check's readings, since each one knows the commands that it came from. */
async function takeReadings(check: Check<Node>, node: Node): Promise<Taken> {
  if (check.onlyWith === 'peer') {
    const note = "It runs only with --peer or the setting peer, and then checks the far end's interface too.";
    return { commands: [], measures: [], notes: [note] };
  }
  const reading = await node.tree.readings.read(check.inputs, node);
  const commands = [...new Set(reading.evidence.map(({ command }) => command))];
  if (reading.status === 'READ') return { commands, measures: measuresOf(check, reading.value, node), notes: [] };
  return { commands, measures: [], notes: [`Its reading is ${reading.status} here: ${reading.reason}`] };
}

export async function explainCheck(check: Check<Node>, node: Node, host: Host, whole: Index): Promise<Explanation> {
  const { commands, measures, notes } = await takeReadings(check, node);
  if (check.symptom) notes.push('It is a symptom: any failure on its port, or among its dependencies, explains it.');
  if (check.standalone) notes.push('Its failure does not bring a link down, so it explains no symptom.');
  const { name, id, description, owner, action } = check;
  return {
    type: 'check',
    name,
    id,
    description,
    path: node.path,
    owner,
    limits: limitsInForce(check.limits, measures, node, host),
    dependencies: node.dependencies,
    ...relationsOf(check, whole),
    action,
    commands,
    notes,
  };
}

/** What a command would send. Nothing reaches the device. */
async function rehearse(cmd: Cmd<Node>, node: Node, host: Host): Promise<string[]> {
  const { log } = host.runner;
  const { dryRun } = log;
  const before = log.commands.length;
  await host.refresh();
  log.dryRun = true;
  try {
    await cmd.run(node, { force: false, dryRun: true, signal: new AbortController().signal });
    return log.commands.slice(before);
  } finally {
    log.dryRun = dryRun;
    if (!dryRun) log.commands.length = before;
    await host.refresh();
  }
}

export async function explainCmd(cmd: Cmd<Node>, node: Node, host: Host): Promise<Explanation> {
  const { name, description, owner, disruptive = false } = cmd;
  return {
    type: 'cmd',
    name,
    description,
    path: node.path,
    owner,
    disruptive,
    limits: limitsInForce(cmd.limits, [], node, host),
    commands: await rehearse(cmd, node, host),
    notes: disruptive ? ['It disturbs traffic, so it asks first. None of these commands was run.'] : [],
  };
}

export async function explainNode(node: Node): Promise<Explanation> {
  await node.morph?.();
  const { holder } = node;
  const checks = holder.allChecks;
  const owners = new Set([...checks, ...holder.cmds].flatMap(({ owner }) => owner ?? []));
  const serves = node.serves?.length ? [`It carries ${foldKeys(node.serves)}.`] : [];
  return {
    type: 'node',
    name: node.label,
    id: node.role,
    description: node.description,
    path: node.path,
    owner: [...owners].join(', ') || undefined,
    children: node.groups
      .filter(({ keys }) => keys?.length !== 0)
      .map(({ kind, keys }) => childName(kind, keys && foldKeys(keys))),
    checks: checks.map(({ name }) => name),
    cmds: holder.cmds.map(({ name }) => name),
    dependencies: node.dependencies,
    notes: [...serves, ...(holder === node ? [] : [`Its members are those of ${holder.path}.`])],
  };
}

export function explainSetting(setting: SettingDefinition, node: Node, host: Host, whole: Index): Explanation {
  const { name, description, atOpen, repeats } = setting;
  const users = whole.checks.filter(({ member }) => member.limits?.includes(name));
  const how = atOpen
    ? `It takes effect when the host is opened: -n ${name}=VALUE.`
    : `Change it with -n ${name}=VALUE, or with set in the browser.`;
  return {
    type: 'setting',
    name,
    description,
    path: node.path,
    ...valueInForce(name, node, host),
    usedBy: [...new Set(users.map(({ member }) => member.id))],
    notes: [`${how}${repeats ? ' It may be given several times.' : ''}`],
  };
}
