import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { z } from 'zod';
import { LIMITS } from '../../src/nodes/registry.js';
import { builtInRoles } from '../../src/nodes/system/roles.js';
import { yamlPackSchema } from '../../src/packs/schema.js';
import { fileSchema } from '../../src/platform/schema.js';
import { inRepo } from './support.js';

const namesOnly = (names, each) => ({
  type: 'object',
  properties: Object.fromEntries(names.map((name) => [name, each(name)])),
  additionalProperties: false,
});

function jsonSchemaOf(schema, title) {
  // A word that is read in any letter case has its choices only after the pipe.
  const override = ({ zodSchema, jsonSchema }) => {
    if (zodSchema.out?.options) jsonSchema.examples = zodSchema.out.options;
  };
  return { title, ...z.toJSONSchema(schema, { io: 'input', target: 'draft-7', override }) };
}

function platformSchema() {
  const schema = jsonSchemaOf(fileSchema, 'A platform file of diag');
  const { additionalProperties: texts } = schema.properties.dependencies;
  schema.properties.dependencies = namesOnly([...builtInRoles().keys()], () => texts);
  schema.properties.limits = namesOnly([...LIMITS.keys()], (name) => ({
    type: 'number',
    description: LIMITS.get(name).description,
  }));
  return schema;
}

const filesIn = (...folders) =>
  folders.flatMap((folder) =>
    readdirSync(inRepo(folder)).flatMap((name) => (name.endsWith('.yaml') ? inRepo(folder, name) : [])),
  );

describe.each([
  ['pack', jsonSchemaOf(yamlPackSchema, 'A pack of diag'), filesIn('examples/packs')],
  ['platform', platformSchema(), filesIn('platforms', 'examples/platforms')],
])('the JSON Schema of a %s file', (name, schema, files) => {
  it('is up to date (npm run schema writes it)', async () => {
    await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot(inRepo(`schema/${name}.schema.json`));
  });

  it('accepts the shipped files, and refuses a misspelt key or limit', () => {
    const validator = z.fromJSONSchema(schema);
    expect(files.length).toBeGreaterThan(1);
    for (const file of files) {
      const data = parse(readFileSync(file, 'utf8'));
      expect(validator.safeParse(data).error, file).toBeUndefined();
      expect(validator.safeParse({ ...data, limit: {} }).success).toBe(false);
      expect(validator.safeParse({ ...data, limits: { 'link.ber_wran': 1 } }).success).toBe(false);
    }
  });
});
