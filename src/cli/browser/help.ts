import type { Command } from 'commander';
import { InputError } from '../../base/errors.js';
import { clip, oneLine } from '../../base/text.js';
import type { Node } from '../../checks/node.js';
import type { Io } from '../io.js';
import { newParser } from '../parser.js';
import { withVerbFlags } from '../verbs/verb.js';

const USAGES: readonly (readonly [usage: string, meaning: string])[] = [
  ['ls [PATH]', "a node's children, checks, commands and dependencies"],
  ['cd [PATH]', 'go to a node, or to the root; a path alone does the same, and .. goes up'],
  ['back', 'return to the node before'],
  ['pwd', 'the path of this node'],
  ['check [PATH]', 'walk the dependencies and name the root cause'],
  ['1, 2, ...', 'go to that root cause of the last check'],
  ['show [cmds|checks|deps|settings]', 'the tree, or what a node offers; -t for the whole subtree'],
  ['explain [NAME]', 'what a check, command, node or setting means'],
  ['find WORD', 'search nodes, members and settings'],
  ['set [KEY VALUE]', 'change a setting here and below, or list them all'],
  ['unset KEY', 'undo a set'],
  ['refresh', 'read the structure again; every verb does so by itself'],
  ['log [all]', 'the vendor commands of the last line that sent any, or of all lines'],
  ['help [COMMAND|options]', 'this list, one line of it, or the options of the verbs'],
  ['exit', 'leave; so do quit and Ctrl-D'],
];

const FOOT = 'A path may stand before a verb: link.xphy_sys check. Tab completes. Ctrl-C stops a command.\n';

/** The parser of one line. */
export function lineParser(io: Io): Command {
  return withVerbFlags(newParser('diag', io)).argument('[words...]').helpOption(false);
}

function columns(rows: readonly (readonly [string, string])[]): string {
  return rows.map(([usage, meaning]) => `  ${oneLine(usage).padEnd(33)} ${oneLine(meaning)}\n`).join('');
}

export function helpText(node: Node, topic: string | undefined, io: Io): string {
  const cmds = node.holder.cmds.map(({ name, description }) => [name, description] as const);
  if (topic === undefined) {
    return `${columns(USAGES)}${cmds.length > 0 ? `\nCommands of this node:\n${columns(cmds)}` : ''}\n${FOOT}`;
  }
  if (topic === 'options') return columns(lineParser(io).options.map(({ flags, description }) => [flags, description]));
  const rows = [...USAGES, ...cmds].filter(([usage]) => usage.split(' ')[0] === topic);
  if (rows.length === 0) throw new InputError(`there is no command "${clip(topic, 60)}" here; try help, or explain`);
  return columns(rows);
}

/** What `help` takes. */
export const HELP_TOPICS = ['options', ...USAGES.flatMap(([usage]) => /^[a-z]+/.exec(usage) ?? [])];
