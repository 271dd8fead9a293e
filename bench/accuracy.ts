// npm run bench -- accuracy [EVERY]: every fault on every port of every model (or on every EVERY-th), then pairs.
import { allCases, pickPair, seeded, trial } from './accuracy/trials.js';

const every = Number(process.argv[2] ?? 1);
const PAIRS = Math.ceil(1000 / every);
const models = await allCases();
const found = (outcome) => outcome === 'named' || outcome === 'candidate';
let wrong = 0;

function complain(model, cases, { outcomes, healthyBlamed, report }) {
  if (wrong++ >= 40) return;
  const causes = report.rootCauses.map(({ path, check }) => `${path} ${check}`).join(', ');
  const specs = cases.map(({ spec }) => spec).join(' ');
  console.log(`WRONG ${model} ${specs}: ${outcomes}; ${healthyBlamed.length} healthy ports blamed; causes: ${causes}`);
}

const rows = [];
const undecided = [];
for (const model of models) {
  const row = {
    model: model.model,
    cases: 0,
    onlyCause: 0,
    amongCandidates: 0,
    wrong: 0,
    healthyPortsBlamed: 0,
    writes: 0,
  };
  const ids = { named: new Set(), candidate: new Set() };
  for (const [index, one] of model.cases.entries()) {
    if (index % every !== 0 && model.cases[index - 1].fault === one.fault) continue;
    const result = await trial(model, [one]);
    const [outcome] = result.outcomes;
    row.cases++;
    row[{ named: 'onlyCause', candidate: 'amongCandidates' }[outcome] ?? 'wrong']++;
    row.healthyPortsBlamed += result.healthyBlamed.length;
    row.writes += Number(result.wrote);
    if (result.stated) ids[outcome]?.add(one.fault.id);
    if (!found(outcome) || result.healthyBlamed.length > 0 || result.wrote) complain(model.model, [one], result);
  }
  rows.push(row);
  undecided.push(
    `${model.model}: first of the candidates: ${[...ids.named].join(' ')}; a later one: ${[...ids.candidate].join(' ') || 'none'}`,
  );
}
console.table(rows);
console.log(`Faults that one end cannot tell from another cause:\n${undecided.join('\n')}`);

const random = seeded(1);
let both = 0;
for (let count = 0; count < PAIRS; count++) {
  const { model, pair } = pickPair(models, random);
  const result = await trial(model, pair);
  if (result.outcomes.every(found) && result.healthyBlamed.length === 0) both++;
  else complain(model.model, pair, result);
}
console.log(`Pairs of faults on different ports: both found, and nothing else, in ${both} of ${PAIRS}`);
process.exitCode = wrong > 0 ? 1 : 0;
