import { oneLine } from '../base/text.js';
import { quorumText } from '../checks/dependency.js';
import { dependenciesOf } from '../checks/expand.js';
import type { Node } from '../checks/node.js';

interface Edge {
  readonly from: Node;
  readonly to: Node;
  /** What a dependency asks of its target. Absent where `to` is a part of `from`. */
  readonly condition?: string;
}

export interface Graph {
  readonly nodes: readonly Node[];
  readonly edges: readonly Edge[];
}

function withDependencies(node: Node): Node[] {
  return [...(node.dependencies.length > 0 ? [node] : []), ...node.children().flatMap(withDependencies)];
}

/** What the nodes depend on, and so on to the end. `subtree` adds what their descendants depend on. */
export function dependencyGraph(starts: readonly Node[], subtree: boolean): Graph {
  const nodes = new Set([...starts, ...(subtree ? starts.flatMap(withDependencies) : [])]);
  const edges: Edge[] = [];
  for (const from of nodes) {
    for (const { dependency, targets } of dependenciesOf(from)) {
      const { quorum, equal, status } = dependency;
      const condition = `${quorumText(quorum)}${equal ? '==' : '!='} ${status}`;
      for (const to of targets) {
        edges.push({ from, to, condition });
        nodes.add(to);
      }
    }
  }
  const reached = new Set([...starts, ...edges.map(({ to }) => to)]);
  for (const to of nodes) {
    let from = reached.has(to) ? undefined : to.parent;
    while (from && !nodes.has(from)) from = from.parent;
    if (from) edges.push({ from, to });
  }
  return { nodes: [...nodes], edges };
}

/** Mermaid reads markup and Markdown even inside quotes, so all but plain characters become entity codes. */
function mermaidText(text: string): string {
  return `"${oneLine(text).replace(/[^\p{L}\d ._/[\]=!-]/gu, (char) => `#${char.codePointAt(0)};`)}"`;
}

function mermaid({ nodes, edges }: Graph): string {
  const ids = new Map(nodes.map((node, at) => [node, `n${at}`]));
  const arrow = ({ condition }: Edge): string => (condition === undefined ? '-.->' : `-->|${mermaidText(condition)}|`);
  return [
    'flowchart LR\n',
    ...nodes.map((node) => `  ${ids.get(node)}[${mermaidText(node.path)}]\n`),
    ...edges.map((edge) => `  ${ids.get(edge.from)} ${arrow(edge)} ${ids.get(edge.to)}\n`),
  ].join('');
}

function dotText(text: string): string {
  return `"${oneLine(text).replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;')}"`;
}

function dot({ nodes, edges }: Graph): string {
  const look = ({ condition }: Edge): string =>
    condition === undefined ? 'style=dashed' : `label=${dotText(condition)}`;
  return [
    'digraph dependencies {\n  rankdir=LR;\n  node [shape=box];\n',
    ...nodes.map(({ path }) => `  ${dotText(path)};\n`),
    ...edges.map((edge) => `  ${dotText(edge.from.path)} -> ${dotText(edge.to.path)} [${look(edge)}];\n`),
    '}\n',
  ].join('');
}

export const GRAPH_FORMATS: ReadonlyMap<string, (graph: Graph) => string> = new Map(Object.entries({ mermaid, dot }));
