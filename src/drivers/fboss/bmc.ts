import { fromDaemon, type Reading } from '../../base/reading.js';
import { THE_BMC, type Unit } from '../../readings/box.js';
import type { Runner } from '../../transport/runner.js';
import { parseOutput } from '../parse-output.js';
import { type Json, object, oneOf, optional, parseObject, text } from './json.js';

/** The switch's own BMC, over the USB link inside the chassis, as FBOSS's BmcRestClient reaches it. */
const BMC_API = 'http://[fe80::1%25usb0]:8080/api/sys';

/** By the request's id. */
const PATHS = {
  'fboss.bmc': 'bmc',
  'fboss.bmc-pims': 'pim_present',
  'fboss.bmc-fpgas': 'piminfo',
  'fboss.bmc-sensors': 'sensors',
};

/** Asks the BMC's REST API from the switch. The answer is an object, with the readings under `Information`. */
export async function askBmc<T>(
  runner: Runner,
  id: keyof typeof PATHS,
  parse: (answer: Json) => T,
): Promise<Reading<T>> {
  const ran = await runner.read({
    id,
    argv: ['curl', '-gfsS', '-m', '20', '--noproxy', '*', `${BMC_API}/${PATHS[id]}`],
  });
  const answer = runner.once(id, () => parseOutput(ran, parseObject));
  return answer.status === 'READ' ? parseOutput(ran, () => parse(answer.value)) : fromDaemon(THE_BMC, answer);
}

export function readBmc(runner: Runner): Promise<Reading<Unit>> {
  return askBmc(runner, 'fboss.bmc', (answer) => ({
    present: true,
    healthy: true,
    detail: `version ${text(object(answer, 'Information'), 'OpenBMC Version')}`,
  }));
}

export function readPim(runner: Runner, pim: number): Promise<Reading<Unit>> {
  return askBmc(runner, 'fboss.bmc-pims', (answer) => ({
    present: oneOf(object(answer, 'Information'), `pim${pim}`, 'Present', 'Removed') === 'Present',
  }));
}

function parseFpga(answer: Json, pim: number): Unit {
  const pims = object(answer, 'Information');
  // Minipack2 names its PIMs after their slots.
  const info = object(pims, `PIM${pims.PIM1 === undefined && pims.PIM9 !== undefined ? pim + 1 : pim}`);
  const version = text(info, 'fpga_ver');
  if (/^(0x)?[\da-f][\da-f.]*$/i.test(version)) {
    return { present: true, healthy: true, detail: `version ${version}`, model: optional(text, info, 'type') };
  }
  if (version !== 'NA') throw new Error("expected the FPGA's version");
  // The BMC also gives NA for all of them when its own script fails.
  if (Object.keys(pims).every((name) => object(pims, name).fpga_ver === 'NA')) throw new Error('no FPGA was read');
  return { present: true, healthy: false, detail: 'the BMC cannot read its version' };
}

export async function readFpga(runner: Runner, pim: number): Promise<Reading<Unit>> {
  const [card, fpga] = await Promise.all([
    readPim(runner, pim),
    askBmc(runner, 'fboss.bmc-fpgas', (answer) => parseFpga(answer, pim)),
  ]);
  return card.status === 'READ' && !card.value.present ? card : fpga;
}
