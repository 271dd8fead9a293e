import { execFileSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';
import { diag } from '../support/cli.js';

const layout = (name) => `examples/layouts/${name}.yaml`;
const decode = async (name, hex) => (await diag('decode', layout(name), hex, '--json')).json.values;
const encode = async (name, values) => (await diag('encode', layout(name), ...values.split(' '))).stdout.trim();

it('an IPv4 header', async () => {
  expect(await decode('ipv4', '46b905dc1c4620b94006b1e6c0000201c6336407')).toEqual({
    version: 4,
    header_length: 24,
    dscp: 46,
    ecn: 'ECT1',
    total_length: 1500,
    identification: 0x1c46,
    flags: { dont_fragment: false, more_fragments: true },
    fragment_offset: 1480,
    ttl: 64,
    protocol: 'TCP',
    checksum: 0xb1e6,
    source: [192, 0, 2, 1],
    destination: [198, 51, 100, 7],
  });
  const header = await encode('ipv4', 'protocol=UDP flags.dont_fragment=true destination[3]=9');
  expect(header).toBe('4500001400004000401100000000000000000009');
});

it("the ice driver's Rx queue context", async () => {
  const base = 0xffff_1234_5678_9a80n;
  const context =
    5n |
    ((base >> 7n) << 32n) |
    (512n << 89n) |
    (24n << 102n) |
    (3n << 116n) |
    (9728n << 174n) |
    (1n << 198n) |
    (1n << 201n);
  const hex = Buffer.from(context.toString(16).padStart(64, '0'), 'hex').reverse().toString('hex');
  const values = `head=5 base=0x${base.toString(16)} qlen=512 dbuf=3072 dsize=32-byte crcstrip=1 rxmax=9728 lrxqthresh=1`;
  expect(await encode('ice-rx-queue', values)).toBe(hex);
  expect(await decode('ice-rx-queue', hex)).toMatchObject({ base: `${base}`, dbuf: 3072, rxmax: 9728, prefena: true });
});

it('a packed 7-byte command', async () => {
  expect(await encode('mxl862xx-command', 'port=1 index=0x1234 value=0xdeadbeef')).toBe('013412efbeadde');
  expect(await decode('mxl862xx-command', '013412efbeadde')).toEqual({ port: 1, index: 0x1234, value: 0xdeadbeef });
});

it('a mailbox request and reply, by opcode', async () => {
  const request = await encode('rnpgbe-request', 'body.port_mask=1 opcode=get_mac_address datalen=32 cookie=7');
  expect(request).toBe('0000020620000000 0700000000000000 0000000000000000 02'.replaceAll(' ', '').padEnd(112, '0'));
  const reply = '0100020600001400 0700000000000000 02000000 0000000000000000 02005e005301'
    .replaceAll(' ', '')
    .padEnd(112, '0');
  expect(await decode('rnpgbe-reply', reply)).toMatchObject({
    flags: { done: true, error: false },
    opcode: 'get_mac_address',
    cookie: '7',
    body: { ports: [1], mac: { 1: '02005e005301' } },
  });
});

it('the trace example pairs by cookie, and points out the stale reply', () => {
  const script = 'examples/layouts/pair-trace.js';
  const { outputFiles } = buildSync({
    entryPoints: [script],
    bundle: true,
    write: false,
    platform: 'node',
    external: ['yaml'],
    alias: { 'diag/codec': './src/codec/index.ts' },
    define: { 'import.meta.url': JSON.stringify(pathToFileURL(script).href) },
  });
  const args = ['-', 'examples/layouts/rnpgbe-trace.txt'];
  expect(execFileSync(process.execPath, args, { input: outputFiles[0].text, encoding: 'utf8' }).split('\n')).toEqual([
    'line 4: get_hw_info of line 3 answered: ok',
    'line 7: STALE reply to get_mac_address of line 5, while line 6 waits',
    'line 8: get_mac_address of line 6 answered: ok',
    'line 10: power_up of line 9 answered: error 22',
    'line 11: reset_hw was never answered',
    '',
  ]);
});
