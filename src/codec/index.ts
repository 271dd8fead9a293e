/**
 * Bits and bytes to values and back. A definition has the same form in TypeScript and in YAML:
 *
 *     defineLayout({ registerBytes: 2, fields: {
 *       lock: { register: 0, bits: 15, type: 'bool' },
 *       lanes: { register: 4, count: 8, fields: { snr: { bits: '11:0', fraction: 4, unit: 'dB' } } },
 *     } }).decode(bytes)
 *
 * spec.ts lists every key.
 */
export { BitSet } from './bit-set.js';
export type { Quirk } from './byte-order.js';
export { type DumpBlock, readDumpBlocks, readDumpBytes } from './dump/read.js';
export { CodecError, LayoutError } from './errors.js';
export type { FieldRow } from './explain.js';
export type { ValuesOf } from './infer.js';
export { defineLayout, type Layout, layoutFromData } from './layout.js';
export { fieldGet, fieldPrep, genMask } from './masks.js';
export type { FieldSpec, LayoutOptions, LayoutSpec } from './spec.js';
