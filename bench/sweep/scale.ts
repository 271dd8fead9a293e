import { simFleet } from '../../src/fleet/sim-fleet.js';
import { openCatalog } from '../../src/platform/catalog.js';
import { openSimulator } from '../../src/sim/open.js';
import { blames } from '../../test/support/blame.js';
import { runDiag, target } from './measure.js';

async function sweep(size: number) {
  const settings = { size: [`${size}`], seed: ['1'], fault_rate: ['0.1'] };
  const { layout } = (await openSimulator()).box;
  const fleet = await simFleet(settings, await openCatalog([]));
  const waiting = new Map([...fleet.hosts()].map(({ name, settings: own }) => [name, own?.fault?.[0]]));
  const tally = { named: 0, candidate: 0, missed: 0, falseAlarms: 0, repeated: 0 };
  let firstAt = 0;
  const flags = Object.entries(settings).flatMap(([name, value]) => ['-n', `${name}=${value}`]);
  const ran = await runDiag(['sweep', '--hosts', 'sim:fleet', ...flags, '--format', 'ndjson'], (line, seconds) => {
    const entry = JSON.parse(line);
    if (entry.host === undefined) return;
    firstAt ||= seconds;
    const fault = waiting.get(entry.host);
    if (!waiting.delete(entry.host)) tally.repeated++;
    else if (fault) tally[blames(entry, layout, fault) ?? 'missed']++;
    else if (entry.status !== 'OK') tally.falseAlarms++;
  });
  const { named, candidate, missed, falseAlarms, repeated } = tally;
  console.log(
    `  ${size} switches: ${ran.seconds.toFixed(1)} s, first result at ${firstAt.toFixed(1)} s, ` +
      `${((ran.cpuSeconds * 1000) / size).toFixed(1)} ms of CPU each, peak ${ran.peakMb.toFixed(0)} MB; ` +
      `of ${named + candidate + missed} faults ${named} named, ${candidate} among candidates`,
  );
  return { ...ran, missed, wrong: falseAlarms + repeated + waiting.size };
}

export async function scale(size: number): Promise<void> {
  console.log('simulated 128-port switches, one in ten with a fault');
  const [small, large] = [await sweep(Math.round(size / 10)), await sweep(size)];
  target('faults missed', small.missed + large.missed, 0, '');
  target('hosts lost, repeated or wrongly blamed', small.wrong + large.wrong, 0, '');
  target('time for ten times the switches', large.seconds / small.seconds, 11);
  target('peak memory for ten times the switches', large.peakMb / small.peakMb, 1.5);
  target('peak memory', large.peakMb, 512, ' MB');
}
