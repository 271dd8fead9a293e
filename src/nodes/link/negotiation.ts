import { ok, skip, unexamined, warn } from '../../checks/verdict.js';
import { moduleState } from '../../readings/module.js';
import { portState } from '../../readings/port.js';
import { portCheck } from '../device/place.js';
import { speedText } from '../device/words.js';
import { fastestOf } from '../optics/fit.js';
import { mediumOf } from './medium.js';

export const negotiated = portCheck({
  id: 'link.negotiated',
  description: 'A link that negotiates its speed runs at the best one that both ends offer.',
  action: 'Reseat or swap the cable.',
  owner: 'link',
  standalone: true,
  needs: { state: portState },
  uses: { module: moduleState },
  judge({ state, module }, { paths }) {
    const { linkUp, autoneg, speedMbps, offeredMbps, partnerMbps } = state;
    if (!linkUp || !autoneg || !speedMbps) return skip('no speed was negotiated');
    if (!offeredMbps || !partnerMbps) return unexamined('the speeds that the two ends offer are not both reported');
    const carried = (module && fastestOf(module)) || Infinity;
    const best = Math.max(...offeredMbps.filter((speed) => partnerMbps.includes(speed) && speed <= carried));
    if (speedMbps >= best) return ok(`${speedText(speedMbps)}, the best that both ends offer`);
    return warn(`it has downshifted to ${speedText(speedMbps)}, though both ends offer ${speedText(best)}`, {
      part: paths.intf,
      action: `A link falls back when its cable cannot carry ${speedText(best)}. ${mediumOf({ state, module }).mend}`,
    });
  },
});
