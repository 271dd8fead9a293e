// Compiled, not run, by types.test.ts.
import { type BitSet, defineLayout, type ValuesOf } from '../../src/codec/index.js';

type Same<A, B> = [A, B] extends [B, A] ? (0 extends 1 & A ? false : true) : false;

const lane = defineLayout({ fields: [{ name: 'lock', bits: 0, type: 'bool' }] });
const message = defineLayout({
  fields: {
    op: { bytes: 1, enum: { 1: 'read', 2: 'write' } },
    cookie: { bytes: 8, type: 'biguint' },
    gap: { bytes: 1, reserved: true },
    name: { bytes: 4, type: 'ascii' },
    ports: { bytes: 1, type: 'bitset' },
    lanes: { layout: lane, count: 4 },
    limits: { fields: { high: '7:4', low: { bits: '3:0', fraction: 2 } } },
    body: { tag: 'op', cases: { read: { fields: { length: { bytes: 1 } } }, write: lane } },
  },
});
type Message = ValuesOf<typeof message>;

const bytes = message.encode({ op: 'read', cookie: 1, ports: [0, 3], lanes: [{ lock: true }], body: { length: 2 } });
const values = message.decode(bytes);
const lock = message.get(bytes, 'lanes[2].lock');
const length = values.op === 'read' ? values.body.length : values.op === 'write' && values.body.lock;

export const checks: [
  Same<Message['op'], 'read' | 'write' | number>,
  Same<Message['cookie'], bigint>,
  Same<Message['name'], string>,
  Same<Message['ports'], BitSet>,
  Same<Message['lanes'], { lock: boolean }[]>,
  Same<Message['limits'], { high: number; low: number }>,
  Same<typeof lock, boolean>,
  Same<typeof length, number | boolean>,
] = [true, true, true, true, true, true, true, true];

message.encode({ ...values, name: 'eth0' });
message.set(bytes, 'limits.low', 0.25);
// @ts-expect-error: reserved bits have no value
values.gap;
// @ts-expect-error: no such field
message.get(bytes, 'limits.middle');
// @ts-expect-error: not one of its names
message.set(bytes, 'op', 'erase');
// @ts-expect-error: text is needed
message.with(bytes, { name: 4 });
// @ts-expect-error: not in this case
if (values.op === 'write') values.body.length;
