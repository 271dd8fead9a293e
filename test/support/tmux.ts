import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { quoteArgument } from '../../src/transport/command.js';

const BIN = join(import.meta.dirname, '../../bin/diag.js');

/** An empty home, and an environment in which `diag` is the built CLI. It is removed when the test ends. */
export function sandbox() {
  const home = mkdtempSync(join(tmpdir(), 'diag-pty-'));
  onTestFinished(() => rmSync(home, { recursive: true, force: true, maxRetries: 5 }));
  mkdirSync(join(home, '.bin'));
  const launcher = `#!/bin/sh\nexec ${[process.execPath, BIN].map(quoteArgument).join(' ')} "$@"\n`;
  writeFileSync(join(home, '.bin/diag'), launcher, { mode: 0o755 });
  return { home, env: { HOME: home, PATH: join(home, '.bin') + delimiter + process.env.PATH, LANG: 'C.UTF-8' } };
}

let servers = 0;

/** Runs a shell command in a real pseudo-terminal, under a tmux server of its own. */
export function inTerminal(command, { home, env } = sandbox()) {
  const socket = join(home, `.tmux${servers++}`);
  const tmux = (...args) =>
    execFileSync('tmux', ['-S', socket, '-f', '/dev/null', ...args], { env, cwd: home }).toString();
  tmux('new-session', '-d', '-x', '160', '-y', '50', 'sh', '-c', `${command}; echo "exit code $?"; read -r _`);
  onTestFinished(() => void tmux('kill-server'));
  const screen = () => tmux('capture-pane', '-p', '-J', '-S', '-').replace(/ +$/gm, '').trimEnd();
  const until = (assertion) => vi.waitFor(assertion, { timeout: 20_000, interval: 50 });
  const terminal = {
    screen,
    press: (...keys) => tmux('send-keys', ...keys),
    type: (text) => tmux('send-keys', '-l', '--', text),
    shows: (text) => until(() => expect(screen()).toContain(text)),
    /** Waits until the last line of the screen is this. */
    endsWith: (line) => until(() => expect(screen().split('\n').at(-1)).toBe(line)),
    /** A Tab that comes in one piece with other keys is taken for pasted text, so the echo is awaited first. */
    async tab(text) {
      terminal.type(text);
      await until(() => expect(screen().endsWith(text.trimEnd())).toBe(true));
      terminal.press('Tab');
    },
    /** Closes the terminal under the program, as a dropped login does. */
    hangUp: () => tmux('respawn-pane', '-k', 'cat'),
    enter: (line) => terminal.type(`${line}\r`),
  };
  return terminal;
}
