import { InputError } from '../base/errors.js';
import { nearest } from '../base/text.js';
import type { Node } from '../checks/node.js';
import type { ExtensionContext } from '../host/options.js';
import { PortNode } from '../nodes/device/port-node.js';
import { GearboxNode } from '../nodes/gearbox/nodes.js';
import { ModuleNode } from '../nodes/optics/node.js';
import type { Port } from '../readings/layout.js';
import type { Secrets } from '../transport/secrets.js';
import { PackTreeNode } from './node.js';
import type { PackContext } from './types.js';

/** `{name}`, or `{{name}}` for that very text. Other braces, as in `\d{2}` or `{{.State}}`, are left alone. */
const PLACEHOLDER = /\{\{([a-z]\w*)\}\}|\{([a-z]\w*)\}/gi;

export function placeholdersIn(template: string): string[] {
  return [...template.matchAll(PLACEHOLDER)].flatMap(([, , name]) => name ?? []);
}

export function fill(template: string, textOf: (name: string) => string): string {
  return template.replace(PLACEHOLDER, (_, kept?: string, name?: string) => (name ? textOf(name) : `{${kept}}`));
}

export function checkPlaceholders(template: string, offered: readonly string[], role: string): void {
  const unknown = placeholdersIn(template).find((name) => !offered.includes(name));
  if (unknown === undefined) return;
  const hint = `it has ${nearest(unknown, offered, 8)}; write {{${unknown}}} for the text itself`;
  throw new InputError(`${role} has no placeholder {${unknown}}; ${hint}`);
}

/** A pack's node stands on the built-in one above it. */
export function builtInAt(node: Node): Node {
  return node instanceof PackTreeNode && node.parent ? builtInAt(node.parent) : node;
}

/** Tools address a module by any of its ports. */
function portAt(node: Node): Port | undefined {
  const owner = builtInAt(node);
  if (owner instanceof ModuleNode) return owner.ports[0];
  return owner instanceof PortNode ? owner.port : undefined;
}

function keyAt(node: Node | undefined): string | undefined {
  return node && (node.key ?? keyAt(node.parent));
}

export const NODE_PLACEHOLDERS: Readonly<Record<string, (node: Node) => string | number | undefined>> = {
  port: (node) => portAt(node)?.name,
  sdk_name: (node) => portAt(node)?.sdkName,
  asic_port: (node) => portAt(node)?.asicPort?.number,
  xphy_id(node) {
    const owner = builtInAt(node);
    return (owner instanceof GearboxNode ? owner.gearbox : portAt(node)?.xphy?.gearbox)?.id;
  },
  key: keyAt,
};

/** One node of one host, as a pack's member sees it. */
export class Subject {
  readonly host: string;
  readonly secrets: Secrets;

  constructor(
    { host, runner }: ExtensionContext,
    readonly node: Node,
  ) {
    this.host = host;
    this.secrets = runner.log.secrets;
  }

  find(name: string): string | undefined {
    if (name === 'host') return this.host;
    return Object.hasOwn(NODE_PLACEHOLDERS, name)
      ? NODE_PLACEHOLDERS[name]?.(this.node)?.toString()
      : this.node.setting(name);
  }

  /** Throws when it has no value here. */
  need(name: string): string {
    const value = this.find(name);
    if (value !== undefined) return value;
    const isSetting = !Object.hasOwn(NODE_PLACEHOLDERS, name);
    throw new InputError(isSetting ? `it needs -n ${name}=VALUE` : `{${name}} is not known for ${this.node.path}`);
  }

  /** As `need`, for text that is shown. */
  shown(name: string): string {
    return this.secrets.shown(name, this.need(name));
  }

  get context(): PackContext {
    const [port, sdkName, key] = ['port', 'sdk_name', 'key'].map((name) => this.find(name));
    return { host: this.host, path: this.node.path, port, sdkName, key, setting: (name) => this.node.setting(name) };
  }
}
