import { valueIn } from '../../base/reading.js';
import type { Ran, Runner } from '../../transport/runner.js';
import type { Driver } from '../driver.js';
import { parseOutput } from '../parse-output.js';
import { openDevice } from './device.js';
import { object, optional, parseObject, text } from './json.js';

/** Written at boot, so it is there whether or not the agent runs. */
const readFruid = (runner: Runner): Promise<Ran> =>
  runner.read({ id: 'fboss.fruid', argv: ['cat', '/var/facebook/fboss/fruid.json'] });

/** Older models keep the fields under `Information`. */
function parseProductName(stdout: string): string {
  const fruid = parseObject(stdout);
  return text(optional(object, fruid, 'Information') ?? fruid, 'Product Name').trim();
}

export const fbossDriver: Driver = {
  name: 'fboss',
  title: 'FBOSS',
  speaks: ['posix'],

  /** A file that cannot be opened or understood still shows that this is FBOSS. */
  async recognise(runner) {
    const ran = await readFruid(runner);
    return ran.code === 0 || (ran.code === 1 && ran.stderr.includes('Permission denied'));
  },

  async open(context) {
    return openDevice(context, valueIn(parseOutput(await readFruid(context.runner), parseProductName)));
  },
};
