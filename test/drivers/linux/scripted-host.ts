import { linuxDriver } from '../../../src/drivers/linux/index.js';
import { commandLine } from '../../../src/transport/command.js';
import { Runner } from '../../../src/transport/runner.js';
import { methodsOf } from '../../support/device-methods.js';

export const IP = 'ip -j -d -s -s address show';

export const fails = (stderr, code = 1, stdout = '') => ({ stdout, stderr: `${stderr}\n`, code });

/** Answers by command line: text, an output, or a function of the command. Any other program is not installed. */
export function scriptedRunner(answers) {
  const answer = (command) => {
    const given = answers[commandLine(command)] ?? answers[command.argv[0]] ?? fails('sh: 1: not found', 127);
    const output = typeof given === 'function' ? given(command) : given;
    return typeof output === 'string' ? { stdout: output, stderr: '', code: 0 } : output;
  };
  return new Runner({ run: async (commands) => commands.map(answer), close: async () => {} });
}

export async function openLinux(runner, everything = false) {
  const device = methodsOf(await linuxDriver.open({ host: 'h', runner, setting: () => undefined, everything }));
  const port = (name) => device.layout.ports.find((each) => each.name === name);
  return { device, layout: device.layout, port, log: runner.log };
}

export const UP = ['BROADCAST', 'MULTICAST', 'UP', 'LOWER_UP'];
export const NO_CARRIER = ['NO-CARRIER', 'BROADCAST', 'MULTICAST', 'UP'];
export const SHUT = ['BROADCAST', 'MULTICAST'];

/** A row of `ip -j`, with the field names of iproute2's ip/ipaddress.c. */
export const row = (ifname, more = {}) => ({
  ifname,
  flags: UP,
  mtu: 1500,
  link_type: 'ether',
  stats64: { rx: { packets: 9, errors: 3 }, tx: { errors: 1, carrier_changes: 6 } },
  ...more,
});

export const ipPrints = (...rows) => `${JSON.stringify([row('lo', { link_type: 'loopback' }), ...rows])}\n`;

export const settings = (name, { ports = 'FIBRE', port = 'FIBRE', speed = '25000Mb/s', link = 'yes' } = {}) =>
  `Settings for ${name}:
\tSupported ports: [ ${ports} ]
\tSupported link modes:   10000baseSR/Full
\t                        25000baseSR/Full
\tSpeed: ${speed}
\tDuplex: Full
\tAuto-negotiation: off
\tPort: ${port}
        Current message level: 0x00000007 (7)
                               drv probe link
\tLink detected: ${link}
`;

export const RJ45 = { ports: 'TP', port: 'Twisted Pair', speed: '1000Mb/s' };

export const FEC = 'FEC parameters for eth0:\nSupported/Configured FEC encodings: Auto\nActive FEC encoding: RS\n';
export const FEC_STATISTICS = `${FEC}Statistics:\n  corrected_blocks: 120\n    Lane 0: 70\n    Lane 1: 50\n  uncorrectable_blocks: 4\n`;

/** A host with one NIC, eth0, that is up. */
export const ONE_NIC = {
  [IP]: ipPrints(row('eth0')),
  "ethtool '*'": settings('eth0'),
  'ethtool eth0': settings('eth0'),
  'ethtool --show-fec eth0': FEC,
  'ethtool --include-statistics --show-fec eth0': FEC_STATISTICS,
};

export const openOneNic = (changes = {}) => openLinux(scriptedRunner({ ...ONE_NIC, ...changes }));
