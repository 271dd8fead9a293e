import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { openSweepOutputs } from '../../src/cli/outputs.js';
import { openHost } from '../../src/host/open.js';
import { errorReport } from '../../src/report/check-report.js';
import { countParts } from '../../src/report/sweep.js';
import { memoryIo } from '../support/io.js';

const checked = new Map();

async function check(faults, model) {
  const host = await openHost(`sim:${model}`, { settings: faults.length > 0 ? { fault: faults } : {} });
  try {
    return { ...(await host.check('', { brief: true })), parts: countParts(host.resolve('')) };
  } finally {
    await host.close();
  }
}

/** What a sweep learns of a simulated switch with these faults. */
export async function entryOf(host, faults = [], model = 'modelA') {
  const key = [model, ...faults].join();
  if (!checked.has(key)) checked.set(key, check(faults, model));
  return { ...(await checked.get(key)), host };
}

export const unreachable = (host) => errorReport(host, 'system', `cannot reach ${host}:22: connection refused`);

/** Puts entries through the outputs that the flags name. */
export async function sweep(entries, flags = {}, { stopped = undefined, shard = undefined } = {}) {
  const io = memoryIo();
  const outputs = await openSweepOutputs(flags, io, { path: 'system', shard });
  for (const entry of entries) outputs.add(entry);
  const code = await outputs.finish({ stopped });
  return { code, stdout: io.stdout, stderr: io.stderr };
}

export const printed = async (format, entries, flags = {}, end = {}) =>
  (await sweep(entries, { ...flags, format: [format] }, end)).stdout;

/** Gives paths in a folder that goes when the file's tests end. With `content`, the file is written. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'diag-report-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name = '', content = undefined) => {
    if (content !== undefined) writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
}

/** What a module's vendor, or a host's name, must be able to say without harm. */
export const HOSTILE =
  '=1+1 "q" \'s\' ]]> <img src=x onerror=alert(1)></script><!-- & \\ # TODO | ;=2 \u001b[2J\u0000\u0085\uffff\ud800\r\nok 9\n@all [a](http://b)';

/** The entry with `text` in every string that a device or an inventory can choose. */
export function saying(entry, text) {
  const cause = (each) => ({
    ...each,
    path: text,
    summary: text,
    affects: [text],
    part: { vendor: text, partNumber: text, serial: text, firmware: text },
  });
  const result = (each) => ({ ...each, summary: text, affects: [text], evidence: [{ command: text, text }] });
  return {
    ...entry,
    host: text,
    model: text,
    rack: text,
    dataCenter: text,
    notes: [text],
    rootCauses: entry.rootCauses.map(cause),
    results: entry.results.map(result),
    ports: entry.ports.map((port, at) => (at === 0 ? { ...port, name: text } : port)),
  };
}

/** Switches in racks of 20 with scattered faults, a rack that is dark, and a bad batch of modules. */
export async function mixedFleet(size) {
  const scattered = [['qsfp.los@eth2/2/1'], ['psu.failed'], ['pim.fpga@eth3/1/1'], ['qsfp.rx_low@eth5/3/1']];
  const entries = [];
  for (let at = 0; at < size; at++) {
    const host = `rsw${`${at + 1}`.padStart(4, '0')}`;
    const rack = Math.floor(at / 20);
    const faults = at % 23 === 7 ? scattered[Math.floor(at / 23) % 4] : [];
    const entry = rack === 2 && at % 20 < 12 ? unreachable(host) : await entryOf(host, faults);
    entries.push({ ...entry, rack: `r${rack + 1}`, dataCenter: `dc${1 + Math.floor(rack / 25)}`, durationMs: 40 });
  }
  return entries;
}
