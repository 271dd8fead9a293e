/** Stands where a secret was found by its look. */
export const REDACTED = '[redacted]';

/** Any mark of a removed secret. The group is the name of its setting, if it had one. */
export const REDACTION = /\[redacted(?::(\w+))?\]/g;

/** Stands for the value of one secret setting, so that a replay can still tell where that value was. */
export const standInFor = (setting: string): string => `[redacted:${setting}]`;

export const isRedacted = (text: string): boolean => /^\[redacted(?::\w+)?\]$/.test(text);

/** The words that mark a secret. Each key is the part that all forms of its word share. */
const WORDS_BY_STEM = {
  pass: 'pass(?:w(?:or)?d|_?phrase|key)',
  key: '(?:api|auth|access|priv(?:ate)?|shared)[_-]?key',
  secret: 'secret',
  token: 'token',
  community: 'community',
  credential: 'credential',
};
/** Too short to tell by in a device's output. They count at the end of a setting's name. */
const ABBREVIATIONS = 'pass|pwd?|psk|pin';

/** The source of a pattern that matches any of the words. */
export const SECRET_WORDS = Object.values(WORDS_BY_STEM).join('|');

const SECRET_WORD = new RegExp(SECRET_WORDS);
const SECRET_ENDING = new RegExp(`(?:^|_)(?:${ABBREVIATIONS})$`);
const SECRET_STEM = new RegExp(`${Object.keys(WORDS_BY_STEM).join('|')}|pwd|(?<![a-z])(?:${ABBREVIATIONS})\\b`, 'i');
const ABOUT_A_SECRET = /_(?:file|path|dir|url|user|age|days|length|count)$/;

/** `bmc_password` and `apiKey` are, and `password_file` is not. */
export function isNamedLikeSecret(name: string): boolean {
  const words = name.replace(/([a-z\d])([A-Z])/g, '$1_$2').toLowerCase();
  return (SECRET_WORD.test(words) || SECRET_ENDING.test(words)) && !ABOUT_A_SECRET.test(words);
}

/** Errs towards yes: it decides whether a message may quote a line that the user wrote. */
export function mayHoldSecret(line: string): boolean {
  return SECRET_STEM.test(line);
}
