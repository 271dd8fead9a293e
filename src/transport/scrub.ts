import { isRedacted, REDACTED, SECRET_WORDS } from '../base/redacted.js';

/** A name that holds a word that marks a secret. Every repeat is bounded, so the time is linear. */
const NAME = `(?:${SECRET_WORDS})[\\w.-]{0,40}`;

/** Programs that take a secret after a one-letter option, which no name gives away. */
const SECRET_OPTIONS: Readonly<Record<string, string>> = {
  ipmitool: 'Pky',
  sshpass: 'p',
  'redis-cli': 'a',
  'snmp(?:bulk)?(?:walk|get|getnext|set|table)': 'cAX',
};

/** In BGP a community is a route's tag, and no secret. */
const ROUTE_TAG = /^["']?(?:(?:(?:target|origin|large|rt|soo):)?[\d.]+:\d+|no-(?:export|advertise)\b)/i;

/** Part of every rule below. All output passes through it, and few, long alternatives let the search skip ahead. */
const HINT = new RegExp(
  `${SECRET_WORDS}|private key|bearer |ization: |ipmitool |sshpass |redis-cli |snmp[bwgst]|curl `,
  'i',
);

const hasHint = (text: string): boolean => HINT.test(text) || text.includes('://');

interface Rules {
  readonly name: RegExp;
  /** In each, the first group stays and the second is the secret. */
  readonly text: readonly RegExp[];
}

let rules: Rules | undefined;

function buildRules(): Rules {
  const value = `("[^"\\n]{0,4096}"|'[^'\\n]{0,4096}'|[^\\s\\0]+)`;
  const named = [
    '()(-----BEGIN [A-Z ]{0,30}PRIVATE KEY-----[^]*?(?:-----END [A-Z ]{0,30}PRIVATE KEY-----|$))',
    '(://[^\\s/:@]{0,256}:)([^\\s/@]{1,256})(?=@)',
    '(\\bbearer |\\bauthorization: basic )([\\w.~+/=-]{8,})',
    // SONiC keeps a community in the name of its table row.
    '(SNMP_COMMUNITY[|:])([^\\s"\']+)',
    `(${NAME}["']?[ \\t]{0,40}[=:][ \\t]{0,40})${value}`,
    `(--[\\w-]{0,40}?${NAME}[ \\0])(?!-)${value}`,
    // As switch configurations write them. "a password is required" is a message, and stays.
    `(\\b(?:password|secret|(?:snmp(?:-server)? |r[ow])community6?) (?:\\d |sha512 )?)(?!(?:is|was|has|for|required)\\b)${value}`,
  ];
  // The option is matched first: looking back from every place in a text is slow.
  const ofPrograms = [
    ...Object.entries(SECRET_OPTIONS).map(
      ([name, letters]) => `( -[${letters}](?<=\\b${name}(?= ).{0,300}) ?)${value}`,
    ),
    `( (?:-u|--user)(?<=\\bcurl .{0,300}) ?'?[^\\s:']{1,256}:)([^\\s']+)`,
  ];
  return {
    name: new RegExp(`${NAME}$`, 'i'),
    text: [...named.map((source) => new RegExp(source, 'gi')), ...ofPrograms.map((source) => new RegExp(source, 'g'))],
  };
}

/** Tells a secret from what only stands where one might. */
function mustGo(name: string, value: string): boolean {
  if (isRedacted(value.replace(/^["']|["']$/g, ''))) return false;
  return !/community/i.test(name) || !(ROUTE_TAG.test(value) || /^(?:true|false|none|)$/i.test(value));
}

function scrubPlain(text: string, { text: patterns }: Rules): string {
  if (!hasHint(text)) return text;
  const replace = (whole: string, name: string, value: string): string =>
    mustGo(name, value) ? name + REDACTED : whole;
  return patterns.reduce((result, pattern) => result.replace(pattern, replace), text);
}

function endOfString(json: string, start: number): number {
  let at = start + 1;
  while (json[at] !== '"') at += json[at] === '\\' ? 2 : 1;
  return at + 1;
}

/** Rewrites only the strings and numbers that change, so that 64-bit counters and the layout stay as they were. */
function scrubJson(json: string, using: Rules): string {
  const token = /["{}[\],]|-?\d[\d.eE+-]*/g;
  const colon = /\s*:/y;
  const pieces: string[] = [];
  const enclosing: string[] = [];
  let copied = 0;
  // The key, here or further out, that makes the values under it secret.
  let secret = '';
  for (let match = token.exec(json); match; match = token.exec(json)) {
    const [first] = match;
    let replacement: string | undefined;
    if (first === '{' || first === '[') enclosing.push(secret);
    else if (first === '}' || first === ']') enclosing.pop();
    else if (first === ',') secret = enclosing.at(-1) ?? '';
    else if (first !== '"') replacement = secret ? REDACTED : undefined;
    else {
      token.lastIndex = endOfString(json, match.index);
      colon.lastIndex = token.lastIndex;
      const isKey = colon.test(json);
      const quoted = json.slice(match.index, token.lastIndex);
      const text: string = quoted.includes('\\') ? JSON.parse(quoted) : quoted.slice(1, -1);
      if (isKey && !secret && using.name.test(text)) secret = text;
      const clean = secret && !isKey && mustGo(secret, text) ? REDACTED : scrubPlain(text, using);
      if (clean !== text) replacement = clean;
    }
    if (replacement === undefined) continue;
    pieces.push(json.slice(copied, match.index), JSON.stringify(replacement));
    copied = token.lastIndex;
  }
  return pieces.join('') + json.slice(copied);
}

function isJson(text: string): boolean {
  if (!/^\s*[{[]/.test(text)) return false;
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Replaces what looks like a password, community, token or private key. JSON stays JSON. */
export function scrubSecrets(text: string): string {
  if (!hasHint(text)) return text;
  rules ??= buildRules();
  return isJson(text) ? scrubJson(text, rules) : scrubPlain(text, rules);
}
