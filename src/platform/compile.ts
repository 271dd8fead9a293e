import { messageOf } from '../base/errors.js';
import { clip, nearest } from '../base/text.js';
import { parseYaml, type YamlFile } from '../base/yaml-file.js';
import { LayoutError } from '../codec/index.js';
import { Lists, NONE } from './columns.js';
import { compileParts, compilePatterns } from './compile-parts.js';
import { compilePorts } from './compile-ports.js';
import type { LaneSet, Model } from './model.js';
import { checkRegisterMaps } from './registers.js';
import { FILE_VERSION, type FileData, fileSchema } from './schema.js';

/** What a platform file can name of the tree, which lies above this layer. */
export interface Vocabulary {
  readonly limits: readonly string[];
  /** The kinds of node that can be given dependencies. */
  kinds(): readonly string[];
  /** Throws when the text is no dependency of that kind of node. */
  checkDependency(kind: string, text: string): void;
}

function checkVersion(file: YamlFile): void {
  const { version, chips } = (file.data ?? {}) as { version?: unknown; chips?: unknown };
  if (typeof version === 'number' && version > FILE_VERSION) {
    throw file.errorAt(['version'], `${version} is newer than this diag reads (${FILE_VERSION}); upgrade diag`);
  }
  if (version === undefined && chips !== undefined) {
    throw file.errorAt([], 'this is an FBOSS mapping; turn it into a platform file with diag platform import');
  }
}

function checkDependencies(file: YamlFile, data: FileData, vocabulary: Vocabulary): void {
  for (const [kind, texts] of Object.entries(data.dependencies ?? {})) {
    if (!vocabulary.kinds().includes(kind)) {
      throw file.errorAt(
        ['dependencies', kind],
        `unknown kind of node; nearest: ${nearest(kind, vocabulary.kinds(), 3)}`,
      );
    }
    texts.forEach((text, index) => {
      try {
        vocabulary.checkDependency(kind, text);
      } catch (error) {
        throw file.errorAt(['dependencies', kind, index], messageOf(error));
      }
    });
  }
}

function checkLimits(file: YamlFile, { limits = {} }: FileData, vocabulary: Vocabulary): void {
  for (const name of Object.keys(limits)) {
    if (vocabulary.limits.includes(name)) continue;
    throw file.errorAt(['limits', name], `unknown limit; nearest: ${nearest(name, vocabulary.limits, 3)}`);
  }
}

function checkRegisters(file: YamlFile, { registers, shell, gearboxes }: FileData): void {
  if (registers && !shell) throw file.errorAt(['registers'], 'only the shell reads registers; add shell: broadcom');
  if (!registers && shell && gearboxes.length > 0) {
    throw file.errorAt(['shell'], 'reading gearboxes through the shell needs their maps under registers');
  }
  try {
    if (registers) checkRegisterMaps(registers);
  } catch (error) {
    throw file.errorAt(['registers', ...(error instanceof LayoutError ? error.path : [])], messageOf(error));
  }
}

/** The shell's lane mask is 64 bits, with a hex digit for each lane. */
function checkMaskWidth(file: YamlFile, patterns: ReadonlyMap<string, readonly LaneSet[]>): void {
  for (const [name, sets] of patterns) {
    const at = sets.findIndex(({ sys = [], line = [] }) => Math.max(...sys, ...line) > 15);
    if (at >= 0) throw file.errorAt(['patterns', name, at], 'the shell reaches gearbox lanes 0-15 only');
  }
}

function namesIn(lists: Lists, data: FileData, key: 'asics' | 'psus' | 'fans'): string[] {
  const names = lists.words([key], data[key]);
  const odd = names.find((name) => !/^[\w-]+$/.test(name));
  if (odd) throw lists.file.errorAt([key], `"${clip(odd, 40)}" is not a name: use letters, digits, - and _`);
  if (key === 'asics') return names;
  const unique = lists.unique();
  return names.filter((name) => name !== NONE).map((name) => unique([key], name));
}

/** Checks a platform file, and writes out its ranges. */
export async function compile(text: string, fileName: string, vocabulary?: Vocabulary): Promise<Model> {
  const file = await parseYaml(text, fileName);
  checkVersion(file);
  const data = file.validate(fileSchema);
  if (vocabulary) checkLimits(file, data, vocabulary);
  checkRegisters(file, data);
  if (vocabulary) checkDependencies(file, data, vocabulary);

  const lists = new Lists(file);
  const asics = namesIn(lists, data, 'asics').map((type, index) => (type === NONE ? { index } : { index, type }));
  if (data.shell && asics.length > 1) throw file.errorAt(['shell'], 'the shell can be used with one ASIC only');
  const uniqueName = lists.unique();
  const profiles = Object.entries(data.profiles).map(([id, { name, speed_mbps, fec }]) => ({
    id: Number(id),
    name: uniqueName(['profiles', id, 'name'], name),
    speedMbps: speed_mbps,
    fec,
  }));
  const parts = compileParts(lists, data);
  const patterns = compilePatterns(lists, data);
  if (data.shell) checkMaskWidth(file, patterns);
  const { name, description, os, recognise, shell, registers, limits, dependencies } = data;
  return {
    ...{ name, description, os, recognise, shell, registers, limits, dependencies, asics, profiles },
    ...parts,
    psus: namesIn(lists, data, 'psus'),
    fans: namesIn(lists, data, 'fans'),
    patterns: [...patterns.values()],
    ports: compilePorts(lists, data, { parts, patterns, asicCount: asics.length }),
  };
}
