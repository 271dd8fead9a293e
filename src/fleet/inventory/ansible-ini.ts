import { InputError } from '../../base/errors.js';
import { clip } from '../../base/text.js';
import type { Fleet } from '../fleet.js';
import { AnsibleInventory } from './ansible.js';

const SECTION = /^\[([^:\]\s]+)(?::(\w+))?\]\s*(?:[#;].*)?$/;

export function isSection(line: string): boolean {
  return SECTION.test(line.trim());
}

/** Words as a shell cuts them, up to a comment. */
function wordsOf(line: string, where: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  let quote = '';
  for (let at = 0; at < line.length; at++) {
    const char = line.charAt(at);
    if (!quote && (char === '#' || (char === ';' && word === undefined))) break;
    if (!quote && /\s/.test(char)) {
      if (word !== undefined) words.push(word);
      word = undefined;
      continue;
    }
    word ??= '';
    if (char === quote) quote = '';
    else if (!quote && (char === '"' || char === "'")) quote = char;
    else if (char === '\\' && (!quote || (quote === '"' && /["\\]/.test(line.charAt(at + 1)))))
      word += line.charAt(++at);
    else word += char;
  }
  if (quote) throw new InputError(`${where}: a ${quote} is not closed`);
  return word === undefined ? words : [...words, word];
}

function assignment(text: string, where: string): [string, string] {
  const split = text.indexOf('=');
  if (split < 1) throw new InputError(`${where}: expected key=value, not "${clip(text, 60)}"`);
  return [text.slice(0, split).trim(), text.slice(split + 1).trim()];
}

/** A group's variable, without its quotes or a comment after it. */
function unquoted(value: string): string {
  return /^(["'])(.*?)\1/.exec(value)?.[2] ?? value.replace(/\s[#;].*/, '').trim();
}

export function readAnsibleIni(lines: readonly string[], file: string, notes: readonly string[]): Fleet {
  const inventory = new AnsibleInventory(file);
  const defined = new Set(['all', 'ungrouped']);
  const used = new Map<string, string>();
  let [group, section] = ['ungrouped', 'hosts'];
  for (const [at, raw] of lines.entries()) {
    const line = raw.trim();
    const where = `${file}:${at + 1}`;
    if (line === '' || line.startsWith('#') || line.startsWith(';')) continue;
    const header = SECTION.exec(line);
    if (header) {
      [group, section] = [header[1] ?? '', header[2]?.toLowerCase() ?? 'hosts'];
      if (section === 'vars') used.set(group, used.get(group) ?? where);
      else if (section === 'hosts' || section === 'children') defined.add(group);
      else
        throw new InputError(`${where}: a section is [GROUP], [GROUP:children] or [GROUP:vars], not ${clip(line, 60)}`);
    } else if (section === 'vars') {
      const [name, value] = assignment(line, where);
      inventory.setVariable(group, name, unquoted(value), where);
    } else {
      const [first = '', ...rest] = wordsOf(line, where);
      if (section === 'hosts') {
        const variables = rest.map((word) => assignment(word, where));
        inventory.addHosts(group, first, variables, where);
        continue;
      }
      if (rest.length > 0) throw new InputError(`${where}: expected one group's name, not "${clip(line, 60)}"`);
      inventory.addChild(group, first);
      used.set(first, used.get(first) ?? where);
    }
  }
  for (const [name, where] of used) {
    if (!defined.has(name)) throw new InputError(`${where}: there is no section for the group "${clip(name, 60)}"`);
  }
  return inventory.fleet(notes);
}
