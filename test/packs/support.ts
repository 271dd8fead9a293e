import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { afterAll } from 'vitest';
import { openHost } from '../../src/host/open.js';
import { loadPacks } from '../../src/packs/load.js';

export const inRepo = (...parts) => resolve(import.meta.dirname, '../..', ...parts);

/** A folder that lasts for one test file, and a function that writes a file in it and gives its path. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'diag-packs-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const write = (name, content) => {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    return path;
  };
  return { folder, write };
}

/** A transport that answers with `answer(argv)`, a text or part of an output, and keeps what it was sent. */
export function scripted(answer) {
  const sent = [];
  return {
    sent,
    async run(commands) {
      sent.push(...commands);
      return commands.map(({ argv }) => {
        const given = answer(argv);
        return { stdout: '', stderr: '', code: 0, ...(typeof given === 'string' ? { stdout: given } : given) };
      });
    },
    async close() {},
  };
}

/** The result of one check on a root of its own, when its command gives this output. */
export async function resultOf(check, output, { settings, declared } = {}) {
  const checks = [{ name: 'it', at: 'box', run: ['tool'], action: 'Mend it.', ...check }];
  const extensions = [await loadPacks([{ version: 1, root: { name: 'box' }, settings: declared, checks }])];
  const host = await openHost('box1', { extensions, settings, root: 'box', transport: scripted(() => output) });
  return (await host.check()).results[0];
}

/** The fenced blocks of one language in a Markdown page. */
export function blocksIn(page, language) {
  return [...page.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\`$`, 'gms'))].map(([, text]) => text);
}
