import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { BIN, example, scratch } from './support.js';

const file = scratch();

/** A checkout with the lab for its inventory, and an npx that runs this diag. Gives a way to run a step there. */
function checkout(name) {
  mkdirSync(file(name));
  copyFileSync(example('inventories/lab.yaml'), file(`${name}/inventory.yaml`));
  writeFileSync(file(`${name}/npx`), `#!/bin/sh\nshift 2; exec '${process.execPath}' '${BIN}' "$@"\n`, { mode: 0o755 });
  const PATH = `${file(name)}:${process.env.PATH}`;
  return (script, env) => spawnSync('sh', ['-ec', script], { cwd: file(name), env: { PATH, ...env } }).status;
}

const pipeline = (name) => parse(readFileSync(example(`ci/${name}`), 'utf8'));

it("runs the steps of the GitHub workflow, and fails on the lab's one fault", () => {
  const { sweep, report } = pipeline('github-actions.yml').jobs;
  const run = checkout('github');
  const stepOf = ({ steps }) => steps.find((step) => step.run?.includes('diag')).run;
  const codes = sweep.strategy.matrix.shard.map((SHARD) => run(stepOf(sweep), { SHARD }));
  expect(codes.sort()).toEqual([0, 1]);
  expect(run(stepOf(report), { GITHUB_STEP_SUMMARY: file('summary.md') })).toBe(1);
  expect(readFileSync(file('summary.md'), 'utf8')).toMatch(/5 hosts.*rsw002/s);
});

it('runs the jobs of the GitLab pipeline, and leaves the artifacts that it names', () => {
  const { sweep, report } = pipeline('gitlab-ci.yml');
  const run = checkout('gitlab');
  const env = { CI_NODE_TOTAL: sweep.parallel, SWITCH_KEY: file('key', ''), KNOWN_HOSTS: file('known', '') };
  expect([1, 2].map((CI_NODE_INDEX) => run(sweep.script[0], { ...env, CI_NODE_INDEX })).sort()).toEqual([0, 1]);
  expect(run(report.script[0])).toBe(1);
  for (const name of [report.artifacts.reports.junit, ...report.artifacts.paths]) {
    expect(readFileSync(file(`gitlab/${name}`), 'utf8')).toContain('rsw002');
  }
});
