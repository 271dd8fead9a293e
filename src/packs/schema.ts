import { z } from 'zod';
import { LIMITS, READINGS } from '../nodes/registry.js';
import { builtInRoles } from '../nodes/system/roles.js';

export const PACK_VERSION = 1;
export const MOST_ITEMS = 1000;
export const MOST_NODES = 10_000;
export const KEY = /^[\w:][\w/:.@+-]{0,63}$/;
export const KEY_RULE = 'a key is up to 64 letters, digits and _ / : . @ + -';

const text = (description: string) => z.string().trim().min(1, 'must not be empty').describe(description);
const note = (description: string) => z.string().trim().describe(description).nullish();
const list = <Item extends z.ZodType>(item: Item) => z.array(item).max(MOST_ITEMS, `takes at most ${MOST_ITEMS} items`);
const some = <Item extends z.ZodType>(item: Item) => list(item).min(1, 'must not be empty');
const code = z.custom((value) => typeof value === 'function', 'expected a function, which only a module can give');

const name = z.string().regex(/^[a-z][a-z\d_]{0,63}$/, 'a name is up to 64 small letters, digits and _');
const at = (description: string) => z.string().meta({ description, examples: [...builtInRoles().keys()] });
const names = z.union([z.string(), some(z.string())]);
const scalars = [z.string(), z.number(), z.boolean()] as const;
const values = z.union([...scalars, some(z.union(scalars))]);
const bound = z.union([z.number(), z.string()]);

const when = z
  .strictObject({
    os: names.meta({ description: 'The network OS.', examples: ['fboss', 'sonic', 'linux'] }).optional(),
    model: names.describe('The model, as a report names it.').optional(),
  })
  .describe('Only on these devices.')
  .optional();

const condition = z.strictObject({
  is: values.describe('The value is this, or one of these.').optional(),
  not: values.describe('The value is none of these.').optional(),
  min: bound.describe('The lowest good number, or a setting as {name}.').optional(),
  max: bound.describe('The highest good number, or a setting as {name}.').optional(),
  matches: text('A regular expression that the value matches.').optional(),
});

const word = z.union([z.string(), z.number()], {
  error: ({ input }) =>
    typeof input === 'object' && input !== null
      ? "expected text; quote an argument that starts with a placeholder, as in '{port}'"
      : 'expected text; quote it',
});

const member = {
  name,
  at: at('The role of the nodes that get it.'),
  description: note('What it is for.'),
  owner: text('The team to ask.').optional(),
  when,
};

const ofCommand = {
  run: z
    .array(word, { error: "expected a list of arguments, as in [ethtool, '{port}']; there is no shell" })
    .min(1, 'needs a program')
    .max(MOST_ITEMS, `takes at most ${MOST_ITEMS} arguments`)
    .describe(
      'A program and its arguments, with {host}, {port}, {sdk_name}, {asic_port}, {xphy_id}, {key} or a setting.',
    ),
  where: z.enum(['device', 'operator']).describe('operator is the machine that diag runs on.').optional(),
  sudo: z.boolean().describe('It needs root.').optional(),
  timeout: bound.describe('How long it may take, such as 5s.').optional(),
  exits: some(z.int().min(0).max(125)).describe('The exit codes that are an answer; any other is UNKNOWN.').optional(),
  value: z
    .union([
      z
        .string()
        .regex(/^exit_code$/, 'expected exit_code, or a map with json, pattern or layout')
        .meta({ examples: ['exit_code'] }),
      z.strictObject({
        json: text('A path into JSON output: a.b[0], a[*].b, a[name={port}].b.').optional(),
        pattern: z
          .string()
          .min(1, 'must not be empty')
          .describe('A regular expression; its first group is the value.')
          .optional(),
        layout: z
          .union([z.string(), z.record(z.string(), z.unknown())])
          .describe("A register layout, or the path of its file from the pack's folder.")
          .optional(),
        field: text("The layout's field.").optional(),
      }),
    ])
    .describe('How to take the value from the output; all of the output, if absent.')
    .optional(),
};

const ofCommandOrReading = {
  ...ofCommand,
  run: ofCommand.run.optional(),
  reading: z
    .string()
    .meta({ description: 'A built-in reading, in place of run.', examples: [...READINGS.keys()] })
    .optional(),
  field: text('A path into the reading: rxErrors, lanes[*].rxPowerDbm.').optional(),
};

const checkIds = (description: string) => list(z.string()).describe(description).optional();

const check = z.strictObject({
  ...member,
  ...ofCommandOrReading,
  rate: z.boolean().describe("Judge a counter's growth in a second, over the setting sample.").optional(),
  expect: condition.describe('FAIL unless this holds.').optional(),
  prefer: condition.describe('WARN unless this holds.').optional(),
  summary: text('What was seen, with {value}.').optional(),
  measure: z
    .strictObject({ name: name.optional(), unit: z.string().max(32).optional() })
    .describe('Report the value as a number, for JSON, diff and Prometheus.')
    .optional(),
  action: text('What to do next.'),
  explains: checkIds('The checks, as ROLE.NAME, whose failure this one accounts for.'),
  explained_by: checkIds('The checks, as ROLE.NAME, whose failure accounts for this one.'),
  symptom: z.boolean().describe('Any failure on its port, or among its dependencies, accounts for it.').optional(),
  standalone: z.boolean().describe('Its failure does not bring a link down.').optional(),
  writes: z.literal(false, 'a check never writes; put this under commands').optional(),
});

const command = z.strictObject({
  ...member,
  ...ofCommand,
  writes: z.boolean().describe('It changes something, so it runs only after the user has agreed.').optional(),
});

const discover = z.strictObject(ofCommandOrReading);

const node = z.strictObject({
  name,
  at: at('The role of its parent.'),
  description: note('What it is.'),
  keys: some(z.union([z.string().regex(KEY, KEY_RULE), z.int().min(0)]))
    .describe('Makes one node for each.')
    .optional(),
  discover: discover.describe('In place of keys: finds them on each host.').optional(),
  when,
});

export const yamlPackSchema = z.strictObject({
  version: z.literal(PACK_VERSION),
  description: note('What the pack is for.'),
  owner: text('The team to ask, for the checks and commands that name none.').optional(),
  settings: z
    .record(
      name,
      z.strictObject({
        description: text('What it means.'),
        default: bound.optional(),
        secret: z.boolean().describe('Its value is never shown or stored. By default its name decides.').optional(),
      }),
    )
    .describe('New settings for -n, each a placeholder too.')
    .optional(),
  limits: z
    .strictObject(
      Object.fromEntries(
        [...LIMITS].map(([key, { description }]) => [key, z.number().describe(description).optional()]),
      ),
    )
    .describe('New values for built-in limits.')
    .optional(),
  root: z
    .strictObject({ name, description: note('What it is.') })
    .describe('A tree of its own, which is no switch.')
    .optional(),
  nodes: list(node).optional(),
  dependencies: z
    .record(z.string(), list(z.union([z.string(), z.strictObject({ needs: z.string(), when })])))
    .describe('By role: [all|any|at least N] PATH ==|!= STATUS.')
    .optional(),
  checks: list(check).optional(),
  commands: list(command).optional(),
});

export const modulePackSchema = yamlPackSchema.extend({
  checks: list(check.extend({ parse: code.optional(), judge: code.optional() })).optional(),
  nodes: list(node.extend({ discover: discover.extend({ parse: code.optional() }).optional() })).optional(),
  commands: list(command.extend({ parse: code.optional() })).optional(),
  drivers: list(
    z.strictObject({
      name,
      cliError: code.optional(),
      recognise: code,
      model: code.optional(),
      ports: code,
      module: code.optional(),
      psus: code.optional(),
      fans: code.optional(),
      readings: z.record(z.string(), code).optional(),
    }),
  ).optional(),
});
