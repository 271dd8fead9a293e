import { fill } from './placeholders.js';

// Two rules keep a value from becoming code. It must be a plain word, whatever the program, since any program may hand
// its arguments to a shell. And it may not stand where even a plain word would be run.

/** Why a value may not go into a command, if it may not. */
export function whyUnsafe(value: string): string | undefined {
  if (/^[-+@]/.test(value)) return `it starts with ${value[0]}, as an option does`;
  if (!/^[\p{L}\p{N}_@+:,./-]{1,1024}$/u.test(value))
    return 'only letters, digits and _ @ + : , . / - may go into a command';
  return value.split('/').includes('..') ? 'it leaves its folder by ..' : undefined;
}

/** Stands for a placeholder. No argument can hold it otherwise. */
const MARK = '\0';

/** Programs that run another: their one-letter options that take a value, and how many operands come before it. */
const WRAPPERS: Readonly<Record<string, readonly [valued: string, operands: number]>> = {
  sudo: ['CDghpRrTtUu', 0],
  doas: ['Cu', 0],
  env: ['Cu', 0],
  nice: ['n', 0],
  ionice: ['cn', 0],
  nohup: ['', 0],
  setsid: ['', 0],
  stdbuf: ['eio', 0],
  time: ['fo', 0],
  command: ['', 0],
  exec: ['', 0],
  busybox: ['', 0],
  xargs: ['adEILnPs', 0],
  nsenter: ['GSt', 0],
  watch: ['nq', 0],
  timeout: ['ks', 1],
  taskset: ['', 1],
  chroot: ['', 1],
  flock: ['Ew', 1],
  'docker exec': ['euw', 1],
  'podman exec': ['euw', 1],
  'kubectl exec': ['cn', 1],
  'ip netns exec': ['', 1],
  'ip vrf exec': ['', 1],
};
const SSH_VALUED = 'BbcDEeFIiJLlmOoPpQRSWw';
const INTERPRETER =
  /^(?:(?:ba|da|a|z|k|c|tc|fi|tcl)?sh|su|runuser|eval|python[\d.]*|perl|ruby|node|php|lua[\d.]*|[gmn]?awk|sed|expect)$/;
const TAKES_SCRIPT = /^(?:-[a-z]*[cef]|--(?:command|eval|expression|file))$/i;
const BEFORE_PROGRAM = /^(?:(?:!|if|then|else|elif|do|while|until|\w+=\S*)\s+)*/;
/** Vendor shells, which take lines of commands. */
const LINE_SHELL = /^(?:bcm_shell|bcmcmd|bcmsh|vtysh)$/;

const AS_PROGRAM = 'a placeholder cannot name what is run';
const EXAMPLE = `[sh, -c, 'cat "$1"', sh, '{port}']`;
const inScriptOf = (program: string): string =>
  `a placeholder cannot stand in the script of ${program}; pass it as an argument, as in ${EXAMPLE}`;
const isInterpreter = (program: string): boolean => INTERPRETER.test(program);
const baseName = (word = ''): string => word.slice(word.lastIndexOf('/') + 1);
const marked = (word: string | undefined): boolean => word?.includes(MARK) === true;

/** What follows a wrapper's own options and operands. */
function wrapped(args: readonly string[], valued: string, operands: number): readonly string[] {
  let left = operands;
  for (let at = 0; at < args.length; at++) {
    const word = args[at] ?? '';
    // In a cluster such as -tp, the first letter that takes a value takes the rest, or else the next word.
    if (/^-[^-]/.test(word)) at += [...word].findIndex((letter) => valued.includes(letter)) === word.length - 1 ? 1 : 0;
    else if (!word.startsWith('-') && !/^\w+=/.test(word) && left-- === 0) return args.slice(at);
  }
  return [];
}

function inLine(line: string): string | undefined {
  if (!marked(line)) return undefined;
  if (/[<>] *[^ <>]*\0/.test(line.replace(/\s+/g, ' '))) return 'a placeholder cannot name where a shell redirects to';
  const bare = line.replace(/["']/g, ' ');
  // Where a script ends cannot be told without a shell's own parser, so all that follows its program counts.
  const interpreter = bare
    .slice(0, bare.lastIndexOf(MARK))
    .split(/[\s;&|(){}`]+/)
    .map(baseName)
    .find(isInterpreter);
  if (interpreter) return inScriptOf(interpreter);
  const commands = bare.split(/[;&|(){}`\n]/).map((command) => command.trim().replace(BEFORE_PROGRAM, ''));
  return commands.map((command) => inProgram(command.split(/\s+/))).find(Boolean);
}

function inScript(program: string, args: readonly string[], isRun: boolean): string | undefined {
  const firstOperand = args.findIndex((word, at) => !word.startsWith('-') && args[at - 1] !== '-v');
  const isScript = (word: string, at: number): boolean =>
    TAKES_SCRIPT.test(args[at - 1] ?? '') ||
    (isRun && (at === firstOperand || /^-[a-z]*[ce]|[^\w\0=@+:,./-]/i.test(word)));
  return args.some((word, at) => marked(word) && isScript(word, at)) ? inScriptOf(program) : undefined;
}

function inProgram(argv: readonly string[]): string | undefined {
  const [first, ...args] = argv;
  if (!argv.some(marked)) return undefined;
  if (marked(first)) return AS_PROGRAM;
  const program = baseName(first);
  if (isInterpreter(program)) return inScript(program, args, true);
  if (program === 'ssh') {
    if (
      args.some((word, at) => marked(word) && [word, args[at - 1]].some((option) => /^-\w*[oF]/.test(option ?? '')))
    ) {
      return "a placeholder cannot stand in ssh's configuration";
    }
    return inLine(wrapped(args, SSH_VALUED, 1).join(' '));
  }
  if (program === 'find') {
    const at = args.findIndex((word) => /^-(?:exec|ok)(?:dir)?$/.test(word));
    return at < 0 ? undefined : inProgram(args.slice(at + 1));
  }
  if (LINE_SHELL.test(program)) {
    const lines =
      program === 'bcmcmd' ? [wrapped(args, 'ft', 0).join(' ')] : args.filter((_, at) => args[at - 1] === '-c');
    return lines.map(inLine).find(Boolean);
  }
  for (const length of [1, 2, 3]) {
    const name = [program, ...args.slice(0, length - 1)].join(' ');
    const wrapper = Object.hasOwn(WRAPPERS, name) ? WRAPPERS[name] : undefined;
    const inner = wrapper && inProgram(wrapped(argv.slice(length), ...wrapper));
    if (inner) return inner;
  }
  // Behind a wrapper that is not known here, a shell still shows by its name.
  const at = args.findIndex((word) => isInterpreter(baseName(word)));
  return at < 0 ? undefined : inScript(baseName(args[at]), args.slice(at + 1), false);
}

/** Why a placeholder may not stand where it does in this command, if one may not. */
export function whyMisplaced(templates: readonly string[]): string | undefined {
  if (templates.some((template) => template.includes(MARK))) return 'no program can be given a NUL';
  const argv = templates.map((template) => fill(template, () => MARK));
  if (argv.some((word) => /(?:^|\s)-{1,2}\0/.test(word))) return 'a placeholder cannot name an option';
  return inProgram(argv);
}
