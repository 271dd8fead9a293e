import type { CST, Document, LineCounter, Node, YAMLMap } from 'yaml';
import { InputError } from './errors.js';
import { INPUT_LIMITS, overLimit } from './limits.js';
import { mayHoldSecret } from './redacted.js';
import { clip, oneLine } from './text.js';
import { lineAround, slipIn, syntaxProblem } from './yaml-slips.js';

// The yaml package bounds neither nesting nor memory, and its checks for repeated and merged keys are
// quadratic or worse. So its parser is fed a token at a time, and its tree is turned into values here.

export type Yaml = typeof import('yaml');

/** `FILE:LINE` for an offset into the text. */
type PlaceOf = (offset: number) => string;

export interface YamlOptions {
  /** Scalars keep the text that was written, so that `007` is not `7`, except under the keys that this picks. */
  textExcept?(key: string): boolean;
  /** The value of a key that a map gives again. Without this function, that is an error. */
  repeated?(earlier: unknown, later: unknown): unknown;
}

const STARTS_A_VALUE = new Set([
  'scalar',
  'single-quoted-scalar',
  'double-quoted-scalar',
  'flow-map-start',
  'flow-seq-start',
]);
const TOKENS_PER_VALUE = 4;
/** The parser's stack also holds the document and the scalar being read. */
const STACK_OVERHEAD = 2;

/** The lexer alone is several times faster than the parser, and keeps nothing. */
export function checkValueCount(yaml: Yaml, text: string, name: string): void {
  if (text.length <= INPUT_LIMITS.yamlValues) return;
  let values = 0;
  let tokens = 0;
  for (const lexeme of new yaml.Lexer().lex(text)) {
    if (STARTS_A_VALUE.has(yaml.CST.tokenType(lexeme) ?? '')) values++;
    if (Math.max(values, ++tokens / TOKENS_PER_VALUE) > INPUT_LIMITS.yamlValues) {
      throw overLimit(name, 'YAML values', INPUT_LIMITS.yamlValues);
    }
  }
}

function* tokensOf(yaml: Yaml, text: string, lines: LineCounter, placeOf: PlaceOf): Generator<CST.Token> {
  const parser = new yaml.Parser(lines.addNewLine);
  lines.addNewLine(0);
  let [atScalar, inBlock] = [false, false];
  for (const lexeme of new yaml.Lexer().lex(text)) {
    const slip = atScalar && !inBlock && slipIn(lexeme, text, parser.offset);
    if (slip) {
      // The lines of a scalar are counted only as it is parsed.
      Array.from(parser.next(lexeme));
      throw new InputError(`${placeOf(slip.offset)}: ${slip.why}`);
    }
    inBlock = !atScalar && (inBlock || yaml.CST.tokenType(lexeme) === 'block-scalar-header');
    atScalar = lexeme === yaml.CST.SCALAR;
    for (const token of parser.next(lexeme)) {
      yield token;
      if (token.type === 'error') return;
    }
    if (parser.stack.length > INPUT_LIMITS.nesting + STACK_OVERHEAD) {
      throw overLimit(placeOf(parser.offset), 'nesting', INPUT_LIMITS.nesting);
    }
  }
  yield* parser.end();
}

export function composeWithinLimits(yaml: Yaml, text: string, lines: LineCounter, placeOf: PlaceOf): Document {
  const composer = new yaml.Composer({ uniqueKeys: false, logLevel: 'silent', resolveKnownTags: false });
  const traceLimit = Error.stackTraceLimit;
  let found: Document | undefined;
  // Garbage makes an error of nearly every token, and a stack trace for each takes seconds.
  Error.stackTraceLimit = 0;
  try {
    for (const document of composer.compose(tokensOf(yaml, text, lines, placeOf), true, text.length)) {
      const [error] = document.errors;
      if (error) {
        const offset = Math.min(error.pos[0], text.trimEnd().length);
        const why = syntaxProblem(error.message, lineAround(text, offset));
        throw new InputError(oneLine(`${placeOf(offset)}: not valid YAML: ${why}`));
      }
      if (!found || isEmpty(yaml, found)) found = document;
      else if (!isEmpty(yaml, document)) {
        throw new InputError(`${placeOf(document.range[0])}: a second YAML document starts here; keep one to a file`);
      }
    }
  } finally {
    Error.stackTraceLimit = traceLimit;
  }
  return found ?? new yaml.Document();
}

function isEmpty(yaml: Yaml, { contents }: Document): boolean {
  return contents === null || (yaml.isScalar(contents) && contents.value === null);
}

/** The document as plain data, with aliases and `<<` merges written out. */
export function plainValue(
  yaml: Yaml,
  document: Document,
  text: string,
  placeOf: PlaceOf,
  { textExcept, repeated }: YamlOptions,
): unknown {
  const anchors = new Map<string, Node>();
  const targets = new Map<Node, Node>();
  let values = 0;
  let characters = 0;
  const place = (node: unknown): string => placeOf((node as Node | null)?.range?.[0] ?? 0);
  const refuse = (node: unknown, message: string): InputError => new InputError(oneLine(`${place(node)}: ${message}`));

  /** `under` is the nearest key above the node. A key itself has none. */
  function convert(node: unknown, depth: number, viaAlias: boolean, under?: string): unknown {
    if (!yaml.isNode(node)) return null;
    if (depth > INPUT_LIMITS.nesting) throw overLimit(place(node), 'nesting', INPUT_LIMITS.nesting);
    if (yaml.isScalar(node) && typeof node.value === 'string') characters += node.value.length;
    if (++values > INPUT_LIMITS.yamlValues || characters > INPUT_LIMITS.fileBytes) {
      throw overLimit(place(node), 'YAML values, with aliases written out', INPUT_LIMITS.yamlValues);
    }
    if (yaml.isAlias(node)) {
      const target = targets.get(node) ?? anchors.get(node.source);
      if (!target) {
        const secret = mayHoldSecret(lineAround(text, node.range?.[0] ?? 0));
        throw refuse(node, `*${secret ? '…' : clip(node.source, 60)} names no anchor; quote it if it is text`);
      }
      if (targets.set(node, target).size > INPUT_LIMITS.yamlAliases) {
        throw overLimit(place(node), 'YAML aliases', INPUT_LIMITS.yamlAliases);
      }
      return convert(target, depth, true, under);
    }
    if (node.anchor && !viaAlias) anchors.set(node.anchor, node);
    if (yaml.isScalar(node)) {
      const isText = textExcept && (under === undefined || (node.value !== null && !textExcept(under)));
      return isText && node.source ? node.source : node.value;
    }
    if (yaml.isSeq(node)) return node.items.map((item) => convert(item, depth + 1, viaAlias, under ?? ''));
    return convertMap(node, depth, viaAlias);
  }

  function convertMap(map: YAMLMap, depth: number, viaAlias: boolean): Record<string, unknown> {
    const entries = new Map<string, unknown>();
    const merged: [string, unknown][] = [];
    for (const pair of map.items) {
      const key = convert(pair.key, depth + 1, viaAlias);
      if (typeof key === 'object') throw refuse(pair.key ?? map, 'a key must be text; quote it');
      const name = typeof key === 'symbol' ? '<<' : String(key);
      const value = convert(pair.value, depth + 1, viaAlias, name);
      if (name === '<<') {
        for (const source of [value].flat()) {
          if (typeof source !== 'object' || !source) throw refuse(pair.key, '<< takes a map or a list of maps');
          for (const entry of Object.entries(source)) merged.push(entry);
        }
      } else if (name === '__proto__') throw refuse(pair.key, '__proto__: not allowed as a key');
      else if (!entries.has(name)) entries.set(name, value);
      else if (repeated) entries.set(name, repeated(entries.get(name), value));
      else throw refuse(pair.key, `${clip(name, 80)}: this key is given twice`);
    }
    for (const [name, value] of merged) if (!entries.has(name)) entries.set(name, value);
    return Object.fromEntries(entries);
  }

  return convert(document.contents, 0, false, '');
}
