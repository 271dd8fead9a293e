import { INPUT_LIMITS, overLimit } from '../../base/limits.js';
import type { Fleet } from '../fleet.js';
import { AnsibleInventory } from './ansible.js';
import type { Value } from './document.js';

/** Names are the keys of a map in YAML, and a list in what `ansible-inventory --list` prints. */
function members(value: Value, otherwise: (name: string, item: Value) => Value): [string, Value][] {
  if (value.isMap) return value.entries();
  return value.items().map((item) => [item.text(), otherwise(item.text(), item)]);
}

export function readAnsibleYaml(document: Value, file: string, notes: readonly string[]): Fleet {
  if (typeof document.get('plugin').data === 'string') {
    document.get('plugin').refuse('diag runs no inventory plugin; give it the output of ansible-inventory --list');
  }
  const inventory = new AnsibleInventory(file);
  const hostVariables = document.get('_meta').get('hostvars');

  function readGroup(name: string, group: Value, depth: number): void {
    if (depth > INPUT_LIMITS.nesting) throw overLimit(`${group.where}`, 'nesting', INPUT_LIMITS.nesting);
    if (!group.isAbsent && !group.isMap) {
      group.refuse("expected an Ansible group, with hosts, children or vars; diag's own format begins with version: 1");
    }
    group.only('hosts', 'children', 'vars');
    for (const [key, value] of group.get('vars').entries()) inventory.setVariable(name, key, value.data, value.where);
    for (const [pattern, host] of members(group.get('hosts'), (host) => hostVariables.get(host))) {
      const variables = host.entries().map(([key, value]): [string, unknown] => [key, value.data]);
      inventory.addHosts(name, pattern, variables, host.where);
    }
    for (const [child, inner] of members(group.get('children'), (child, item) => item.get(child))) {
      inventory.addChild(name, child);
      readGroup(child, inner, depth + 1);
    }
  }

  for (const [name, group] of document.entries()) if (name !== '_meta') readGroup(name, group, 0);
  return inventory.fleet(notes);
}
