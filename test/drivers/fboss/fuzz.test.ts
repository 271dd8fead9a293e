import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { boxReadings, linkReadings, openSwitch } from './switch.js';

const options = { seed: 4, numRuns: Number(process.env.DIAG_FUZZ_RUNS ?? 200) };
const SWITCHES = { minipack: { 'eth2/1/1': 8, 'eth2/2/1': 8 }, wedge400: { 'eth1/1/1': 26 } };

/** Opens a small switch and takes every reading of its first link and of the box. */
async function readAll(model, tamper, change) {
  const opened = await openSwitch(model, { profiles: SWITCHES[model], tamper, change });
  const { device } = opened;
  const port = device.layout.ports.find(({ module }) => module) ?? opened.box.layout.ports[0];
  const prbs = [device.prbs.state(port, 'asic'), device.prbs.stats(port, 'asic')];
  return { ...opened, readings: await Promise.all([...linkReadings(device, port), ...boxReadings(device), ...prbs]) };
}

const garbling = fc.oneof(
  fc.nat().map((at) => (text) => text.slice(0, at % (text.length + 1))),
  fc.string({ unit: 'binary' }).map((noise) => () => noise),
  fc.json().map((json) => () => `{"localhost":${json},"Information":${json}}`),
  fc.tuple(fc.nat(), fc.nat(40), fc.string()).map(([at, length, noise]) => (text) => {
    const start = at % (text.length + 1);
    return text.slice(0, start) + noise + text.slice(start + length);
  }),
  // Still JSON, with one value of another type.
  fc.tuple(fc.nat(), fc.json({ maxDepth: 1 })).map(([at, json]) => (text) => {
    const values = [...text.matchAll(/(?<=":)(?:"[^"]*"|[\w.+-]+)/g)];
    const value = values[at % values.length];
    return value ? text.slice(0, value.index) + json + text.slice(value.index + value[0].length) : text;
  }),
);

function numbersIn(value) {
  if (typeof value === 'object' && value !== null) return Object.values(value).flatMap(numbersIn);
  return typeof value === 'number' ? [value] : [];
}

describe.each(Object.keys(SWITCHES))('on %s', (model) => {
  it('gives a reading or a reason whatever one command prints', { timeout: 600_000 }, async () => {
    const count = (await readAll(model)).log.commands.length;
    const property = fc.asyncProperty(fc.nat(count - 1), garbling, async (target, garble) => {
      let sent = 0;
      const tamper = (_, output) => (sent++ === target ? { ...output, stdout: garble(output.stdout) } : output);
      for (const reading of (await readAll(model, tamper)).readings) {
        if (reading.status === 'READ') expect(numbersIn(reading.value).every(Number.isFinite)).toBe(true);
        else expect(reading.reason).toMatch(/\w/);
        for (const { text } of reading.evidence) expect(typeof (text?.() ?? '')).toBe('string');
      }
    });
    await fc.assert(property, options);
  });

  it.each([
    ['empty', () => ({ stdout: '', stderr: '', code: 0 })],
    ['{}', () => ({ stdout: '{}\n', stderr: '', code: 0 })],
    ['an empty model', () => ({ stdout: '{"localhost":{}}\n', stderr: '', code: 0 })],
    ['cut', (output) => ({ ...output, stdout: output.stdout.slice(0, 60) })],
    ['late', () => ({ stdout: '', stderr: '', code: -1, problem: { kind: 'timeout', message: 'timed out' } })],
  ])("reads nothing from FBOSS's tools when every answer is %s", async (_, spoil) => {
    const tool = /^(fboss2|wedge_qsfp_util|curl)/;
    const tamper = (line, output) => (tool.test(line) && !line.endsWith('aggregate-port') ? spoil(output) : output);
    const { readings } = await readAll(model, tamper);
    const fromTools = readings.filter(({ evidence }) => evidence.some(({ command }) => tool.test(command)));
    expect(fromTools.length).toBeGreaterThan(15);
    expect(fromTools.filter(({ status }) => status !== 'UNKNOWN')).toEqual([]);
  });
});

it.each(['Port 1\n', 'Port Id : 1\n', '  Rx Pwr (dBm) ', '| a ', ', SDK version: ', '['])(
  'gets through a megabyte of %j',
  async (piece) => {
    const stdout = piece.repeat(2 ** 20 / piece.length);
    const tamper = (line) => (line.includes('fruid') ? undefined : { stdout, stderr: stdout, code: 0 });
    const { readings } = await readAll('wedge400', tamper);
    expect(readings.filter(({ status }) => status === 'READ')).toEqual([]);
  },
  30_000,
);

it('shows evidence for an entry that is nested without end', async () => {
  const deep = `"deep":${'['.repeat(100_000)}${']'.repeat(100_000)},"isDrained"`;
  const tamper = (_, output) => ({ ...output, stdout: output.stdout.replace('"isDrained"', deep) });
  const [port] = (await readAll('wedge400', tamper)).readings;
  expect(port.evidence[0].text()).toEqual(expect.stringMatching(/too deeply|eth1/));
});
