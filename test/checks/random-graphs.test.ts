import fc from 'fast-check';
import { expect, it } from 'vitest';
import { walk } from '../../src/checks/walk.js';
import { Toy } from '../support/toy-tree.js';

const RUNS = { seed: 13, numRuns: 400 };

const requirement = fc.record({ on: fc.uniqueArray(fc.nat(11), { minLength: 1, maxLength: 4 }), quorum: fc.nat(3) });
const vertex = fc.record({
  requirements: fc.array(requirement, { maxLength: 2 }),
  fault: fc.constantFrom('none', 'none', 'none', 'broken', 'harmless'),
});

/** Without `circular` a vertex requires only earlier ones. */
const graphs = (circular) =>
  fc.array(vertex, { minLength: 4, maxLength: 12, size: 'max' }).map((all) =>
    all.map(({ requirements, fault }, at) => ({
      fault,
      requirements: requirements
        .map(({ on, quorum }) => {
          const things = [...new Set(on.map((other) => other % (circular ? all.length : at)))].filter(
            (other) => other >= 0 && other !== at,
          );
          return { things, atLeast: 1 + (quorum % things.length) };
        })
        .filter(({ things }) => things.length > 0),
    })),
  );

const isCutOff = ({ requirements }, down) =>
  requirements.some(({ things, atLeast }) => things.filter((one) => !down.has(one)).length < atLeast);

const having = (graph, fault) => [...graph.keys()].filter((at) => graph[at].fault === fault);

/** What stops working when these do. */
function spread(graph, broken) {
  const down = new Set(broken);
  for (const _ of graph) for (const [at, one] of graph.entries()) if (isCutOff(one, down)) down.add(at);
  return down;
}

/** With `telling`, a broken vertex fails a check of its own. Otherwise it only stops, as one that is cut off does. */
async function diagnose(graph, down, telling) {
  const specs = graph.map(({ requirements, fault }, at) => {
    const own = telling && fault === 'broken';
    const more = {
      works: own ? { is: 'FAIL' } : { is: down.has(at) ? 'FAIL' : 'OK', symptom: true },
      policy: { is: fault === 'harmless' ? 'FAIL' : 'OK', standalone: true },
    };
    return [
      `n[${at}]`,
      { more, deps: requirements.map(({ things, atLeast }) => `at least ${atLeast} ..n[${things}] == OK`) },
    ];
  });
  const { rootCauses } = await walk([new Toy({ children: Object.fromEntries(specs) })]);
  const blamedBy = (name) =>
    rootCauses
      .filter(({ check, also = [] }) => check === name || also.some((other) => other.check === name))
      .map(({ path }) => Number(path.slice('root.n'.length)))
      .sort((a, b) => a - b);
  expect(blamedBy('policy')).toEqual(having(graph, 'harmless'));
  return blamedBy('works');
}

it('the root causes are exactly the injected failures, unless one lies wholly behind others', async () => {
  const met = { hidden: 0, forgiven: 0 };
  await fc.assert(
    fc.asyncProperty(graphs(false), async (graph) => {
      const broken = having(graph, 'broken');
      const down = spread(graph, broken);
      const visible = broken.filter((at) => !isCutOff(graph[at], down));
      expect(await diagnose(graph, down, false)).toEqual(visible);
      met.hidden += broken.length - visible.length;
      met.forgiven += visible.filter((at) =>
        graph[at].requirements.some(({ things }) => things.some((one) => down.has(one))),
      ).length;
    }),
    RUNS,
  );
  expect(Math.min(met.hidden, met.forgiven)).toBeGreaterThan(20);
});

it('among things that require each other, they are exactly the failures that show a fault of their own', () =>
  fc.assert(
    fc.asyncProperty(graphs(true), async (graph) => {
      const broken = having(graph, 'broken');
      expect(await diagnose(graph, spread(graph, broken), true)).toEqual(broken);
    }),
    RUNS,
  ));

it('where a circle hides which failed first, they still account for all that is down, and none lies behind another', () =>
  fc.assert(
    fc.asyncProperty(graphs(true), async (graph) => {
      const down = spread(graph, having(graph, 'broken'));
      const roots = await diagnose(graph, down, false);
      expect(spread(graph, roots)).toEqual(down);
      for (const root of roots) expect(roots.filter((other) => spread(graph, [root]).has(other))).toEqual([root]);
    }),
    RUNS,
  ));
