const REDACTED = '[redacted]';

const SECRET_WORDS =
  'passw(?:or)?d|pass_?phrase|passkey|secret|community|token|(?:private|priv|api|auth|access|shared)[_-]?key|credentials?';
/** A name that holds one of those words. Every repeat is bounded, so the time is linear. */
const NAME = `(?:${SECRET_WORDS})[\\w.-]{0,40}`;

type Rule = readonly [pattern: RegExp, replacement: string];

interface Rules {
  readonly hint: RegExp;
  readonly name: RegExp;
  readonly text: readonly Rule[];
}

let rules: Rules | undefined;

function buildRules(): Rules {
  const rule = (source: string, replacement: string): Rule => [new RegExp(source, 'gi'), replacement];
  const value = `(?:"[^"\\n]{0,4096}"|'[^'\\n]{0,4096}'|[^\\s\\0]+)`;
  return {
    hint: new RegExp(`${SECRET_WORDS}|PRIVATE KEY|://|bearer `, 'i'),
    name: new RegExp(`${NAME}$`, 'i'),
    text: [
      rule('-----BEGIN [A-Z ]{0,30}PRIVATE KEY-----[^]*?(?:-----END [A-Z ]{0,30}PRIVATE KEY-----|$)', REDACTED),
      rule('(://[^\\s/:@]{0,256}:)[^\\s/@]{1,256}@', `$1${REDACTED}@`),
      rule('(\\bbearer )[\\w.~+/=-]{8,}', `$1${REDACTED}`),
      // SONiC keeps a community in the name of its table row.
      rule('(SNMP_COMMUNITY[|:])[^\\s"\']+', `$1${REDACTED}`),
      rule(`(${NAME}["']?[ \\t]{0,40}[=:][ \\t]{0,40})${value}`, `$1${REDACTED}`),
      rule(`(--[\\w-]{0,40}?${NAME}[ \\0])(?!-)${value}`, `$1${REDACTED}`),
      // As switch configurations write them. "a password is required" is a message, and stays.
      rule(
        `(\\b(?:password|secret|(?:r[ow])?community6?) (?:\\d |sha512 )?)(?!(?:is|was|has|for|required)\\b)${value}`,
        `$1${REDACTED}`,
      ),
    ],
  };
}

function scrubPlain(text: string, { hint, text: textRules }: Rules): string {
  if (!hint.test(text)) return text;
  return textRules.reduce((result, [pattern, replacement]) => result.replace(pattern, replacement), text);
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
  const enclosing: boolean[] = [];
  let copied = 0;
  let secret = false;
  for (let match = token.exec(json); match; match = token.exec(json)) {
    const [first] = match;
    let replacement: string | undefined;
    if (first === '{' || first === '[') enclosing.push(secret);
    else if (first === '}' || first === ']') enclosing.pop();
    else if (first === ',') secret = enclosing.at(-1) ?? false;
    else if (first !== '"') replacement = secret ? REDACTED : undefined;
    else {
      token.lastIndex = endOfString(json, match.index);
      colon.lastIndex = token.lastIndex;
      const isKey = colon.test(json);
      const text: string = JSON.parse(json.slice(match.index, token.lastIndex));
      if (isKey) secret ||= using.name.test(text);
      const clean = secret && !isKey ? REDACTED : scrubPlain(text, using);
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
  rules ??= buildRules();
  if (!rules.hint.test(text)) return text;
  return isJson(text) ? scrubJson(text, rules) : scrubPlain(text, rules);
}
