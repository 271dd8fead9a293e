import { checksOn } from '../../src/checks/check.js';
import { Node, plainTree } from '../../src/checks/node.js';

/**
 * A tree from plain data: `{ is, check, more, deps, ports, about, children: { name or kind[key]: … } }`.
 * `is` is the status of its check `health`, and `more` has further checks by name, each with its own `is`.
 */
export class Toy extends Node {
  judged = 0;

  constructor(spec, parent = plainTree(), kind = 'root', key = undefined) {
    super(parent, kind, key);
    this.spec = spec;
  }

  get serves() {
    return this.spec.ports;
  }

  get subjects() {
    return this.spec.about;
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
    const { is, check, more } = this.spec;
    return Object.entries({ ...(is && { health: { is, ...check } }), ...more }).map(
      ([name, { is, affects, ...rest }]) => {
        const judge = () => {
          this.judged++;
          return { status: is, summary: `${this.name} is ${is}`, affects };
        };
        return checksOn()({ id: `${this.kind}.${name}`, action: 'Fix it.', needs: {}, judge, ...rest });
      },
    );
  }
}
