import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { formatBytes, INPUT_LIMITS } from '../../src/base/limits.js';

const ROOT = resolve(import.meta.dirname, '../..');
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');

function blocksOf(page) {
  const fenced = /(?:^<!-- (.*) -->\n+)?^```(\w*)\n([\s\S]*?)^```/gm;
  return [...textOf(page).matchAll(fenced)].map(([, mark, language, code]) => ({ mark, language, code }));
}

/** A line that ends in `# exits N` must exit so; every other must exit 0. */
function scriptOf(code) {
  return code
    .replaceAll('\\\n', ' ')
    .replace(
      /^(.*?)\s+# exits (\d+).*$/gm,
      (_, command, wanted) => `code=0; ${command} || code=$?; test $code = ${wanted}`,
    );
}

describe.each(PAGES)('%s', (page) => {
  const blocks = blocksOf(page);
  const runnable = blocks.filter(({ mark, language }) => language === 'sh' && !mark);

  it('marks every command that is not run here, and links only to what exists', () => {
    expect(blocks.filter(({ language }) => ['', 'bash', 'shell', 'console'].includes(language))).toEqual([]);
    const marks = blocks.filter(({ language, mark }) => language === 'sh' && mark).map(({ mark }) => mark);
    const isHonoured = (mark) =>
      mark === 'needs hardware' || existsSync(join(ROOT, /^tested in (\S+)/.exec(mark)?.[1] ?? '?'));
    expect(marks.filter((mark) => !isHonoured(mark))).toEqual([]);
    const links = [...textOf(page).matchAll(/\]\((?!\w+:)([^)#\s]+)/g)].map(([, link]) => link);
    expect(links.filter((link) => !existsSync(join(ROOT, dirname(page), link)))).toEqual([]);
  });

  if (runnable.length === 0) return;
  it('runs as typed', () => {
    const folder = mkdtempSync(join(tmpdir(), 'diag-docs-'));
    try {
      mkdirSync(join(folder, '.bin'));
      mkdirSync(join(folder, 'node_modules'));
      symlinkSync(join(ROOT, 'bin/diag.js'), join(folder, '.bin/diag'));
      symlinkSync(ROOT, join(folder, 'node_modules/diag'));
      cpSync(join(ROOT, 'examples'), join(folder, 'examples'), { recursive: true });
      const env = { PATH: `${folder}/.bin:${process.env.PATH}`, HOME: folder };
      for (const { code } of runnable) {
        const { status, stderr } = spawnSync('bash', ['-exc', scriptOf(code)], {
          cwd: folder,
          env,
          encoding: 'utf8',
          maxBuffer: 2 ** 27,
        });
        expect(status, stderr.slice(-1500)).toBe(0);
      }
    } finally {
      rmSync(folder, { recursive: true });
    }
  }, 300_000);
});

it('docs/limits.md states every limit', () => {
  const stated = textOf('docs/limits.md').replace(/ +/g, ' ');
  const written = ([name, value]) => `| ${name.endsWith('Bytes') ? formatBytes(value) : value.toLocaleString('en')} |`;
  expect(Object.entries(INPUT_LIMITS).filter((limit) => !stated.includes(written(limit)))).toEqual([]);
});
