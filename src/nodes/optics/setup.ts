import type { Module, SetupFailure } from '../../readings/module.js';
import type { ModuleUse } from './rule.js';

/** The host lanes of this port that have a data path. */
export function dataPathLanes(
  { dataPathStates: states = [], hostLaneCount }: Module,
  { hostLanes }: ModuleUse,
): number[] {
  return (hostLanes ?? [...states.keys()].slice(0, hostLaneCount)).filter((lane) => states[lane]);
}

export function setupFailure({ setupFailures }: Module, { port }: ModuleUse): SetupFailure | undefined {
  return port && setupFailures && Object.hasOwn(setupFailures, port.name) ? setupFailures[port.name] : undefined;
}

/** The module has not been got to run this port's lanes. */
export function isNotSetUp(module: Module, use: ModuleUse): boolean {
  const stuck = dataPathLanes(module, use).some((lane) => module.dataPathStates?.[lane] !== 'DataPathActivated');
  return stuck || setupFailure(module, use) !== undefined;
}
