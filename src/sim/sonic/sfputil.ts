import { failed, type Printed, printed } from '../personality.js';
import { moduleSeated } from '../signals.js';
import type { SimSwitch } from '../state.js';

/** `sfputil show lpmode [-p PORT]`: the only place where an SFF-8636 module's power mode shows. */
export function sfputil(args: readonly string[], box: SimSwitch): Printed {
  const [verb, what, , name] = args;
  if (verb !== 'show' || what !== 'lpmode') return failed(`Error: No such command "${what ?? verb}".`, 2);
  const ports = [...box.ports.values()].filter((port) => name === undefined || port.wiring.name === name);
  if (ports.length === 0) return failed('', 6, `Error: invalid port '${name}'\n`);
  const rows = ports.map(({ wiring, module }) => {
    const mode = moduleSeated(box, module) ? (module.lowPower ? 'On' : 'Off') : 'Not Present';
    return `${wiring.name.padEnd(11)}  ${mode}\n`;
  });
  return printed(`Port         Low-power Mode\n-----------  ----------------\n${rows.join('')}`);
}
