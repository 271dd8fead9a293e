import { checkBuffer, RESERVED, readNode } from '../interpret.js';
import { type Piece, readRaw } from '../pieces.js';
import type { Leaf, Node, Struct } from '../tree.js';
import { maskOf, Source } from './source.js';

export type Decoder = (bytes: Uint8Array, offset?: number) => unknown;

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
