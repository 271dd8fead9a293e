import type { Layout } from '../../readings/layout.js';
import { failed, type Personality, type Printed, printed } from '../personality.js';
import { portSignals } from '../signals.js';
import type { SimSwitch } from '../state.js';
import { ethtool } from './ethtool.js';
import { linuxHostPersonality } from './host.js';
import { ip } from './ip.js';

const SENSORS = [
  'hwmon0/name:coretemp',
  'hwmon0/temp1_input:47000',
  'hwmon0/temp1_label:Package id 0',
  'hwmon0/temp1_max:85000',
  'hwmon0/temp1_crit:95000',
];

let layout: Layout | undefined;

/** A server with one two-port 100G NIC. */
export function serverLayout(): Layout {
  if (layout) return layout;
  const cages = [1, 2].map((number) => ({ number, id: number }));
  const ports = cages.map((cage, index) => ({ name: `eth${index}`, iphy: { lanes: [] }, module: { cage } }));
  const absent = { asics: [], pims: [], gearboxes: [], psus: [], fans: [] };
  layout = { root: 'server', os: 'linux', model: 'server', notes: [], cages, ports, ...absent };
  return layout;
}

function lldpctl(_args: readonly string[], box: SimSwitch): Printed {
  const heard = [...box.ports.values()]
    .filter((port) => portSignals(box, port).linkUp)
    .map(({ wiring, far }) => ({
      name: wiring.name,
      via: 'LLDP',
      chassis: [{ id: [{ type: 'mac', value: '02:00:00:00:00:01' }], name: [{ value: far.host }] }],
      port: [{ id: [{ type: 'ifname', value: far.port }], ttl: [{ value: '120' }] }],
    }));
  return printed(`${JSON.stringify({ lldp: [heard.length > 0 ? { interface: heard } : {}] })}\n`);
}

function sh([, script = '']: readonly string[]): Printed {
  if (!script.includes('/sys/class/hwmon')) return failed('sh: only the listing of sensors is simulated', 2);
  return printed(`${SENSORS.map((line) => `/sys/class/hwmon/${line}\n`).join('')}end\n`);
}

/** A whole plain Linux host, the OS underneath included. */
export const linuxServerPersonality: Personality = {
  get programs() {
    return { ...linuxHostPersonality().programs, ip, ethtool, lldpctl, sh };
  },
  get files() {
    return {
      ...linuxHostPersonality().files,
      '/proc/sys/kernel/ostype': () => 'Linux\n',
      '/sys/class/dmi/id/product_name': (box: SimSwitch) => `${box.layout.model}\n`,
    };
  },
};
