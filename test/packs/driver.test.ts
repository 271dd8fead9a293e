import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { openHost } from '../../src/host/open.js';
import { loadPacks } from '../../src/packs/load.js';
import { diag } from '../support/cli.js';
import { describeWith, sharedData } from '../support/needs.js';
import { inRepo, scripted } from './support.js';

const driver = {
  name: 'acme',
  recognise: async (read) => (await read(['acme', 'version'])).startsWith('AcmeOS'),
  model: async (read) => (await read(['acme', 'version'])).split(' ')[1],
  ports: async (read) => JSON.parse(await read(['acme', 'ports'])),
  async module(read, cage) {
    const dump = await read(['acme', 'eeprom', cage]);
    return dump === 'empty' ? null : dump;
  },
};

const up = { name: 'p1', adminUp: true, linkUp: true };

async function openAcme(state, own = driver) {
  const answer = ([program, verb]) => {
    if (program !== 'acme') return { code: 127 };
    return { version: 'AcmeOS A100\n', ports: JSON.stringify(state.ports), eeprom: state.eeprom }[verb];
  };
  return openHost('sw1', {
    extensions: [await loadPacks([{ version: 1, drivers: [own] }])],
    transport: scripted(answer),
  });
}

describe("a pack's driver", () => {
  it('gives its ports the built-in checks, with the evidence', async () => {
    const host = await openAcme({ ports: [up, { ...up, name: 'p2', linkUp: false }] });
    const report = await host.check();
    expect(report).toMatchObject({ model: 'A100', rootCauses: [{ path: 'system.intf[p2]', check: 'ps_up' }] });
    expect(report.results.find(({ check }) => check === 'ps_up').evidence).toEqual([{ command: 'acme ports' }]);
    expect(report.commands.filter((line) => line === 'acme ports')).toHaveLength(1);
  });

  it.each([
    ['empty', { status: 'FAIL', rootCauses: [{ path: 'system.platform.qsfp7', check: 'present' }] }],
    ['ff '.repeat(256), { status: 'FAIL', rootCauses: [{ path: 'system.platform.qsfp7', check: 'i2c' }] }],
    ['bus error', { rootCauses: [{ unconfirmed: expect.stringContaining('qsfp7') }] }],
  ])('has its modules decoded and blamed, case %#', async (eeprom, report) => {
    const host = await openAcme({ ports: [{ ...up, linkUp: false, cage: 7 }], eeprom });
    expect(await host.check('p1')).toMatchObject(report);
  });

  it.each([[[]], [[{ ...up, linkUp: 'down' }]], [[{ name: 'p1', adminUp: true }]], [[{ ...up, linkup: false }]], [{}]])(
    'is UNKNOWN once its ports turn into %j',
    async (ports) => {
      const state = { ports: [up] };
      const host = await openAcme(state);
      expect((await host.check('p1')).status).toBe('OK');
      state.ports = ports;
      await host.refresh();
      expect((await host.check('p1')).status).toBe('UNKNOWN');
    },
  );

  it('is named when it cannot open a host', async () => {
    await expect(openAcme({ ports: [up, up] })).rejects.toThrow(/driver acme: ports: .*two ports have the same name/);
    const recognise = async () => null.x;
    await expect(openAcme({}, { ...driver, recognise })).rejects.toThrow(/^packs\[0\]: driver acme: recognise: /);
  });

  it('leaves other hosts to the built-in drivers, at no further round trip', async () => {
    const host = await openHost('sim', { extensions: [await loadPacks([{ version: 1, drivers: [driver] }])] });
    expect(host.model).toBe('modelA');
    expect(host.runner.log.roundTrips).toBe((await openHost('sim')).runner.log.roundTrips);
  });

  it.runIf(existsSync('/sys/class/net/lo'))("in the example reads this machine's ports", async () => {
    const { json } = await diag('local', 'check', '--json', '--pack', inRepo('examples/packs/sysfs.mjs'));
    const real = readdirSync('/sys/class/net').filter(
      (name) => name !== 'lo' && existsSync(`/sys/class/net/${name}/flags`),
    );
    expect(json.model).toBe('sysfs');
    expect(json.ports.map(({ name }) => name).sort()).toEqual(real.sort());
    expect(json.results.find(({ check }) => check === 'settled').summary).toMatch(/^up for \d+ minutes$/);
  });
});

describeWith(['data'], 'packs on data that we did not write', () => {
  it("a driver's module is judged from a real module's memory", async () => {
    const module = async () => readFileSync(sharedData('xcvr', 'sfp-10g-sr-flexoptix.bin'));
    const { results } = await (await openAcme({ ports: [{ ...up, cage: 1 }] }, { ...driver, module })).check('p1');
    expect(results.find(({ check }) => check === 'present').summary).toMatch(/FLEXOPTIX/i);
    expect(results.find(({ check }) => check === 'temperature').measures[0].value).toBe(
      (await module()).readInt16BE(256 + 96) / 256,
    );
  });

  it("the FEC example agrees with SONiC's own table", async () => {
    const args = ['intf[*]', 'check', '--json', '--pack', inRepo('examples/packs/fec-off.yaml')];
    const { json } = await diag(`file:${sharedData('sonic/switch')}`, ...args);
    const table = JSON.parse(readFileSync(sharedData('sonic/switch/dump/CONFIG_DB.json'), 'utf8'));
    const judged = json.results.filter(({ check, status }) => check === 'fec_configured' && status !== 'SKIP');
    expect(judged.length).toBeGreaterThan(0);
    for (const { path, status } of judged) {
      const { fec } = table[`PORT|${/\[(.*)\]/.exec(path)[1]}`]?.value ?? {};
      expect(status, path).toBe(fec === undefined ? 'UNKNOWN' : fec === 'rs' ? 'OK' : 'FAIL');
    }
  });
});
