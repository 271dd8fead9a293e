// Installs and builds whatever a fresh clone lacks, so that one npm command is enough. `all` builds the library too.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

function run(program, args) {
  const { status } = spawnSync(program, args, {
    cwd: root,
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32',
  });
  if (status !== 0) process.exit(status ?? 1);
}

if (!existsSync(`${root}node_modules/esbuild`) || !existsSync(`${root}node_modules/vitest`)) {
  run('npm', ['ci', '--ignore-scripts', '--include=dev']);
}
run('node', ['scripts/build.js', ...(process.argv[2] === 'all' ? [] : ['cli'])]);
