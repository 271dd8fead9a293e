import { packagePath } from '../../src/base/package-root.js';
import { median, run, target } from './measure.js';

const RUNS = 21;

export async function show(): Promise<void> {
  const shape = ['-n', 'data_centers=10', '-n', 'racks=1000', '-n', 'servers=100'];
  const commands = {
    'one switch': ['sim', 'show'],
    'sim:fleet': ['sim:fleet', 'show', '-t', ...shape],
    'an inventory': ['fleet', 'show', '-t', '--inventory', packagePath('examples/inventories/million.yaml')],
  };
  const times = new Map(Object.keys(commands).map((name): [string, number[]] => [name, []]));
  for (let round = 0; round < RUNS; round++) {
    for (const [name, args] of Object.entries(commands)) {
      let whole = name === 'one switch';
      const ran = await run([process.execPath, packagePath('bin/diag.js'), ...args], (line) => {
        whole ||= line.endsWith('servers[1..100]');
      });
      if (ran.code !== 0 || !whole) throw new Error(`diag ${args.join(' ')} failed: ${ran.stderr}`);
      times.get(name)?.push(ran.seconds * 1000);
    }
  }
  const [[, single] = ['', 0], ...fleets] = [...times].map(([name, all]) => [name, median(all)] as const);
  console.log(`show on 10 data centres of 1,000 racks of 100 servers; one simulated switch: ${single.toFixed(0)} ms`);
  for (const [name, ms] of fleets) target(`${name}: ${ms.toFixed(0)} ms`, ms / single, 2);
}
