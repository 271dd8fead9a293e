// Pairs the requests and replies of a mailbox trace by cookie: node pair-trace.js rnpgbe-trace.txt
// The mailbox holds one request at a time, so a reply to any but the latest is stale, even if its opcode fits.
import { readFileSync } from 'node:fs';
import { layoutFromData, readDumpBytes } from 'diag/codec';
import { parse } from 'yaml';

const load = (file) => layoutFromData(parse(readFileSync(new URL(file, import.meta.url), 'utf8')));
const layouts = { '>': load('rnpgbe-request.yaml'), '<': load('rnpgbe-reply.yaml') };

const requests = new Map();
let waiting;

function noteReply(reply, line) {
  const request = requests.get(reply.cookie);
  if (!request) return `STALE reply to ${reply.opcode}: no request has cookie 0x${reply.cookie.toString(16)}`;
  request.answeredOn ??= line;
  if (request !== waiting) {
    const instead = waiting ? `while line ${waiting.line} waits` : 'when none waits';
    return `STALE reply to ${request.opcode} of line ${request.line}, ${instead}`;
  }
  waiting = undefined;
  const outcome = reply.flags.error ? `error ${reply.error_code}` : 'ok';
  return `${reply.opcode} of line ${request.line} answered: ${outcome}`;
}

const lines = readFileSync(process.argv[2] ?? 0, 'utf8').split('\n');
for (const [index, text] of lines.entries()) {
  const layout = layouts[text[0]];
  if (!layout) continue;
  const message = { ...layout.decode(readDumpBytes(text.slice(1))), line: index + 1 };
  if (text[0] === '<') console.log(`line ${message.line}: ${noteReply(message, message.line)}`);
  else {
    waiting = message;
    requests.set(message.cookie, message);
  }
}
for (const { line, opcode, answeredOn } of requests.values()) {
  if (!answeredOn) console.log(`line ${line}: ${opcode} was never answered`);
}
