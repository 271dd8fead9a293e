// Writes a layout out as JavaScript. From the definition, only numbers and JSON-quoted names reach the source.
import {
  checkAgreement,
  checkBuffer,
  checkList,
  checkNames,
  checkStruct,
  RESERVED,
  readNode,
  valueNamed,
  writeNode,
  writeReserved,
} from './interpret.js';
import { type Piece, readRaw } from './pieces.js';
import { childrenOf, type Leaf, type Node, type Struct } from './tree.js';

export type Decoder = (bytes: Uint8Array, offset?: number) => unknown;
export type Encoder = (values?: unknown) => Uint8Array;

/** A function being written. Objects reach it as constants, never as text. */
class Source {
  private readonly constants = new Map<unknown, string>();
  private variables = 0;
  readonly helpers: string[] = [];

  constant(value: unknown): string {
    if (!this.constants.has(value)) this.constants.set(value, `c${this.constants.size}`);
    return this.constants.get(value) as string;
  }

  variable(): string {
    return `v${this.variables++}`;
  }

  /** Undefined where the runtime forbids code generation. */
  build<T>(main: string): T | undefined {
    const constants = [...this.constants.values()].map((name, index) => `const ${name}=c[${index}];`).join('');
    try {
      return new Function('c', `"use strict";${constants}${this.helpers.join('')}return ${main}`)([
        ...this.constants.keys(),
      ]);
    } catch (error) {
      if (error instanceof SyntaxError) throw error;
      return undefined;
    }
  }
}

const maskOf = (width: number) => 2 ** width - 1;

function pieceIn({ byte, shift, width }: Piece): string {
  const shifted = shift ? `b[o+${byte}]>>${shift}` : `b[o+${byte}]`;
  return shift + width < 8 ? `(${shifted}&${maskOf(width)})` : `(${shifted})`;
}

function rawNumber({ slot }: Leaf): string {
  if (slot.width > 32) return `(${slot.pieces.map((piece) => `${pieceIn(piece)}*${2 ** piece.at}`).join('+')})`;
  const joined = slot.pieces.map((piece) => (piece.at ? `${pieceIn(piece)}<<${piece.at}` : pieceIn(piece))).join('|');
  return slot.width === 32 ? `((${joined})>>>0)` : `(${joined})`;
}

function readLeaf(leaf: Leaf, source: Source): string {
  const { type, slot } = leaf;
  if (slot.form === 'number')
    return type.inline?.(rawNumber(leaf)) ?? `${source.constant(type)}.fromRaw(${rawNumber(leaf)})`;
  if (slot.form === 'bytes' && slot.pieces.length <= 32 && slot.pieces.every((piece) => piece.width === 8)) {
    const bytes = slot.pieces.map(pieceIn).join(',');
    if (type.fromCodes) return `${source.constant(type)}.fromCodes(String.fromCharCode(${bytes}))`;
  }
  return `${source.constant(readNode)}(${source.constant(leaf)},b,o)`;
}

/** An expression for the node's value, given the bytes `b` and the offset `o`. */
function read(node: Node, source: Source): string {
  if (node.kind === 'leaf') return readLeaf(node, source);
  if (node.kind === 'list') return `[${node.items.map((item) => read(item, source)).join(',')}]`;
  const helper = (body: string) => {
    const name = source.variable();
    source.helpers.push(`function ${name}(b,o){${body}}`);
    return `${name}(b,o)`;
  };
  if (node.kind === 'union') {
    const cases = [...node.cases].map(([raw, body]) => `case ${source.constant(raw)}:return ${read(body, source)};`);
    return helper(`switch(${rawOf(node.tag, source)}){${cases.join('')}}return ${read(node.otherwise, source)}`);
  }
  const object = `{${node.members.map(({ name, node: member }) => `${JSON.stringify(name)}:${read(member, source)}`)}}`;
  if (!node.reserved) return object;
  const { pieces } = node.reserved;
  const kept = `${source.constant(readRaw)}(${source.constant(node.reserved)},b,o)`;
  const anySet = pieces.length > 64 ? `${kept}.some(Boolean)` : pieces.map(pieceIn).join('|');
  return helper(`const v=${object};if(${anySet})v[${source.constant(RESERVED)}]=${kept};return v`);
}

function rawOf(leaf: Leaf, source: Source): string {
  return leaf.slot.form === 'number'
    ? rawNumber(leaf)
    : `${source.constant(readRaw)}(${source.constant(leaf.slot)},b,o)`;
}

export function compileDecoder(root: Struct, name: string, size: number): Decoder | undefined {
  const source = new Source();
  const unusual = `!(b instanceof Uint8Array)||typeof o!=="number"||o>>>0!==o||b.length-o<${size}`;
  const check = `${source.constant(checkBuffer)}(${source.constant(name)},${size},b,o)`;
  return source.build(`function decode(b,o=0){if(${unusual})${check};return ${read(root, source)}}`);
}

function writeLeaf(leaf: Leaf, value: string, source: Source): string {
  const { type, slot } = leaf;
  if (slot.form !== 'number' || slot.width > 32) {
    return `${source.constant(writeNode)}(${source.constant(leaf)},${value},b,"new");`;
  }
  const spare = 32 - slot.width;
  const fits = `typeof ${value}==="number"&&${value}<<${spare}${type.plain === 'int' ? '>>' : '>>>'}${spare}===${value}`;
  const convert = `${value}=${source.constant(type)}.toRaw(${value},${source.constant(leaf.path)});`;
  const stores = slot.pieces.map(({ byte, shift, at, width }) => {
    if (width === 8) return `b[${byte}]=${value}>>>${at};`;
    const mask = maskOf(width) << shift;
    return `b[${byte}]=b[${byte}]&${255 - mask}|${value}>>>${at}<<${shift}&${mask};`;
  });
  return `${type.plain ? `if(!(${fits}))` : ''}${convert}${stores.join('')}`;
}

function hasUnion(node: Node): boolean {
  return node.kind === 'union' || childrenOf(node).some(hasUnion);
}

/** Statements that write the variable `value` into the bytes `b`. `absent` runs if it is undefined. */
function write(node: Node, value: string, absent: string, source: Source): string {
  const self = source.constant(node);
  // A union that is given no value still gets the defaults of its case.
  const skip = hasUnion(node) ? `${source.constant(writeNode)}(${self},undefined,b,"new");` : '';
  return `if(${value}===undefined){${absent}${skip}}else{${writeGiven(node, value, source)}}`;
}

function writeGiven(node: Node, value: string, source: Source): string {
  if (node.kind === 'leaf') return writeLeaf(node, value, source);
  const call = (helper: unknown, rest = '') => `${source.constant(helper)}(${source.constant(node)},${value}${rest});`;
  if (node.kind === 'union') return call(writeNode, ',b,"new"');
  const item = source.variable();
  if (node.kind === 'list') {
    const items = node.items.map((each, index) => `${item}=${value}[${index}];${write(each, item, '', source)}`);
    return `${call(checkList)}let ${item};${items.join('')}`;
  }
  const missing = source.variable();
  const members = node.members.map(({ name, node: member }) => {
    const key = JSON.stringify(name);
    const lookUp = name in Object.prototype ? `${source.constant(valueNamed)}(${value},${key})` : `${value}[${key}]`;
    return `${item}=${lookUp};${write(member, item, `${missing}=true;`, source)}`;
  });
  const reserved = `${source.constant(node)},${value}[${source.constant(RESERVED)}],b`;
  return [
    `if(${value}===null||${value}.constructor!==Object)${call(checkStruct)}let ${item},${missing}=false;`,
    node.reserved ? `${source.constant(writeReserved)}(${reserved});` : '',
    ...members,
    `if(${missing})${call(checkNames)}`,
    node.members.some((member) => member.overlapping) ? call(checkAgreement, ',b') : '',
  ].join('');
}

export function compileEncoder(root: Struct, defaults: Uint8Array): Encoder | undefined {
  const source = new Source();
  const start = `new Uint8Array(${defaults.some(Boolean) ? source.constant(defaults) : defaults.length})`;
  return source.build(`function encode(v={}){const b=${start};${writeGiven(root, 'v', source)}return b}`);
}
