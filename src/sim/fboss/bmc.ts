import { failed, type Printed, printed } from '../personality.js';
import { pimReachable } from '../signals.js';
import type { SimSwitch } from '../state.js';

// OpenBMC's REST API in the form that Minipack's has.

function sensors(box: SimSwitch): object {
  const values: Record<string, string> = { name: 'util', Adapter: 'util' };
  Object.assign(values, { SCM_INLET_TEMP: '26.5', SCM_OUTLET_TEMP: '33.0', SMB_TEMP1: '41.25' });
  [...box.fans.values()].forEach(({ failed }, index) => {
    values[`FAN${index + 1}_FRONT_SPEED`] = failed ? '0.0' : '7500.0';
    values[`FAN${index + 1}_REAR_SPEED`] = failed ? '0.0' : '6450.0';
  });
  [...box.psus.values()].forEach(({ failed }, index) => {
    values[`PSU${index + 1}_IN_VOLT`] = '229.5';
    values[`PSU${index + 1}_12V_VOLT`] = failed ? '0.0' : '12.06';
    values[`PSU${index + 1}_12V_POWER`] = failed ? '0.0' : '310.0';
  });
  return [values];
}

function information(path: string, box: SimSwitch): object | undefined {
  const pims = [...box.pims];
  switch (path) {
    case 'bmc':
      return { Description: 'Simulated BMC', 'OpenBMC Version': 'sim-v1.0' };
    case 'sensors':
      return sensors(box);
    case 'pim_present':
      return Object.fromEntries(pims.map(([number, { present }]) => [`pim${number}`, present ? 'Present' : 'Removed']));
    case 'piminfo':
      return Object.fromEntries(
        pims.map(([number]) => [
          `PIM${number}`,
          pimReachable(box, number) ? { type: '16Q', fpga_ver: '4.10' } : { type: 'NA', fpga_ver: 'NA' },
        ]),
      );
    default:
      return undefined;
  }
}

/** The only server that the simulated `curl` can reach is the simulated BMC. */
export function curl(args: readonly string[], box: SimSwitch): Printed {
  const path = /^http:\/\/\[fe80::1%25usb0\]:8080\/api\/sys\/(.*)$/.exec(args.at(-1) ?? '')?.[1];
  if (path === undefined) return failed("curl: (7) Couldn't connect to server", 7);
  const Information = information(path, box);
  if (!Information) return failed('curl: (22) The requested URL returned error: 404', 22);
  return printed(JSON.stringify({ Information, Actions: [], Resources: [] }));
}
