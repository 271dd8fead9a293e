import type { Check } from '../checks/check.js';
import type { Node } from '../checks/node.js';
import type { Field } from '../schema/fields.js';
import type { Limit } from '../schema/limit.js';
import type { ReadingDefinition } from '../schema/reading.js';
import type { Cmd } from '../tree/member.js';
import { type Index, indexOf, type KindEntry, reachedFrom, relationsOf } from './reference-index.js';

export interface ReferenceSources {
  /** Trees that between them have every kind of node, by the name of their model. */
  readonly roots: ReadonlyMap<string, Node>;
  readonly settings: readonly { name: string; description: string; atOpen?: boolean; repeats?: boolean }[];
  readonly limits: ReadonlyMap<string, Limit>;
  readonly readings: ReadonlyMap<string, ReadingDefinition>;
}

const HEAD = `# Reference

<!-- Generated from the definitions in src/. Do not edit it: run node scripts/reference.js -->

Every built-in [kind of node](#nodes) with its checks and commands, every [setting](#settings), every
[limit](#limits) and every [reading](#readings). \`diag HOST explain NAME\` says the same of one host's members and
settings, with the limits in force there, the vendor commands, and whatever packs add.`;

const prose = (text: string): string => text.replace(/[\\*<|]/g, '\\$&');
const codes = (names: readonly string[]): string => names.map((name) => `\`${name}\``).join(', ');

function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  return [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function bullets(facts: readonly (readonly [string, string | undefined | false])[]): string {
  return facts.flatMap(([name, text]) => (text ? `- ${name}: ${text}` : [])).join('\n');
}

/** The path with every key left open: `system.platform.pim[*].qsfp[*]`. */
function patternOf(node: Node): string {
  const step = node.key === undefined ? node.kind : `${node.kind}[*]`;
  return node.parent ? `${patternOf(node.parent)}.${step}` : step;
}

/** Each single value in a field, by the path that a pack writes for it. */
function leavesOf({ fields, item, kind, unit, choices, required }: Field, path = ''): string[] {
  if (fields)
    return Object.entries(fields).flatMap(([name, field]) => leavesOf(field, path ? `${path}.${name}` : name));
  if (item) return leavesOf(item, `${path}[*]`);
  const type = [choices?.join(' or ') ?? kind, unit, required && 'required'].filter(Boolean).join(', ');
  return [`\`${path}\` (${type})`];
}

class Reference {
  private readonly index: Index;
  private readonly models = new Map<Node, string>();

  constructor(private readonly sources: ReferenceSources) {
    for (const [model, root] of sources.roots)
      for (const node of reachedFrom([root]).nodes) this.models.set(node, model);
    this.index = indexOf([...this.models.keys()]);
  }

  text(): string {
    const { kinds } = this.index;
    const overview = kinds.map(({ role, nodes }) => [
      `[${role}](#${role.toLowerCase()})`,
      prose(nodes[0]?.description ?? ''),
    ]);
    const parts = [
      HEAD,
      '## Nodes',
      table(['Kind', 'What it is'], overview),
      ...kinds.flatMap((kind) => this.kind(kind)),
      ...this.settings(),
      ...this.limits(),
      ...this.readings(),
    ];
    return `${parts.join('\n\n')}\n`;
  }

  private kind({ role, nodes }: KindEntry): string[] {
    const has = (entry: { nodes: Node[] }): boolean => entry.nodes.some((node) => node.role === role);
    const models = [...new Set(nodes.flatMap((node) => this.models.get(node) ?? []))];
    const dependent = nodes.find(({ dependencies }) => dependencies.length > 0);
    const cmds = this.index.cmds.filter(has).map(({ member }) => this.cmd(member));
    return [
      `### ${role}`,
      [...new Set(nodes.map(({ description }) => prose(description)))].join(' Or: '),
      bullets([
        ['Path', codes([...new Set(nodes.map(patternOf))])],
        ['Simulators that have it', models.join(', ')],
        [`Dependencies, at \`${dependent?.path}\``, dependent && codes(dependent.dependencies)],
      ]),
      ...(cmds.length > 0 ? [table(['Command', 'What it does', 'Owner'], cmds)] : []),
      ...this.index.checks.filter(has).flatMap(({ member }) => this.check(member)),
    ];
  }

  private cmd({ name, description, owner = '', disruptive }: Cmd<Node>): string[] {
    return [codes([name]), `${prose(description)}${disruptive ? ' **Disturbs traffic.**' : ''}`, owner];
  }

  private check(check: Check<Node>): string[] {
    const { explainedBy } = relationsOf(check, this.index);
    const causes = [codes(explainedBy), check.symptom && 'any failure on its port or among its dependencies'];
    const limits = check.limits?.map((name) => {
      const limit = this.sources.limits.get(name);
      return limit ? `\`${name}\` (${limit.fallback ?? 'no default'})` : prose(name);
    });
    return [
      `#### ${check.id}`,
      `${prose(check.description)}${check.onlyWith === 'peer' ? ' It runs only with `--peer`.' : ''}`,
      bullets([
        ['Limits', limits?.join(', ')],
        ['Explained by', causes.filter(Boolean).join('; ')],
        ['Next step', prose(check.action)],
        ['Owner', check.owner],
      ]),
    ];
  }

  private settings(): string[] {
    const rows = this.sources.settings
      .filter(({ name }) => !this.sources.limits.has(name))
      .map(({ name, description, atOpen, repeats }) => [
        codes([name]),
        `${prose(description)}${repeats ? ' Repeatable.' : ''}`,
        atOpen ? 'no' : 'yes',
      ]);
    return [
      '## Settings',
      'Give one as `-n NAME=VALUE`. Children inherit it.',
      table(['Setting', 'Meaning', '`set` in the browser'], rows),
    ];
  }

  private limits(): string[] {
    const rows = [...this.sources.limits].map(([name, { description, fallback }]) => {
      const users = this.index.checks.filter(({ member }) => member.limits?.includes(name));
      return [
        codes([name]),
        `${fallback ?? 'none'}`,
        `${prose(description)}.`,
        codes(users.map(({ member }) => member.id)),
      ];
    });
    return [
      '## Limits',
      'A setting wins over a pack, a pack over the platform file, and that over the default.',
      table(['Limit', 'Default', 'Meaning', 'Checks'], rows),
    ];
  }

  private readings(): string[] {
    const rows = [...this.sources.readings].map(([id, { of, value }]) => [
      codes([id]),
      of.name,
      leavesOf(value).join(', '),
    ]);
    return [
      '## Readings',
      'What [a pack](packs.md#a-built-in-reading) can judge, and its driver provide. A field that the device does not report is absent.',
      table(['Reading', 'Of one', 'Fields'], rows),
    ];
  }
}

/** docs/reference.md. */
export function referenceText(sources: ReferenceSources): string {
  return new Reference(sources).text();
}
