import type { CST, Document, LineCounter, Node, YAMLMap } from 'yaml';
import { InputError } from './errors.js';
import { INPUT_LIMITS, overLimit } from './limits.js';
import { clip, oneLine } from './text.js';

// The yaml package bounds neither nesting nor memory, and its checks for repeated and merged keys are
// quadratic or worse. So its parser is fed a token at a time, and its tree is turned into values here.

export type Yaml = typeof import('yaml');

/** `FILE:LINE` for an offset into the text. */
type PlaceOf = (offset: number) => string;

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
  for (const lexeme of new yaml.Lexer().lex(text)) {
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
        throw new InputError(oneLine(`${placeOf(offset)}: not valid YAML: ${clip(error.message, 200)}`));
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
export function plainValue(yaml: Yaml, document: Document, placeOf: PlaceOf): unknown {
  const anchors = new Map<string, Node>();
  const targets = new Map<Node, Node>();
  let values = 0;
  let characters = 0;
  const place = (node: unknown): string => placeOf((node as Node | null)?.range?.[0] ?? 0);
  const refuse = (node: unknown, message: string): InputError => new InputError(oneLine(`${place(node)}: ${message}`));

  function convert(node: unknown, depth: number, viaAlias: boolean): unknown {
    if (!yaml.isNode(node)) return null;
    if (depth > INPUT_LIMITS.nesting) throw overLimit(place(node), 'nesting', INPUT_LIMITS.nesting);
    if (yaml.isScalar(node) && typeof node.value === 'string') characters += node.value.length;
    if (++values > INPUT_LIMITS.yamlValues || characters > INPUT_LIMITS.fileBytes) {
      throw overLimit(place(node), 'YAML values, with aliases written out', INPUT_LIMITS.yamlValues);
    }
    if (yaml.isAlias(node)) {
      const target = targets.get(node) ?? anchors.get(node.source);
      if (!target) throw refuse(node, `*${clip(node.source, 60)} names no anchor; quote it if it is text`);
      if (targets.set(node, target).size > INPUT_LIMITS.yamlAliases) {
        throw overLimit(place(node), 'YAML aliases', INPUT_LIMITS.yamlAliases);
      }
      return convert(target, depth, true);
    }
    if (node.anchor && !viaAlias) anchors.set(node.anchor, node);
    if (yaml.isScalar(node)) return node.value;
    if (yaml.isSeq(node)) return node.items.map((item) => convert(item, depth + 1, viaAlias));
    return convertMap(node, depth, viaAlias);
  }

  function convertMap(map: YAMLMap, depth: number, viaAlias: boolean): Record<string, unknown> {
    const entries = new Map<string, unknown>();
    const merged: [string, unknown][] = [];
    for (const pair of map.items) {
      const key = convert(pair.key, depth + 1, viaAlias);
      if (typeof key === 'object') throw refuse(pair.key ?? map, 'a key must be text; quote it');
      const name = typeof key === 'symbol' ? '<<' : String(key);
      const value = convert(pair.value, depth + 1, viaAlias);
      if (name === '<<') {
        for (const source of [value].flat()) {
          if (typeof source !== 'object' || !source) throw refuse(pair.key, '<< takes a map or a list of maps');
          for (const entry of Object.entries(source)) merged.push(entry);
        }
      } else if (name === '__proto__') throw refuse(pair.key, '__proto__: not allowed as a key');
      else if (entries.has(name)) throw refuse(pair.key, `${clip(name, 80)}: this key is given twice`);
      else entries.set(name, value);
    }
    for (const [name, value] of merged) if (!entries.has(name)) entries.set(name, value);
    return Object.fromEntries(entries);
  }

  return convert(document.contents, 0, false);
}
