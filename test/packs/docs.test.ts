import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { openHost } from '../../src/host/open.js';
import { builtInRoles } from '../../src/nodes/system/roles.js';
import { loadPacks } from '../../src/packs/load.js';
import { yamlPackSchema } from '../../src/packs/schema.js';
import { diag } from '../support/cli.js';
import { describeWith, sharedData } from '../support/needs.js';
import { blocksIn, inRepo, scratch, scripted } from './support.js';

const { write } = scratch();

describe('docs/add-a-cause.md', () => {
  const page = readFileSync(inRepo('docs/add-a-cause.md'), 'utf8');
  const [yaml] = blocksIn(page, 'yaml');
  const lines = blocksIn(page, 'sh').flatMap((block) => block.trim().split('\n'));
  const run = (line, ...more) => {
    const words = line.split(' #')[0].split(' ').slice(1);
    return diag(...words.map((word) => (word.startsWith('examples/') ? inRepo(word) : word)), ...more);
  };

  it('shows the example file, of at most 15 lines', () => {
    expect(yaml).toBe(readFileSync(inRepo('examples/packs/fec-off.yaml'), 'utf8'));
    expect(yaml.trimEnd().split('\n').length).toBeLessThanOrEqual(15);
  });

  it('prints what the page says, before and after', async () => {
    const shown = blocksIn(page, 'text');
    expect(shown).toHaveLength(2);
    for (const [at, text] of shown.entries()) expect((await run(lines[at])).stdout).toContain(text);
  });

  it('makes the new cause the only one, and leaves other switches as they were', async () => {
    const reports = await Promise.all(lines.map(async (line) => (await run(line, '--json')).json));
    const causes = reports.map(({ rootCauses }) => rootCauses.map(({ check }) => check));
    expect(causes).toEqual([['alignment'], ['fec_configured'], [], ['LOS']]);
    expect(reports[2].status).toBe('OK');
    const { rootCauses, results } = reports[1];
    expect(rootCauses[0]).toMatchObject({ owner: 'provisioning', affects: ['Ethernet8'] });
    expect(rootCauses[0].also).toBeUndefined();
    expect(results.find(({ check }) => check === 'ps_up')).toMatchObject({ explainedBy: 'system.intf[Ethernet8]' });
  });
});

describe('docs/packs.md', () => {
  const page = readFileSync(inRepo('docs/packs.md'), 'utf8');

  it('has packs that load together', async () => {
    const packs = blocksIn(page, 'yaml').filter((text) => text.startsWith('version'));
    const flags = packs.flatMap((text, at) => ['--pack', write(`page${at}.yaml`, text)]);
    expect((await diag('sim', 'agent', 'show', 'deps', ...flags)).stdout).toContain('..platform.clock == OK');
    expect((await diag('sim', 'eth2/1/1', 'renegotiate', '--dry-run', ...flags)).stdout).toBe(
      'sudo -n ethtool --negotiate eth2/1/1\n',
    );
  });

  it('names every key, and every role that takes members', async () => {
    const { checks, nodes } = yamlPackSchema.shape;
    const objects = [yamlPackSchema, checks.unwrap().element, nodes.unwrap().element];
    const roles = [...builtInRoles()].flatMap(([name, { specimen }]) => (specimen.holder === specimen ? name : []));
    const names = [...objects.flatMap(({ shape }) => Object.keys(shape)), ...roles];
    expect(names.filter((name) => !new RegExp(`\`${name}[\`:]`).test(page))).toEqual([]);
  });

  it('shows a real error', async () => {
    const file = write('mine.yaml', 'version: 1\nchecks:\n  - name: a\n    at: inft\n    run: [a]\n    action: b\n');
    const { message } = await loadPacks([file]).catch((error) => error);
    expect(page).toContain(message.replace(file, 'mine.yaml'));
  });
});

describeWith(['data'], "the pack of discovered peers in docs/packs.md, on FRR's own output", () => {
  const yaml = blocksIn(readFileSync(inRepo('docs/packs.md'), 'utf8'), 'yaml').find((text) =>
    text.includes('discover:'),
  );

  it.each([
    ['up', 'OK'],
    ['wrong-as', 'FAIL'],
    ['link-down', 'FAIL'],
  ])('finds the peer that is %s to be %s', async (state, status) => {
    const output = readFileSync(
      sharedData(`vendors/cumulus/frr-8.4.4-${state}/vtysh_show_bgp_vrf_all_summary_json.json`),
      'utf8',
    );
    const drivers = [{ name: 'bare', recognise: async () => true, ports: async () => [] }];
    const extensions = [await loadPacks([write('peers.yaml', yaml), { version: 1, drivers }])];
    const host = await openHost('r1', { extensions, transport: scripted(() => output) });
    expect((await host.check('peering[*]')).nodes).toEqual([{ path: 'system.peering[192.0.2.2]', status }]);
  });
});
