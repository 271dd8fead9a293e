import { oneLine } from '../../base/text.js';
import type { Node } from '../../checks/node.js';
import { foldKeys } from '../../tree/fold.js';

/** What `ls --json` says of a node. */
export function listingOf(node: Node) {
  const { holder } = node;
  return {
    path: node.path,
    type: node.type,
    children: node.children().map(({ name }) => name),
    checks: holder.checks.map(({ name }) => name),
    cmds: holder.cmds.map(({ name }) => name),
    dependencies: node.dependencies,
  };
}

/** Siblings that are alike share a row. */
function childRows(node: Node): [string, string][] {
  return node.groups.flatMap((group): [string, string][] => {
    const { kind, keys } = group;
    if (keys?.length === 0) return [];
    const first = node.childIn(group, keys?.[0]);
    return [[keys && keys.length > 1 ? `${kind}[${foldKeys(keys)}]` : first.label, first.description]];
  });
}

export function listingText(node: Node, titled: boolean): string {
  const { checks, cmds } = node.holder;
  const rows = [
    ...childRows(node),
    ...checks.map(({ name, description }) => [`[check] ${name}`, description]),
    ...cmds.map(({ name, description, disruptive }) => [
      `[cmd] ${name}`,
      `${description}${disruptive ? ' Disturbs traffic.' : ''}`,
    ]),
    ...node.dependencies.map((text) => [`[dep] ${text}`]),
  ].map((row) => row.map(oneLine));
  const width = rows.reduce(
    (most, [name = '', said]) => (said && name.length < 32 ? Math.max(most, name.length) : most),
    0,
  );
  const lines = rows.map(([name = '', said = '']) => `${`${name.padEnd(width)}  ${said}`.trimEnd()}\n`);
  return (titled ? `${oneLine(node.path)}:\n` : '') + lines.join('');
}
