import { notApplicable, type Reading, read } from '../../base/reading.js';
import type { Unit } from '../../readings/box.js';
import { evidenceOf, parseOutput } from '../parse-output.js';
import { text } from './fields.js';
import type { SonicSwitch } from './structure.js';

/** SONiC's own test of its BMC: one ping from the switch. Anything more would log in to it. */
export async function readBmc({ runner, discovery: { metadata } }: SonicSwitch): Promise<Reading<Unit>> {
  if (metadata.status !== 'READ') return metadata;
  const address = text(metadata.value.get('DEVICE_METADATA|bmc'), 'bmc_addr') ?? '';
  if (address === '' || !(await import('node:net')).isIP(address)) return notApplicable('SONiC has no BMC configured');
  const ran = await runner.read({
    id: 'sonic.ping-bmc',
    args: { address },
    argv: ['ping', '-c', '1', '-W', '1', address],
  });
  if (ran.code === 1 && ran.stdout.includes(' 0 received')) {
    return read({ present: true, healthy: false, detail: `${address} does not answer a ping` }, evidenceOf(ran));
  }
  return parseOutput(ran, (stdout) => {
    if (!stdout.includes(' 1 received')) throw new Error('expected a count of replies');
    return { present: true, healthy: true, detail: `${address} answers a ping` };
  });
}
