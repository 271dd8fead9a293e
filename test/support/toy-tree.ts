import { checksOn } from '../../src/checks/check.js';
import { Node, plainTree } from '../../src/checks/node.js';

/** A tree from plain data: `{ is, deps, check, ports, children: { name or kind[key]: … } }`. */
export class Toy extends Node {
  judged = 0;

  constructor(spec, parent = plainTree(), kind = 'root', key = undefined) {
    super(parent, kind, key);
    this.spec = spec;
  }

  get serves() {
    return this.spec.ports;
  }

  defineChildren() {
    const groups = new Map();
    for (const [name, spec] of Object.entries(this.spec.children ?? {})) {
      const [, kind, key] = /^(\w+)(?:\[(.*)\])?$/.exec(name);
      const group = groups.get(kind) ?? { kind, keys: key === undefined ? undefined : [], specs: {} };
      group.make = (at) => new Toy(group.specs[at], this, kind, group.keys && at);
      group.keys?.push(key);
      group.specs[key ?? ''] = spec;
      groups.set(kind, group);
    }
    return [...groups.values()];
  }

  ownDependencies() {
    return this.spec.deps ?? [];
  }

  ownChecks() {
    const { is, check } = this.spec;
    if (!is) return [];
    const judge = () => {
      this.judged++;
      return { status: is, summary: `${this.name} is ${is}` };
    };
    return [checksOn()({ id: `${this.kind}.health`, action: 'Fix it.', needs: {}, judge, ...check })];
  }
}
