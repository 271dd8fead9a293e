import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/base/errors.js';
import { loadPacks } from '../../src/packs/load.js';
import { diag } from '../support/cli.js';
import { inRepo, resultOf, scratch } from './support.js';

const { write } = scratch();
const fuzz = { seed: 7, numRuns: Number(process.env.DIAG_FUZZ_RUNS ?? 200) };

const GOOD = { name: 'mine', at: 'intf', run: '[tool]', expect: '{ is: up }', action: 'Mend it.' };

/** A pack with one check, whose changed key is on line 4. */
function checkWith(key, value) {
  const rest = Object.entries(GOOD).filter(([other]) => other !== key);
  return `version: 1\nchecks:\n  -\n    ${key}: ${value}\n${rest.map(([name, text]) => `    ${name}: ${text}\n`).join('')}`;
}

async function refusal(text, name = 'bad.yaml') {
  const file = write(name, text);
  const { code, stdout, stderr } = await diag('sim', 'eth2/1/1', 'check', '--pack', file);
  expect({ code, stdout, lines: stderr.split('\n').length }).toEqual({ code: 2, stdout: '', lines: 2 });
  return stderr.replace(`diag: ${file}`, '');
}

describe('a broken pack names file, line and key', () => {
  it.each([
    ['at', 'inft', 'at: there is no role "inft"; nearest: intf'],
    ['at', 'link_qsfp', 'at: link_qsfp only stands for another node; use qsfp'],
    ['name', 'admin_up', "name: the check intf.admin_up is one of diag's own"],
    ['name', 'My Check', 'name: a name is'],
    ['acton', 'x', 'acton: unknown key; nearest: action'],
    ['run', 'ethtool eth0', 'run: expected a list of arguments'],
    ['run', '[]', 'run: needs a program'],
    ['run', '[tool, {port}]', 'run[1]: expected text; quote an argument that starts with a placeholder'],
    ['run', "[tool, '{prot}']", 'run[1]: intf has no placeholder {prot}; it has port'],
    ['run', '[i2cget, 0x50]', 'run[1]: YAML reads this as 80; quote it'],
    ['run', "[sh, -c, 'cat {port}']", 'run: a placeholder cannot stand in the script of sh'],
    ['run', `[tool, ${'x'.repeat(5000)}]`, 'run: over the limit'],
    ['writes', 'true', 'writes: a check never writes'],
    ['timeout', 'soon', 'timeout: the time limit: "soon" is not a duration'],
    ['when', '{ os: sonik }', 'when.os: there is no network OS "sonik"; nearest: sonic'],
    ['value', "{ pattern: '(a' }", 'value.pattern: not a regular expression: Unterminated group'],
    ['value', "{ json: 'a[' }", 'value.json: not a JSON path'],
    ['value', '{ regex: a }', 'value.regex: unknown key'],
    ['value', 'stdout', 'value: expected exit_code'],
    ['value', '{ field: a }', 'value: layout and field go together'],
    ['value', '{ layout: { fields: { a: { bits: x } } }, field: a }', 'value.layout.fields.a.bits: '],
    ['value', '{ layout: { fields: { a: 3 } }, field: b }', 'value.field: no field "b"'],
    ['value', '{ layout: absent.yaml, field: b }', 'value.layout: cannot read'],
    ['expect', '{}', 'expect: needs one of'],
    ['expect', '{ min: 5, max: 1 }', 'expect.min: 5 is above max'],
    ['expect', '{ max: high }', 'expect.max: expected a number'],
    ['expect', "{ matches: '*' }", 'expect.matches: not a regular expression'],
    ['explains', '[link.psup]', 'explains[0]: there is no check "link.psup"; nearest: link.ps_up'],
    ['summary', 'it is {valu}', 'summary: intf has no placeholder {valu}'],
    ['judge', 'x', 'judge: unknown key'],
  ])('a check with a wrong %s, case %#', async (key, value, message) => {
    expect(await refusal(checkWith(key, value))).toContain(`:4: checks[0].${message}`);
  });

  it.each([
    ['', ':1: expected a map of keys'],
    ['checks: []', ':1: version: missing'],
    ['version: 2\nfuture: 1', ':1: version: 2 is newer than this diag reads'],
    ['version: 1\nchecks: [\n', ':2: not valid YAML'],
    ['version: 1\nlimits:\n  link.ber_wran: 1', ':3: limits.link.ber_wran: unknown key; nearest: link.ber_warn'],
    ['version: 1\nsettings:\n  port: { description: a }', ":3: settings.port: the setting port is one of diag's own"],
    ['version: 1\nroot:\n  name: tor', ':3: root.name: the name tor is one of'],
    ['version: 1\nnodes:\n  - { name: fan, at: platform }', ':3: nodes[0].name: the name fan is one of'],
    ['version: 1\nnodes:\n  - { name: a, at: a }', ':3: nodes[0].at: there is no role "a"'],
    ['version: 1\nnodes:\n  - { name: a, at: sdk, keys: [x, X] }', ':3: nodes[0].keys: a key is there twice'],
    [
      'version: 1\ncommands:\n  - { name: prbs, at: link, run: [a] }',
      ':3: commands[0].name: the verb or child link.prbs',
    ],
    [
      "version: 1\ncommands:\n  - { name: a, at: psu, run: [a, '{port}'] }",
      ':3: commands[0].run[1]: psu has no placeholder',
    ],
    ['version: 1\nchecks:\n  - { name: a, at: psu, run: [a], action: b }', ':3: checks[0].expect: missing'],
    ['version: 1\ndependencies:\n  inft: []', ':3: dependencies.inft: there is no role'],
    ['version: 1\ndependencies:\n  intf:\n    - link', ':4: dependencies.intf[0]: dependency "link": there is no =='],
    [
      'version: 1\ndependencies:\n  fan:\n    - ..pzu1 == OK',
      ':4: dependencies.fan[0]: dependency "..pzu1 == OK" leads nowhere',
    ],
    [
      'version: 1\ndependencies:\n  intf:\n    - ..platform.psu9 == OK',
      /^:4: dependencies.intf\[0\]: .* of system.intf.* has no "psu9"/,
    ],
    [
      `${checkWith('owner', 'a')}commands:\n  - { name: a, at: intf, run: [tool], writes: true }`,
      ':7: checks[0].run: this command is declared to write',
    ],
  ])('%j', async (text, message) => {
    expect(await refusal(text)).toMatch(message);
  });

  it('refuses nodes that multiply without end', async () => {
    const keys = `[${Array.from({ length: 200 }, (_, key) => key)}]`;
    const nodes = `  - { name: a, at: sdk, keys: ${keys} }\n  - { name: b, at: a, keys: ${keys} }\n`;
    expect(await refusal(`version: 1\nnodes:\n${nodes}`)).toContain(':4: nodes[1]: over the limit');
  });

  it('names both packs that define one check', async () => {
    const [first, second] = ['first', 'second'].map((name) => write(`${name}.yaml`, checkWith('owner', name)));
    await expect(loadPacks([first, second])).rejects.toThrow(/second.yaml:5: .* already defined at .*first.yaml:5/);
  });

  it('names the line of a wrong key in a module', async () => {
    const check = (name, at) =>
      `    {\n      name: '${name}',\n      at: '${at}',\n      run: ['a'], expect: { is: 1 }, action: 'b',\n    },\n`;
    const code = `export default {\n  version: 1,\n  checks: [\n${check('one', 'intf')}${check('two', 'inft')}  ],\n};\n`;
    expect(await refusal(code, 'key.mjs')).toContain(':11: checks[1].at: there is no role "inft"');
  });

  it.each([
    ['syntax.mjs', '\n\nexport default { version: 1,, };\n', ':3: cannot be loaded'],
    ['throws.mjs', '\nthrow new Error("no");\n', ':2: cannot be loaded: no'],
    ['named.mjs', 'export const pack = {};', ': it has no default export'],
    ['typed.ts', '', ': compile it to JavaScript first'],
  ])('%s', async (name, code, message) => {
    expect(await refusal(code, name)).toContain(message);
  });

  it('names the position of a pack that is an object', async () => {
    await expect(loadPacks([{ version: 1 }, { version: 1, checks: 3 }])).rejects.toThrow(
      /^packs\[1\]: checks: expected a list/,
    );
  });
});

describe('fuzzing', () => {
  const ours = (error) => {
    if (!(error instanceof InputError) || error.message.includes('\n')) throw error;
  };

  it('gives a pack or our own error for a damaged file', async () => {
    const text = readFileSync(inRepo('examples/packs/stack.yaml'), 'utf8');
    const piece = fc.constantFrom('', '{', '}', '[', ']', ': ', "'", '\n', '{key}', '0', '..', '*', '\0', '- ', 'null');
    const edit = fc.tuple(fc.nat(text.length), fc.nat(12), piece);
    await fc.assert(
      fc.asyncProperty(edit, async ([at, cut, put]) => {
        await loadPacks([write('fuzz.yaml', text.slice(0, at) + put + text.slice(at + cut))]).catch(ours);
      }),
      fuzz,
    );
  });

  it('gives a verdict or our own error for any path, pattern and output', async () => {
    const text = fc
      .array(fc.constantFrom(...'a.[]*="\'$(){}\\|?+0', '{host}'), { maxLength: 8 })
      .map((chars) => chars.join(''));
    const value = fc.oneof(fc.record({ json: text }), fc.record({ pattern: text }));
    await fc.assert(
      fc.asyncProperty(value, fc.oneof(fc.json(), fc.string()), async (value, output) => {
        const result = await resultOf({ value, expect: { is: 'never printed' } }, output).catch(ours);
        if (result) expect(['FAIL', 'UNKNOWN']).toContain(result.status);
        if (result) expect(result.summary).not.toMatch(/could not be read|check itself failed|Cannot read/);
      }),
      fuzz,
    );
  });
});
