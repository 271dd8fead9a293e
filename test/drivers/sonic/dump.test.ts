import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../src/base/errors.js';
import { openDump as transportOf } from '../../../src/drivers/dumps.js';
import { KeyFilter } from '../../../src/drivers/sonic/dump/key-filter.js';
import { keysOf, QUERIES } from '../../../src/drivers/sonic/queries.js';
import { readStructure } from '../../../src/drivers/sonic/structure.js';
import { takeSnapshot } from '../../../src/host/snapshot.js';
import { packCommand } from '../../../src/packs/command.js';
import { replay } from '../../../src/transport/replay.js';
import { Runner } from '../../../src/transport/runner.js';
import { readSnapshot } from '../../../src/transport/snapshot-file.js';
import { everyReading, folderWith, openDump, openSonic, simulated, techsupport } from './support.js';

const RUNS = Number(process.env.DIAG_FUZZ_RUNS ?? 200);

const PORT = { 'PORT_TABLE:Ethernet0': { admin_status: 'up', oper_status: 'down', lanes: '1', index: '1' } };
const PORT_JSON = JSON.stringify(PORT, undefined, 2);

function simulatedDump() {
  const sim = simulated((box) => (box.ports.get('Ethernet10').far.deaf = true));
  const names = ['APPL_DB', 'ASIC_DB', 'CONFIG_DB', 'COUNTERS_DB', 'STATE_DB'];
  sim.box.now = () => sim.box.startedMs;
  const files = names.map((name) => [`dump/${name}.json`, sim.answer(['sonic-db-dump', '-n', name, '-y']).stdout]);
  // A dump has no shell to ask.
  const run = async (commands) => commands.map(({ argv }) => sim.answer(argv[0] === 'bcmcmd' ? ['none'] : argv));
  return { sim: { run }, files: Object.fromEntries(files) };
}

function fileWith(bytes) {
  return join(folderWith({ file: bytes }), 'file');
}

describe('a SONiC dump', () => {
  it('gives the readings of the live switch, as a folder and as an archive', async () => {
    const { sim, files } = simulatedDump();
    const live = await everyReading((await openSonic(sim)).device);
    const archive = techsupport(files);
    for (const path of [folderWith(files), archive, fileWith(gzipSync(readFileSync(archive)))]) {
      const dump = await openDump(path);
      expect(dump.layout.notes).toEqual([]);
      expect(await everyReading(dump.device)).toEqual(live);
    }
  });

  it.each([
    ['the dump folder itself', { 'APPL_DB.json': PORT }],
    ['an unpacked techsupport', { 'sonic_dump_tor_20250101/dump/APPL_DB.json': PORT }],
    ['a lower-case name', { 'appl_db.json': PORT }],
    ['a compressed member', { 'dump/APPL_DB.json.gz': gzipSync(PORT_JSON) }],
    ['a BOM and CRLF', { 'APPL_DB.json': `\ufeff${PORT_JSON.replaceAll('\n', '\r\n')}\r\n` }],
    ['UTF-16', { 'APPL_DB.json': Buffer.from(`\ufeff${PORT_JSON}`, 'utf16le') }],
    ['big-endian UTF-16', { 'APPL_DB.json': Buffer.from(`\ufeff${PORT_JSON}`, 'utf16le').swap16() }],
    ['a saved terminal', { 'APPL_DB.json': `admin@tor:~$ sonic-db-dump -n APPL_DB -y\n${PORT_JSON}admin@tor:~$ ` }],
  ])('is read from %s', async (_, files) => {
    const dump = await openDump(folderWith(files));
    expect(await dump.value('port', 'Ethernet0')).toMatchObject({ adminUp: true, linkUp: false });
    expect(dump.layout.incomplete).not.toContain('APPL_DB');
  });

  it('does not know a database that it lacks, or one that is broken', async () => {
    const lacking = await openDump(folderWith({ 'APPL_DB.json': PORT }));
    expect(await lacking.ask('module', 'Ethernet0')).toMatchObject({ status: 'UNKNOWN' });
    expect(lacking.layout.notes).toContain('the dump has no STATE_DB.json');
    for (const text of ['', '{"PSU_INFO|PSU 1": {"pres', 'Traceback (most recent call last):', '{"a": {}}, "b": {}}']) {
      const broken = await openDump(folderWith({ 'APPL_DB.json': PORT, 'STATE_DB.json': text }));
      expect(await broken.ask('module', 'Ethernet0')).toMatchObject({ status: 'UNKNOWN' });
      expect(broken.layout.incomplete).toMatch(/^STATE_DB.json (is cut short|holds no JSON|is not a database)/);
    }
  });

  it('does not take a port for sound without APPL_DB', async () => {
    const dump = await openDump(folderWith({ 'CONFIG_DB.json': { 'PORT|Ethernet0': { admin_status: 'up' } } }));
    expect((await dump.ask('port', 'Ethernet0')).status).toBe('UNKNOWN');
  });

  it('keeps no routes or secrets, and does not tell a pack that their tables are empty', async () => {
    const files = {
      'APPL_DB.json': { 'ROUTE_TABLE:10.0.0.0/8': { nexthop: '10.0.0.1' }, ...PORT },
      'CONFIG_DB.json': { 'TACPLUS|global': { passkey: 'hunter2' } },
    };
    const transport = await transportOf(folderWith(files));
    const ask = async (database, pattern) => {
      const [{ stdout, problem }] = await transport.run([
        packCommand({ argv: ['sonic-db-dump', '-n', database, '-k', pattern] }),
      ]);
      return problem?.kind ?? JSON.parse(stdout);
    };
    for (const pattern of ['*', 'ROUTE_TABLE:*', 'R?[TU]*', 'ROUTE_TABLE:10.0.0.0/8', '[^P]*']) {
      expect(await ask('APPL_DB', pattern), pattern).toBe('not_recorded');
    }
    expect(await ask('CONFIG_DB', 'TACPLUS|*')).toBe('not_recorded');
    expect([await ask('APPL_DB', 'PORT_TABLE:*'), await ask('APPL_DB', 'VLAN_TABLE:*')]).toEqual([PORT, {}]);
  });

  it('answers every query by its id, with all the keys that the switch would give', async () => {
    const row = { field: 'value' };
    for (const id of Object.keys(QUERIES)) {
      const { database, pattern } = keysOf(id, 'Ethernet0');
      // A table that only the pattern knows of.
      const key = pattern.replace(/\[(\w)\w*\]/g, '$1').replaceAll('*', 'X');
      const transport = await transportOf(
        folderWith({ [`${database}.json.1`]: { [key]: row, 'OTHER|Ethernet0': row } }),
      );
      const [{ stdout }] = await transport.run([{ id, args: { asic: 1, names: 'Ethernet0' }, argv: ['reworded'] }]);
      expect(JSON.parse(stdout), id).toEqual({ [key]: row });
    }
  });

  it('gives its damage as a typed answer, which a snapshot of either version keeps', async () => {
    const folder = folderWith({ 'APPL_DB.json': PORT, 'STATE_DB.json': '{"a' });
    const [version, health] = await (await transportOf(folder)).run([{ id: 'sonic.version' }, { id: 'sonic.health' }]);
    expect(version).toMatchObject({ stderr: '', dump: { damage: ['STATE_DB.json is cut short'] } });
    expect(health.problem).toEqual({ kind: 'damaged', message: 'STATE_DB.json is cut short' });

    const { snapshot } = await takeSnapshot(`file:${folder}`, {});
    const outputs = snapshot.outputs.map(({ key, dump: _, ...output }) => ({
      ...output,
      ...(key === 'sonic.version' && {
        code: 0,
        problem: undefined,
        stderr: 'read from a SONiC dump\nSTATE_DB.json is cut short\n',
      }),
    }));
    for (const fields of [{ version: 2 }, { version: 1, outputs }]) {
      const file = fileWith(JSON.stringify({ format: 'diag-snapshot', ...snapshot, ...fields }));
      const { discovery } = await readStructure({ runner: new Runner(replay(readSnapshot(file))) });
      expect(discovery.dumpDamage).toEqual(['STATE_DB.json is cut short']);
    }
  });

  it("reads the host's state from a techsupport, and not its saved configuration", async () => {
    const container = (name, state) =>
      `1a2b3c4d5e6f   docker-${name}:latest   "/usr/bin/x"   2 days ago   ${state}      ${name}\n`;
    const files = {
      'dump/APPL_DB.json': PORT,
      'etc/sonic/config_db.json': { PORT: {} },
      'etc/sonic/sonic_version.yml': "build_version: '202405.1'\nasic_type: mellanox\n",
      'dump/sysctl': 'kernel.osrelease = 6.1.0-22-2-amd64\nkernel.tainted = 12416\n',
      'dump/df':
        'Filesystem 1K-blocks Used Available Use% Mounted on\nroot-overlay 100 40 60 40% /\n/dev/loop1 100 99 1 99% /var/log\n',
      'dump/ip.link': '2: eth0: <NO-CARRIER,BROADCAST,MULTICAST,UP> mtu 1500\n',
      'dump/docker.ps': `CONTAINER ID   IMAGE   COMMAND   CREATED   STATUS   PORTS   NAMES\n${container('swss', 'Exited (137) 2 hours ago')}${['syncd', 'pmon', 'database'].map((name) => container(name, 'Up 2 days')).join('')}`,
      'proc/uptime': '1000.50 3000.00\n',
      'proc/meminfo': 'MemTotal:        8000 kB\nMemAvailable:    2000 kB\n',
      'proc/loadavg': '0.50 1.00 0.70 2/412 28113\n',
      'proc/cpuinfo': 'processor\t: 0\n\nprocessor\t: 1\n',
    };
    for (const path of [folderWith(files), techsupport(files)]) {
      const { device, ask } = await openDump(path);
      expect((await device.kernel()).value).toMatchObject({ release: '6.1.0-22-2-amd64', troubles: ['an oops'] });
      expect((await device.runEnvironment()).value).toMatchObject({
        memoryAvailablePercent: 25,
        loadPerCpu: 0.5,
        fileSystems: [{ usedPercent: 40 }, { mount: '/var/log', usedPercent: 99 }],
      });
      expect((await device.managementPort()).value.linkUp).toBe(false);
      expect((await device.sdk()).value.version).toBe('mellanox SAI of SONiC 202405.1');
      expect((await device.swSwitch()).value).toEqual({ ready: false, state: 'swss is Exited (137) 2 hours ago' });
      expect((await ask('port', 'Ethernet0')).status).toBe('UNKNOWN');
    }
  });
});

describe('a truncated archive', () => {
  const files = {
    'dump/APPL_DB.json': PORT,
    'dump/CONFIG_DB.json': {},
    'dump/STATE_DB.json': {},
    'log/syslog': 'line\n'.repeat(400),
  };

  it.each(['.tar', '.tar.gz'])('says so wherever a %s is cut', async (kind) => {
    const tar = readFileSync(techsupport(files));
    const bytes = kind === '.tar' ? tar : gzipSync(tar);
    const end = kind === '.tar' ? tar.findLastIndex((byte) => byte !== 0) + 1024 : bytes.length;
    const path = fileWith('');
    for (let length = kind === '.tar' ? 512 : 100; length < end; length += kind === '.tar' ? 128 : 3) {
      writeFileSync(path, bytes.subarray(0, length));
      const said = await openDump(path).then(
        ({ layout }) => layout.incomplete,
        (error) => error instanceof InputError && error.message,
      );
      expect(said, `cut at ${length}`).toContain('the archive is truncated');
    }
  });

  it('gives what came before the cut, and does not know what would have followed', async () => {
    const tar = readFileSync(techsupport(files));
    const dump = await openDump(fileWith(tar.subarray(0, tar.indexOf('sonic_dump_tor/dump/STATE_DB'))));
    expect((await dump.value('port', 'Ethernet0')).linkUp).toBe(false);
    expect(await dump.ask('module', 'Ethernet0')).toMatchObject({
      status: 'UNKNOWN',
      reason: expect.stringContaining('truncated, and ends before STATE_DB.json'),
    });
  });
});

describe('what is no SONiC dump', () => {
  it.each([
    ['a missing path', () => join(folderWith(), 'nothing'), /no such file/],
    ['an empty folder', () => folderWith(), /is not a SONiC dump/],
    ['an empty file', () => fileWith(''), /is not a SONiC dump/],
    ['text', () => fileWith('hello\n'), /is not a SONiC dump/],
    ['long compressed text', () => fileWith(gzipSync('hello\n'.repeat(9999))), /is not a SONiC dump/],
    ['another archive', () => techsupport({ 'notes.txt': 'hello' }), /is not a SONiC dump/],
    ['a device', () => '/dev/zero', /is not a SONiC dump/],
    [
      'two dumps',
      () => folderWith({ 'sonic_dump_a/dump/APPL_DB.json': {}, 'sonic_dump_b/dump/APPL_DB.json': {} }),
      /several/,
    ],
    ['two dumps in an archive', () => techsupport({ 'a/dump/APPL_DB.json': {}, 'b/dump/APPL_DB.json': {} }), /several/],
    [
      'hardware tables past the limit',
      () =>
        techsupport({
          'dump/APPL_DB.json.gz': gzipSync(`{"PORT_TABLE:x":{"a":"${'x'.repeat(65 << 20)}"}}`, { level: 1 }),
        }),
      /over the limit .*64 MiB/,
    ],
  ])('%s is refused', async (_, path, message) => {
    const error = await transportOf(path()).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });
});

describe('fuzzing', () => {
  it('the key filter finds what JSON.parse does, however the text is split', () => {
    const rows = fc.dictionary(
      fc.string({ unit: 'binary' }),
      fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 })),
    );
    const property = fc.property(rows, fc.integer({ min: 1, max: 40 }), fc.nat(2), (database, step, indent) => {
      const text = JSON.stringify(database, undefined, indent);
      const kept = [];
      const filter = new KeyFilter(
        /^/,
        (key, json) => kept.push(`"${key}":${json}`),
        () => {},
      );
      const bytes = Buffer.from(text);
      for (let at = 0; at < bytes.length; at += step) filter.write(bytes.subarray(at, at + step));
      expect(filter.end()).toBeUndefined();
      expect(JSON.parse(`{${kept}}`)).toEqual(JSON.parse(text));
    });
    fc.assert(property, { seed: 1, numRuns: RUNS });
  });

  it('a damaged archive gives readings or our own error', async () => {
    const tar = readFileSync(techsupport({ 'dump/APPL_DB.json': PORT, 'dump/STATE_DB.json.gz': gzipSync('{}') }));
    const originals = [tar.subarray(0, 4096), gzipSync(tar)];
    const path = fileWith('');
    const edits = fc.array(fc.tuple(fc.nat(4095), fc.nat(255)), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(fc.constantFrom(...originals), edits, async (original, changes) => {
      const bytes = Buffer.from(original);
      for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
      writeFileSync(path, bytes);
      const outcome = await openDump(path)
        .then(({ device }) => everyReading(device))
        .catch((error) => error);
      expect(outcome instanceof Error && !(outcome instanceof InputError) && outcome).toBe(false);
    });
    await fc.assert(property, { seed: 1, numRuns: RUNS });
  });
});
