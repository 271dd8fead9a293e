import { openHost } from 'diag';
import pack from './driver.mjs';
import { toyTransport } from './transport.mjs';

const host = await openHost('toy1', { packs: [pack], transport: toyTransport({ p1: 'up', p2: 'down' }) });
const { status, rootCauses } = await host.check();
console.log(host.model, status, ...rootCauses.flatMap(({ affects }) => affects));
await host.close();
