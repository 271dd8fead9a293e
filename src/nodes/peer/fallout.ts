import { withRequired } from '../../causes/capability.js';
import type { RootCause } from '../../checks/report.js';
import type { Blame } from '../../checks/root-causes.js';
import type { Finding } from '../../checks/visit.js';
import { moduleState } from '../../readings/module.js';
import { portState } from '../../readings/port.js';
import { AGENT, ARRIVING_LIGHT, FAR_PORT, RECEIVED_LIGHT, SENT_LIGHT } from '../device/capabilities.js';
import type { DeviceNode } from '../device/device-node.js';
import { PortNode } from '../device/port-node.js';
import { DARK_DBM, useOf } from '../optics/rule.js';

// A root cause as the hosts at the other ends of its links see it. These are the edges that lead out of a host.

const FOR_SENDING = withRequired([SENT_LIGHT]);

const takenBy = ({ check, verdict }: Finding) =>
  verdict.status === 'FAIL' ? (verdict.takesAway ?? check.takesAway ?? []) : [];

function needsOf({ check: { requires = [], symptom }, verdict, affects }: Finding): RootCause['needs'] {
  if (requires.includes(ARRIVING_LIGHT) || requires.includes(RECEIVED_LIGHT)) return 'light';
  return affects?.length && (symptom || verdict.candidates) ? 'link' : undefined;
}

/** The readings put the fault on this side of the cable. */
function isOwn(finding: Finding): boolean {
  const { check, verdict } = finding;
  if (verdict.candidates || verdict.host !== undefined || needsOf(finding) === 'light') return false;
  return !check.requires?.includes(FAR_PORT) && (!check.symptom || check.takesAway !== undefined);
}

function isSeenToSend(system: DeviceNode, name: string): boolean {
  const intf = system.tree.wiring.intfNamed(name);
  if (!(intf instanceof PortNode)) return false;
  const module = intf.known(moduleState);
  const lanes = module ? useOf(module, intf.port, intf.known(portState)).lanes : [];
  return lanes.length > 0 && lanes.every(({ txPowerDbm = DARK_DBM }) => txPowerDbm > DARK_DBM);
}

function takesOf({ cause, findings, effects }: Blame, system: DeviceNode): RootCause['takesAway'] {
  const harmful = findings.filter((finding) => isOwn(finding) && !finding.check.standalone);
  if (harmful.length === 0) return undefined;
  const taken = [...harmful, ...effects].flatMap(takenBy);
  const forwarding = taken.includes(AGENT) ? (['forwarding'] as const) : [];
  if (cause.affects.length === 0) return forwarding.length > 0 ? forwarding : undefined;
  // Whatever stops a port may darken its lasers, unless they are seen to be lit.
  const dark = taken.some((one) => FOR_SENDING.has(one)) || !cause.affects.every((name) => isSeenToSend(system, name));
  return [...(dark ? (['light'] as const) : []), 'link', ...forwarding];
}

export function withFallout(blame: Blame, system: DeviceNode): RootCause {
  const takesAway = takesOf(blame, system);
  const needs = blame.cause.host === undefined ? needsOf(blame.findings[0] as Finding) : undefined;
  return { ...blame.cause, ...(takesAway && { takesAway }), ...(needs && { needs }) };
}
