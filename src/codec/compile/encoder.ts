import {
  checkAgreement,
  checkList,
  checkNames,
  checkStruct,
  RESERVED,
  valueNamed,
  writeNode,
  writeReserved,
} from '../interpret.js';
import { childrenOf, type Leaf, type Node, type Struct } from '../tree.js';
import { maskOf, Source } from './source.js';

export type Encoder = (values?: unknown) => Uint8Array;

/** Whether a value can go into a plain field of up to 32 bits as it is. */
function fits({ type, slot }: Leaf, value: string): string {
  const spare = 32 - slot.width;
  return `typeof ${value}==="number"&&${value}<<${spare}${type.plain === 'int' ? '>>' : '>>>'}${spare}===${value}`;
}

/** Statements that store raw values, touching each byte once. */
function store(raws: readonly (readonly [Leaf, string])[]): string {
  const bytes = new Map<number, { mask: number; parts: string[] }>();
  for (const [leaf, raw] of raws) {
    for (const { byte, shift, at, width } of leaf.slot.pieces) {
      const { mask, parts } = bytes.get(byte) ?? { mask: 0, parts: [] };
      const own = maskOf(width) << shift;
      bytes.set(byte, { mask: mask | own, parts: [...parts, `${raw}>>>${at}<<${shift}&${own}`] });
    }
  }
  const kept = (byte: number, mask: number) => (mask === 255 ? '' : `b[${byte}]&${255 - mask}|`);
  return [...bytes].map(([byte, { mask, parts }]) => `b[${byte}]=${kept(byte, mask)}${parts.join('|')};`).join('');
}

function writeLeaf(leaf: Leaf, value: string, source: Source): string {
  const { type, slot } = leaf;
  if (slot.form !== 'number' || slot.width > 32) {
    return `${source.constant(writeNode)}(${source.constant(leaf)},${value},b,"new");`;
  }
  const convert = `${value}=${source.constant(type)}.toRaw(${value},${source.constant(leaf.path)});`;
  return `${type.plain ? `if(!(${fits(leaf, value)}))` : ''}${convert}${store([[leaf, value]])}`;
}

/** For a small struct of plain numbers, an `if` that handles the usual case, all given and in range, and an `else`. */
function shortCut({ members }: Struct, value: string, source: Source): string {
  const raws: [Leaf, string][] = [];
  for (const { name, node, overlapping } of members) {
    if (node.kind !== 'leaf' || !node.type.plain || node.slot.width > 32 || overlapping) return '';
    if (name in Object.prototype) return '';
    raws.push([node, source.variable()]);
  }
  if (raws.length === 0 || raws.length > 64) return '';
  const loads = members.map(({ name }, index) => `${raws[index]?.[1]}=${value}[${JSON.stringify(name)}]`);
  return `const ${loads.join(',')};if(${raws.map(([leaf, raw]) => fits(leaf, raw)).join('&&')}){${store(raws)}}else`;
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
    `${shortCut(node, value, source)}{${members.join('')}if(${missing})${call(checkNames)}}`,
    node.members.some((member) => member.overlapping) ? call(checkAgreement, ',b') : '',
  ].join('');
}

export function compileEncoder(root: Struct, defaults: Uint8Array): Encoder | undefined {
  const source = new Source();
  const start = `new Uint8Array(${defaults.some(Boolean) ? source.constant(defaults) : defaults.length})`;
  return source.build(`function encode(v={}){const b=${start};${writeGiven(root, 'v', source)}return b}`);
}
