// The codec beside hand-written shifts, binary-parser and restructure, on the 8-byte, six-field layout that
// Linux tests pack_fields() with. Contenders take turns in short rounds, so that a busy machine slows them alike.
import assert from 'node:assert/strict';
import { Parser } from 'binary-parser';
import * as r from 'restructure';
import { defineLayout } from '../src/codec/index.js';

const SPEC = { fields: { f1: '63:61', f2: '60:52', f3: '51:28', f4: '27:14', f5: '13:9', f6: '8:0' } } as const;
const ROUNDS = 61;
const ROUND_MS = 4;
const INPUTS = 1024;

type Fields = Record<keyof typeof SPEC.fields, number>;

function decodeByHand(b: Uint8Array): Fields {
  const high = (b[0] << 24) | (b[1] << 16) | (b[2] << 8) | b[3];
  const low = (b[4] << 24) | (b[5] << 16) | (b[6] << 8) | b[7];
  return splitWords(high, low);
}

function splitWords(high: number, low: number): Fields {
  return {
    f1: high >>> 29,
    f2: (high >>> 20) & 0x1ff,
    f3: ((high & 0xfffff) << 4) | (low >>> 28),
    f4: (low >>> 14) & 0x3fff,
    f5: (low >>> 9) & 0x1f,
    f6: low & 0x1ff,
  };
}

/** It checks nothing, where the codec checks every value's type and range. */
function encodeByHand(v: Fields): Uint8Array {
  const high = (v.f1 << 29) | (v.f2 << 20) | (v.f3 >>> 4);
  const low = (v.f3 << 28) | (v.f4 << 14) | (v.f5 << 9) | v.f6;
  const b = new Uint8Array(8);
  b[0] = high >>> 24;
  b[1] = high >>> 16;
  b[2] = high >>> 8;
  b[3] = high;
  b[4] = low >>> 24;
  b[5] = low >>> 16;
  b[6] = low >>> 8;
  b[7] = low;
  return b;
}

const compiled = defineLayout(SPEC);
const interpreted = defineLayout(SPEC, { engine: 'interpreter' });
const parser = new Parser().bit3('f1').bit9('f2').bit24('f3').bit14('f4').bit5('f5').bit9('f6');
// restructure has no multi-bit fields, so it reads two words and leaves the shifts to its user.
const words = new r.Struct({ high: r.uint32be, low: r.uint32be });

const decoders = {
  'by hand': decodeByHand,
  codec: compiled.decode,
  'codec, interpreted': interpreted.decode,
  'binary-parser': (b: Uint8Array) => parser.parse(b),
  restructure(b: Uint8Array) {
    const { high, low } = words.fromBuffer(b);
    return splitWords(high, low);
  },
};
const encoders = { 'by hand': encodeByHand, codec: compiled.encode, 'codec, interpreted': interpreted.encode };

let seed = 1;
const nextByte = () => {
  seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
  return seed >>> 24;
};
const buffers = Array.from({ length: INPUTS }, () => Uint8Array.from({ length: 8 }, nextByte));
const values = buffers.map(decodeByHand);
for (const [index, bytes] of buffers.entries()) {
  for (const decode of Object.values(decoders)) assert.deepEqual({ ...decode(bytes) }, values[index]);
  for (const encode of Object.values(encoders)) assert.deepEqual(encode(values[index]), bytes);
}

let loops = 0;

/** Nanoseconds a call. Each contender gets a loop of its own, and every result is kept, so none is optimised away. */
function timer(run: unknown, inputs: unknown[]): () => number {
  const body = `for (let i = 0; i < count; i++) kept[i & 63] = run(inputs[i & ${INPUTS - 1}]); // ${loops++}`;
  const loop = new Function('run', 'inputs', 'kept', 'count', body);
  const kept = new Array(64).fill(null);
  let count = 1000;
  return () => {
    const start = performance.now();
    loop(run, inputs, kept, count);
    const ns = ((performance.now() - start) * 1e6) / count;
    count = Math.max(1000, Math.round((ROUND_MS * 1e6) / ns));
    return ns;
  };
}

function medians(title: string, contenders: Record<string, unknown>, inputs: unknown[]): Record<string, number> {
  const runs = Object.entries(contenders).map(([name, run]) => ({
    name,
    time: timer(run, inputs),
    ns: [] as number[],
  }));
  for (let round = -15; round < ROUNDS; round++) {
    for (const { time, ns } of runs) {
      const taken = time();
      if (round >= 0) ns.push(taken);
    }
  }
  console.log(`${title.padEnd(22)}median ns    best ns`);
  const result: Record<string, number> = {};
  for (const { name, ns } of runs) {
    ns.sort((a, b) => a - b);
    result[name] = ns[ROUNDS >> 1];
    console.log(`  ${name.padEnd(20)}${result[name].toFixed(1).padStart(9)}${ns[0].toFixed(1).padStart(11)}`);
  }
  return result;
}

const decoding = medians('decode', decoders, buffers);
const encoding = medians('encode', encoders, values);
const goals = [
  ['decode, codec / by hand', decoding.codec / decoding['by hand'], 'at most', 1.5],
  ['encode, codec / by hand', encoding.codec / encoding['by hand'], 'at most', 1.5],
  ['decode, binary-parser / codec', decoding['binary-parser'] / decoding.codec, 'at least', 5],
  ['decode, restructure / codec', decoding.restructure / decoding.codec, 'at least', 5],
] as const;
console.log(`\nRatios of the medians of ${ROUNDS} rounds, on Node ${process.versions.node}:`);
for (const [name, ratio, bound, goal] of goals) {
  const met = bound === 'at most' ? ratio <= goal : ratio >= goal;
  console.log(`  ${name.padEnd(31)}${ratio.toFixed(2).padStart(7)}  ${bound} ${goal}: ${met ? 'met' : 'MISSED'}`);
  if (!met) process.exitCode = 1;
}
