import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { dependencyGraph, GRAPH_FORMATS } from '../../src/report/graph.js';
import { diag } from '../support/cli.js';
import { describeWith } from '../support/needs.js';
import { Toy } from '../support/toy-tree.js';

const ODD = 'a"b\\N<i>`#;&lt;|';
const odd = () => dependencyGraph([new Toy({ deps: ['any p[*] != FAIL'], children: { [`p[${ODD}]`]: {} } })], false);

describe('show deps --format', () => {
  it('follows dependencies to the end', async () => {
    const { stdout } = await diag('sim', 'eth2/2/1', 'show', 'deps', '--format', 'mermaid');
    const id = (path) => new RegExp(`(n\\d+)\\["system\\.${path}"\\]`).exec(stdout)[1];
    expect(stdout).toMatch(/^flowchart LR\n/);
    expect(stdout).toContain(`n0 -->|"== OK"| ${id('platform.pim1.xphy2')}\n`);
    expect(stdout).toContain(`${id('platform.pim1.xphy2')} -->|"== OK"| ${id('platform.pim1.xphy2.lane3')}\n`);
  });

  it('joins a subtree by dashed lines with -t', async () => {
    const { stdout } = await diag('sim', 'platform.pim1', 'show', 'deps', '-t', '--format', 'DOT');
    expect(stdout).toContain('"system.platform.pim1" -> "system.platform.pim1.xphy4" [style=dashed];');
  });

  it('keeps a name from a device as text in Mermaid', () => {
    expect(GRAPH_FORMATS.get('mermaid')(odd())).toContain(
      'n1["root.p[a#34;b#92;N#60;i#62;#96;#35;#59;#38;lt#59;#124;]"]',
    );
  });

  it.each([[['deps', '--format', 'csv']], [['deps', '--format', 'dot', '--json']], [['checks', '--format', 'dot']]])(
    'refuses show %j',
    async (args) => {
      expect(await diag('sim', 'show', ...args)).toMatchObject({ code: 2, stdout: '' });
    },
  );
});

describeWith(['dot'], 'Graphviz', () => {
  const drawn = (input) => JSON.parse(execFileSync('dot', ['-Tjson'], { input }).toString());

  it("reads a port's graph", async () => {
    const { objects, edges } = drawn((await diag('sim', 'eth2/2/1', 'show', 'deps', '--format', 'dot')).stdout);
    expect([objects.length, edges.length]).toEqual([8, 7]);
  });

  it('draws a name from a device as it is', () => {
    const { objects, edges } = drawn(GRAPH_FORMATS.get('dot')(odd()));
    expect(objects[1]._ldraw_.find(({ op }) => op === 'T').text).toBe(`root.p[${ODD}]`);
    expect(edges[0].label).toBe('any != FAIL');
  });
});
