import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { SETTINGS } from '../../src/host/settings.js';
import { builtInRoles } from '../../src/nodes/system/roles.js';

const ROOT = join(import.meta.dirname, '../..');

describe('docs/reference.md', () => {
  let fresh = '';

  beforeAll(() => {
    const folder = mkdtempSync(join(tmpdir(), 'diag-reference-'));
    execFileSync(process.execPath, [join(ROOT, 'scripts/reference.js'), join(folder, 'reference.md')]);
    fresh = readFileSync(join(folder, 'reference.md'), 'utf8');
    return () => rmSync(folder, { recursive: true });
  });

  it('is up to date', () => {
    const committed = readFileSync(join(ROOT, 'docs/reference.md'), 'utf8');
    expect(committed, 'docs/reference.md is stale; run: node scripts/reference.js').toBe(fresh);
  });

  it('has every kind of node, check, command, setting and limit', () => {
    const wanted = [...builtInRoles()].flatMap(([role, { specimen }]) => [
      `\n### ${role}\n`,
      ...specimen.checks.map(({ id }) => `\n#### ${id}\n`),
      ...specimen.cmds.map(({ name }) => `\n| \`${name}\` |`),
    ]);
    wanted.push(...SETTINGS.map(({ name }) => `\n| \`${name}\` |`));
    expect(wanted.filter((text) => !fresh.includes(text))).toEqual([]);
  });

  it('gives every check a next step and an owner', () => {
    const checks = fresh.split('\n#### ').slice(1);
    expect(checks.filter((text) => !/^- Next step: .+\n- Owner: .+/m.test(text.split('\n##')[0]))).toEqual([]);
  });
});
