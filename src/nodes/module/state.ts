import { fail, ok, skip } from '../../checks/check.js';
import type { Application } from '../../readings/module.js';
import { MODULE_OFF, MODULE_UNREAD } from '../causal-order.js';
import { lanesText, speedText } from '../words.js';
import { lacks, type ModuleRule } from './rule.js';

export const errors: ModuleRule = {
  name: 'errors',
  description: "The switch's own daemon holds no error for the module.",
  action: 'Clear what the error names, and reseat the module. If it comes back, replace the module.',
  explainedBy: MODULE_UNREAD,
  judge(module) {
    if (!module.errors) return skip("this platform's daemon keeps no errors for a module");
    return module.errors.length > 0 ? fail(`the module reports: ${module.errors.join('; ')}`) : ok('no errors');
  },
};

export const checksum: ModuleRule = {
  name: 'checksum',
  description: "The checksums of the module's memory match.",
  action: 'Reseat the module and read it again. If the checksum is still wrong, replace it.',
  explainedBy: MODULE_UNREAD,
  standalone: true,
  judge(module) {
    if (!module.badChecksums) return lacks(module, 'its checksums here');
    const bad = module.badChecksums;
    return bad.length > 0 ? fail(`wrong checksum: ${bad.join(', ')}`) : ok('the checksums match');
  },
};

export const powerMode: ModuleRule = {
  name: 'power_mode',
  description: 'The module is powered up and ready.',
  action: 'Take the module out of low-power mode. If it will not leave it, check that the cage can power its class.',
  explainedBy: [...MODULE_UNREAD, 'qsfp.temperature', 'qsfp.voltage'],
  judge(module) {
    const { lowPower, moduleState, powerClass } = module;
    const replace = { action: 'Reseat the module. If it does not become ready, replace it.' };
    if (moduleState === 'ModuleFault') return fail('the module is in its fault state', replace);
    if (lowPower) return fail(`held in low-power mode${powerClass ? `, and it is of power class ${powerClass}` : ''}`);
    if (moduleState !== undefined && moduleState !== 'ModuleReady' && module.medium !== 'copper') {
      return fail(`its state is ${moduleState}, not ModuleReady`, moduleState === 'ModuleLowPwr' ? undefined : replace);
    }
    return lowPower === undefined && moduleState === undefined ? lacks(module, 'its power mode') : ok('powered up');
  },
};

/** The same speed, or the same rate on each lane, as when 100G over four lanes is split into four times 25G. */
function carries({ speedMbps = 0, hostLanes }: Application, portMbps: number, lanes: number, copper: boolean): boolean {
  if (speedMbps === portMbps || (copper && speedMbps > portMbps)) return true;
  return hostLanes !== undefined && lanes > 0 && speedMbps / hostLanes === portMbps / lanes;
}

export const moduleType: ModuleRule = {
  name: 'type',
  description: "The module advertises the port's speed.",
  action: "Fit a module for the port's speed, or set the port to one that this module can run.",
  explainedBy: MODULE_UNREAD,
  perPort: true,
  judge(module, { speedMbps, lanes = [], linkUp }) {
    const offered = module.applications ?? [];
    if (offered.length === 0) return lacks(module, 'what it can run');
    if (!speedMbps) return skip('there is no port speed to compare with');
    const match = offered.find((mode) => carries(mode, speedMbps, lanes.length, module.medium === 'copper'));
    if (match) return ok(`it runs ${speedText(speedMbps)} as ${match.name}`);
    const names = [...new Set(offered.map(({ name }) => name))].join(', ');
    if (linkUp) return ok(`the link runs at ${speedText(speedMbps)}, though the module advertises only ${names}`);
    if (offered.some((mode) => mode.speedMbps === undefined)) return skip(`the speed of ${names} is not known`);
    return fail(`it cannot run ${speedText(speedMbps)}: it advertises only ${names}`);
  },
};

export const dataPath: ModuleRule = {
  name: 'datapath',
  description: "The CMIS data path of this port's lanes is activated.",
  action: 'Shut the port and enable it again, so that the data path is set up afresh. If it sticks, reseat the module.',
  explainedBy: [...MODULE_OFF, 'qsfp.type', 'link.in_sync', 'hwSwitch.in_sync'],
  perPort: true,
  judge(module, use) {
    const states = module.dataPathStates ?? [];
    const lanes = (use.lanes ?? [...states.keys()].slice(0, module.hostLaneCount)).filter((lane) => states[lane]);
    if (lanes.length === 0) {
      return module.spec === 'CMIS' ? lacks(module, 'a data path') : skip('only CMIS modules have a data path');
    }
    const stuck = lanes.filter((lane) => states[lane] !== 'DataPathActivated');
    if (stuck.length === 0) return ok('the data path is activated');
    const stuckIn = [...new Set(stuck.map((lane) => states[lane]))].join(', ');
    return fail(`the data path is in ${stuckIn} on host ${lanesText(stuck.map((lane) => lane + 1))}`);
  },
};
