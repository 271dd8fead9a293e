// Injects faults, checks the whole switch, and holds the diagnosis against what was injected.
import { openHost } from '../../src/host/open.js';
import { openCatalog } from '../../src/platform/catalog.js';
import { canHave, FAULTS } from '../../src/sim/faults.js';
import { openSimulator, simulatedModels } from '../../src/sim/open.js';
import { blames } from '../../test/support/blame.js';

export function seeded(seed) {
  let state = seed;
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

/** Each model with every fault that it can have, at every place. */
export async function allCases() {
  const platforms = await openCatalog([]);
  const models = [];
  for (const model of simulatedModels(platforms)) {
    const { layout } = (await openSimulator(model, { platforms })).box;
    const cases = FAULTS.flatMap((fault) => {
      const ports = layout.ports.filter((port) => canHave(fault, layout, port));
      if (ports.length === 0) return [];
      if (fault.part === 'process') return [{ fault, spec: fault.id }];
      const units = { psu: layout.psus, fan: layout.fans }[fault.part];
      if (units) return units.map((_, index) => ({ fault, spec: `${fault.id}@${fault.part}${index + 1}` }));
      return ports.map((port) => ({ fault, port, spec: `${fault.id}@${port.name}` }));
    });
    models.push({ model, layout, platforms, cases });
  }
  return models;
}

/** The ports that share the broken part. All others are healthy. */
export function portsHit(layout, { fault, port }) {
  if (fault.part === 'process') return layout.ports;
  const pimOf = (of) => of.module?.cage.pim;
  const shared = { qsfp: (of) => of.module?.cage, xphy: (of) => of.xphy?.gearbox, pim: pimOf, fpga: pimOf }[fault.part];
  const wholePart = shared && !/\.(los|lane_dark|rx_|tx_|datapath|config|line_pll|sys_snr|polarity)/.test(fault.id);
  return layout.ports.filter((other) => other === port || (wholePart && shared(other) === shared(port)));
}

/** `named` or `candidate` for each fault, or what went wrong; and the healthy ports that were blamed. */
export async function trial({ model, layout, platforms }, cases) {
  const host = await openHost(`sim:${model}`, { platforms, settings: { fault: cases.map(({ spec }) => spec) } });
  const report = await host.check('', { brief: true });
  const hit = new Set(cases.flatMap((one) => portsHit(layout, one).map(({ name }) => name)));
  const { box } = host.connection.simulator;
  const blamed = [
    ...report.rootCauses.flatMap(({ affects }) => affects),
    ...report.ports
      .filter(({ name, status }) => status !== (box.ports.get(name).idle ? 'SKIP' : 'OK'))
      .map(({ name }) => name),
  ];
  const outcomes = cases.map(({ spec }) =>
    report.rootCauses.length > cases.length ? 'extra causes' : (blames(report, layout, spec) ?? 'missed'),
  );
  const stated = report.rootCauses.some(({ candidates }) => candidates);
  const wrote = host.connection.simulator.log.some((entry) => entry.wrote);
  return { outcomes, stated, healthyBlamed: [...new Set(blamed.filter((name) => !hit.has(name)))], wrote, report };
}

/** Two faults that share no port. A dead agent is left out: it hides the state of every port. */
export function pickPair(models, random) {
  for (;;) {
    const model = models[random(models.length)];
    const pair = [0, 1].map(() => model.cases[random(model.cases.length)]);
    const [a, b] = pair.map((one) => portsHit(model.layout, one));
    if (pair[0] !== pair[1] && pair.every(({ port }) => port) && !a.some((port) => b.includes(port)))
      return { model, pair };
  }
}
