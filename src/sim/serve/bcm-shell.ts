import { randomBytes } from 'node:crypto';
import { createServer, type Server } from 'node:net';
import { quoteArgument } from '../../transport/command.js';
import type { Simulator } from '../simulator.js';
import { answer } from './session.js';

const LONGEST_REQUEST = 1024 * 1024;

/** Sends the secret and its arguments, a NUL after each, and prints the JSON answer as a program would. */
function clientProgram(port: number, secret: string): string {
  return `
const socket = require("net").connect(${port}, "127.0.0.1").setEncoding("utf8");
let text = "";
socket.end(["${secret}", ...process.argv.slice(2), ""].join("\\0"));
socket.on("data", (more) => (text += more)).on("error", () => (text = ""));
socket.on("close", () => {
  const gone = { stdout: "", stderr: "bcm_shell: the simulated switch is not running\\n", code: 1 };
  const { stdout, stderr, code } = text.endsWith("\\n") ? JSON.parse(text) : gone;
  process.stdout.on("error", () => {}).write(stdout);
  process.stderr.write(stderr);
  process.exitCode = code;
});
`;
}

/** A server, not yet listening, and the text of a `bcm_shell` executable that asks it. */
export function createBcmShellServer(simulator: Simulator): { server: Server; executable(port: number): string } {
  // Any user can reach loopback, and only the owner can read the executable.
  const secret = randomBytes(16).toString('hex');
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
    let request = '';
    socket.setEncoding('utf8');
    socket.on('error', () => {});
    socket.on('data', (text) => {
      request += text;
      if (request.length > LONGEST_REQUEST) socket.destroy();
    });
    socket.on('end', () => {
      const [given, ...args] = request.split('\0').slice(0, -1);
      socket.end(given === secret ? `${JSON.stringify(answer(simulator, ['bcm_shell', ...args]))}\n` : '');
    });
  });
  // The program goes in on standard input, since arguments are there for every user to see.
  const executable = (port: number) =>
    `#!/bin/sh\nexec ${quoteArgument(process.execPath)} - "$@" <<'END'${clientProgram(port, secret)}END\n`;
  return { server, executable };
}
