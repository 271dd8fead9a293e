import type { PrbsPoint } from '../../readings/device.js';
import type { Printed } from '../personality.js';
import { moduleLanesOf, moduleSeated, pimReachable, prbsSignals } from '../signals.js';
import type { SimPort, SimSwitch } from '../state.js';
import { agentRefuses, answer, thriftError, usageError } from './answers.js';

/** By fboss2's word for it: the point, and its `PortComponent`. */
const COMPONENTS = new Map<string, readonly [point: PrbsPoint, id: number, name: string]>([
  ['asic', ['asic', 0, 'ASIC']],
  ['xphy_system', ['xphy_sys', 1, 'GB_SYSTEM']],
  ['xphy_line', ['xphy_line', 2, 'GB_LINE']],
  ['transceiver_system', ['module_sys', 3, 'TRANSCEIVER_SYSTEM']],
]);

function unreachable(box: SimSwitch, port: SimPort, point: PrbsPoint): Printed | undefined {
  if (point === 'asic') return box.agentRunning ? undefined : agentRefuses();
  const { gearbox, module } = port;
  if (point === 'module_sys') {
    const readable = moduleSeated(box, module) && !module.i2cStuck && pimReachable(box, module.cage.pim);
    return readable ? undefined : thriftError(`Can't find transceiver ${module?.cage.id}`);
  }
  if (!gearbox) return thriftError("Current platform doesn't support xphy");
  return gearbox.dead || !pimReachable(box, gearbox.wiring.pim) ? thriftError('MDIO access failed') : undefined;
}

function set(port: SimPort, point: PrbsPoint, [pattern, ...roles]: readonly string[]): Printed {
  const on = pattern !== 'off';
  const named = (role: string): boolean => roles.length === 0 || roles.includes(role);
  if (point === 'asic' && !(named('generator') && named('checker'))) {
    return thriftError('Both generator and checker must be specified for PRBS setting');
  }
  const state = { generator: false, checker: false, ...port.prbs.get(point) };
  // A gearbox has one switch for both.
  if (named('generator') || point !== 'module_sys') state.generator = on;
  if (named('checker') || point !== 'module_sys') state.checker = on;
  if (state.generator || state.checker) port.prbs.set(point, state);
  else port.prbs.delete(point);
  return { ...answer('"PRBS State set successfully"'), wrote: true };
}

function laneStats(box: SimSwitch, port: SimPort, point: PrbsPoint): object[] {
  if (!port.prbs.get(point)?.checker) return [];
  const { iphy, xphy } = port.wiring;
  const lanes = { asic: iphy.lanes, xphy_sys: xphy?.sysLanes, xphy_line: xphy?.lineLanes }[point as string];
  const { locked, ber } = prbsSignals(box, port, point);
  return (lanes ?? moduleLanesOf(port)).map((laneId) => ({ laneId, locked, ber, maxBer: ber, numLossOfLock: 0 }));
}

/** `VERB interface PORT prbs COMPONENT state|stats ...`; `words` follow `prbs`. */
export function prbsCommand(box: SimSwitch, verb: string, port: SimPort, words: readonly string[]): Printed {
  const [word = '', object, ...rest] = words;
  const known = COMPONENTS.get(word);
  if (!known) return thriftError(`Unsupported component: ${word}`);
  const [point, component, componentName] = known;
  const refusal = unreachable(box, port, point);
  if (refusal) return refusal;
  const interfaceName = port.wiring.name;
  const entry = (fields: object): Printed =>
    answer(JSON.stringify({ interfaceEntries: [{ componentEntries: [{ interfaceName, component, ...fields }] }] }));

  switch (`${verb} ${object}`) {
    case 'set state':
      return rest.length > 0 ? set(port, point, rest) : usageError(words);
    case 'clear stats':
      return {
        ...answer(`"Cleared PRBS stats on interfaces ${interfaceName}, components ${componentName}"`),
        wrote: true,
      };
    case 'show stats':
      return entry({ prbsStats: { component, laneStats: laneStats(box, port, point) } });
    case 'show state': {
      if (point.startsWith('xphy')) {
        return thriftError(`getInterfacePrbsState not supported on component ${componentName}`);
      }
      const { generator = false, checker = false } = port.prbs.get(point) ?? {};
      return entry({ prbsState: { polynomial: 31, generatorEnabled: generator, checkerEnabled: checker } });
    }
    default:
      return usageError(words);
  }
}
