import { itemsNamed, laneItems, messageItem } from '../../checks/items.js';
import { fail, ok, skip, unexamined, warn } from '../../checks/verdict.js';
import type { Module } from '../../readings/module.js';
import { ASIC_PORT, MODULE_ON, MODULE_PASSING, MODULE_READABLE } from '../device/capabilities.js';
import { lanesText } from '../device/words.js';
import { breakout, moduleType } from './fit.js';
import { temperature, voltage } from './monitors.js';
import { DARK_DBM, lacks, type ModuleRule, unlessAll } from './rule.js';
import { dataPathLanes, setupFailure } from './setup.js';

export const errors: ModuleRule = {
  id: 'qsfp.errors',
  description: "The switch's own daemon holds no error for the module.",
  action: 'Clear what the error names, and reseat the module. If it comes back, replace the module.',
  requires: [MODULE_READABLE],
  takesAway: [MODULE_PASSING],
  needsSwitch: true,
  judge(module) {
    if (!module.errors) return unexamined('the network OS gives no errors for the module');
    return module.errors.length > 0
      ? fail(`the module reports: ${module.errors.join('; ')}`, { items: module.errors.map(messageItem) })
      : ok('no errors');
  },
};

export const checksum: ModuleRule = {
  id: 'qsfp.checksum',
  description: "The checksums of the module's memory match.",
  action: 'Reseat the module and read it again. If the checksum is still wrong, replace it.',
  requires: [MODULE_READABLE],
  standalone: true,
  judge(module) {
    if (!module.badChecksums) return lacks(module, 'its checksums here');
    const bad = module.badChecksums;
    return bad.length > 0
      ? fail(`wrong checksum: ${bad.join(', ')}`, { items: itemsNamed(bad) })
      : ok('the checksums match');
  },
};

const LEAVE_LOW_POWER =
  'Take the module out of low-power mode. If it will not leave it, check that the cage can power its class.';

/** All lasers do not fail at once. */
function looksAsleep({ lowPower, moduleState, medium, powerClass, lanes = [] }: Module): boolean {
  if (lowPower !== undefined || moduleState !== undefined || medium !== 'optical' || powerClass === 1) return false;
  const idle = lanes.every(
    ({ txBiasMa, txPowerDbm = DARK_DBM, txDisabled, txFault }) =>
      txBiasMa === 0 && txPowerDbm <= DARK_DBM && !txDisabled && !txFault,
  );
  return lanes.length > 1 && idle;
}

export const powerMode: ModuleRule = {
  id: 'qsfp.power_mode',
  failsWhenIdle: true,
  description: 'The module is powered up and ready.',
  action: LEAVE_LOW_POWER,
  requires: [MODULE_READABLE],
  explainedBy: [temperature, voltage],
  takesAway: [MODULE_ON],
  judge(module, { linkUp }) {
    const { lowPower, moduleState, powerClass, faultCause } = module;
    const replace = { action: 'Reseat the module. If it does not become ready, replace it.' };
    if (moduleState === 'ModuleFault')
      return fail(`the module is in its fault state${faultCause ? `: ${faultCause}` : ''}`, replace);
    if (lowPower) {
      const setup = Object.values(module.setupFailures ?? {}).find(({ action }) => action);
      const summary = `held in low-power mode${powerClass ? `, and it is of power class ${powerClass}` : ''}`;
      return setup
        ? fail(`${summary}; ${setup.text}`, { action: `${setup.action} Or: ${LEAVE_LOW_POWER}` })
        : fail(summary);
    }
    if (moduleState !== undefined && moduleState !== 'ModuleReady' && module.medium !== 'copper') {
      return fail(`its state is ${moduleState}, not ModuleReady`, moduleState === 'ModuleLowPwr' ? undefined : replace);
    }
    if (!linkUp && looksAsleep(module)) {
      return fail('every laser is off, as in low-power mode; the power mode itself is not reported here', {
        action:
          'Turn low-power mode off (SONiC: sfputil lpmode off PORT). If it is off already, clear Tx disable; only then swap the module.',
      });
    }
    if (lowPower !== undefined || moduleState !== undefined) return ok('powered up');
    return module.medium === 'copper' ? skip('the cable needs no power') : lacks(module, 'its power mode');
  },
};

export const dataPath: ModuleRule = {
  id: 'qsfp.datapath',
  failsWhenIdle: true,
  description: "The CMIS data path of this port's lanes is activated.",
  action: 'Shut the port and enable it again, so that the data path is set up afresh. If it sticks, reseat the module.',
  requires: [MODULE_ON, ASIC_PORT],
  explainedBy: [moduleType, breakout],
  takesAway: [MODULE_PASSING],
  perPort: true,
  judge(module, use) {
    const states = module.dataPathStates ?? [];
    const lanes = dataPathLanes(module, use);
    const failure = setupFailure(module, use);
    const stuck = lanes.filter((lane) => states[lane] !== 'DataPathActivated');
    if (stuck.length > 0) {
      const stuckIn = [...new Set(stuck.map((lane) => states[lane]))].join(', ');
      const where = lanesText(stuck.map((lane) => lane + 1));
      return fail(`the data path is in ${stuckIn} on host ${where}${failure ? `; ${failure.text}` : ''}`, {
        action: failure?.action,
        items: laneItems(stuck.map((lane) => lane + 1)),
      });
    }
    if (failure)
      return use.linkUp
        ? warn(`${failure.text}, though the link is up`)
        : fail(failure.text, { action: failure.action });
    if (lanes.length > 0) return ok('the data path is activated', unlessAll(lanes, use.hostLanes));
    if (module.spec !== 'CMIS') return skip('only CMIS modules have a data path');
    return module.medium === 'copper' && !module.partial
      ? skip('the cable has no data path')
      : lacks(module, 'a data path');
  },
};
