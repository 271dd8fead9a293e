import { clip, oneLine } from '../base/text.js';
import type { NodeResult, Result } from '../checks/report.js';
import { isProblem } from '../checks/status.js';
import { foldKeys } from '../tree/fold.js';
import type { CheckReport } from './check-report.js';
import type { Paint } from './paint.js';

const LONGEST_FOLD = 80;

interface Branch {
  readonly node: NodeResult;
  readonly name: string;
  readonly results: Result[];
  readonly children: Branch[];
}

/** Where a path's last step begins. A key in brackets may hold dots. */
function lastStep(path: string): number {
  return path.lastIndexOf('.', path.endsWith(']') ? path.lastIndexOf('[') : path.length) + 1;
}

/** The walked nodes as a forest. One whose parent was not walked is a root, under its whole path. */
function forestOf(report: CheckReport): Branch[] {
  const paths = new Set(report.nodes.map(({ path }) => path));
  const parentOf = (path: string): string => path.slice(0, Math.max(0, lastStep(path) - 1));
  const branches = new Map<string, Branch>();
  for (const node of report.nodes) {
    const name = paths.has(parentOf(node.path)) ? node.path.slice(lastStep(node.path)) : node.path;
    branches.set(node.path, { node, name, results: [], children: [] });
  }
  const roots: Branch[] = [];
  for (const branch of branches.values()) (branches.get(parentOf(branch.node.path))?.children ?? roots).push(branch);
  for (const result of report.results) branches.get(result.path)?.results.push(result);
  return roots;
}

function resultLine({ check, status, summary, explainedBy, counted }: Result, paint: Paint): string {
  const aside = counted === false ? 'does not count here' : explainedBy && `caused by ${explainedBy}`;
  return `${paint.status(status)} ${oneLine(check)}: ${oneLine(summary)}${aside ? paint.dim(` (${oneLine(aside)})`) : ''}`;
}

function foldedLabel(kind: string, keys: readonly string[]): string {
  const folded = foldKeys(keys);
  return folded.length > LONGEST_FOLD
    ? `${kind}[${clip(folded, LONGEST_FOLD)}] (${keys.length})`
    : `${kind}[${folded}]`;
}

/** A problem is listed unless its own node's failure already says it all; a good result only on the asked node. */
function isListed(result: Result, node: NodeResult, asked: boolean): boolean {
  if (isProblem(result.status)) return result.status !== 'UNKNOWN' || result.explainedBy !== node.path;
  return asked && (result.status === 'OK' || node.status === 'SKIP');
}

function hasOwnStory({ results, children }: Branch): boolean {
  return results.some(({ status, explainedBy }) => isProblem(status) && !explainedBy) || children.some(hasOwnStory);
}

/** The walked tree. Unless `whole` is set, healthy branches fold, and so do long rows of one cause's symptoms. */
export function walkedTreeLines(report: CheckReport, paint: Paint, whole: boolean): string[] {
  const lines: string[] = [];
  const wanted = ({ node, children }: Branch): boolean => node.path === report.path || children.some(wanted);

  function add(branches: readonly Branch[], depth: number): void {
    const troubled = branches.filter(({ node }) => isProblem(node.status));
    const kindOf = ({ name }: Branch): string => name.replace(/\d+$|\[.*$/, '');
    const alone = (branch: Branch): boolean =>
      !troubled.some((other) => other !== branch && kindOf(other) === kindOf(branch));
    const opens = (branch: Branch): boolean =>
      whole || (depth === 0 && wanted(branch)) || (troubled.includes(branch) && (hasOwnStory(branch) || alone(branch)));
    const rows = new Map<Branch | string, { branch: Branch; kind: string; keys: string[] }>();
    for (const branch of branches) {
      const [, kind = '', bracketed, number] = /^(.*?)(?:\[([^[]*)\]|(\d+))$/.exec(branch.name) ?? [];
      const key = bracketed ?? number;
      const id = key === undefined || opens(branch) ? branch : `${kind} ${branch.node.status}`;
      const row = rows.get(id) ?? { branch, kind, keys: [] };
      rows.set(id, row);
      row.keys.push(key ?? '');
    }
    const indent = '|  '.repeat(depth);
    for (const { branch, kind, keys } of rows.values()) {
      const { node, name, results, children } = branch;
      const label = keys.length > 1 ? foldedLabel(kind, keys) : node.type ? `${name}<${node.type}>` : name;
      lines.push(`${depth === 0 ? '' : `${indent.slice(3)}|--`}${oneLine(label)} ${paint.status(node.status)}`);
      if (!opens(branch)) continue;
      const shown = results.filter((result) => whole || isListed(result, node, node.path === report.path));
      // A check with a verdict for each port may say the same of them all.
      for (const line of new Set(shown.map((result) => resultLine(result, paint)))) lines.push(`${indent}   ${line}`);
      add(children, depth + 1);
    }
  }

  // The healthy lanes of other ports on a shared gearbox would only be noise.
  const stray = (root: Branch): boolean =>
    !wanted(root) && !isProblem(root.node.status) && root.name.includes('].link.');
  add(
    forestOf(report).filter((root) => whole || !stray(root)),
    0,
  );
  return lines;
}
