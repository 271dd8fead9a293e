import { InputError } from '../base/errors.js';
import { clip, nearest } from '../base/text.js';
import type { Node } from '../checks/node.js';
import type { Host as OpenHost } from '../host/host.js';
import type { Cmd } from '../tree/member.js';
import type { CommandResult, Host, NodeInfo, RunOptions } from './types.js';

function infoOf(node: Node): NodeInfo {
  const { checks, cmds } = node.holder;
  return {
    path: node.path,
    role: node.role,
    description: node.description,
    children: node.children().map(({ path }) => path),
    checks: checks.map(({ name, description }) => ({ name, description })),
    commands: cmds.map(({ name, description, disruptive }) => ({ name, description, disruptive: disruptive === true })),
    dependencies: [...node.dependencies],
  };
}

function cmdOf(node: Node, name: string, allowDisruptive: boolean): Cmd<Node> {
  const cmd = node.cmds.find((known) => known.name === name);
  if (!cmd) {
    const names = node.cmds.map((known) => known.name);
    const hint = names.length > 0 ? `nearest: ${nearest(name, names)}` : 'it has none';
    throw new InputError(`${node.path} has no command "${clip(name, 60)}"; ${hint}`);
  }
  if (cmd.disruptive && !allowDisruptive) {
    throw new InputError(`${name} disturbs traffic on ${node.path}; pass allowDisruptive: true to run it`);
  }
  return cmd;
}

async function runOn(host: OpenHost, path: string, name: string, options: RunOptions): Promise<CommandResult[]> {
  const { signal = new AbortController().signal } = options;
  const context = { force: options.force === true, dryRun: false, signal };
  const runs = host
    .resolve(path)
    .map(({ holder }) => ({ node: holder, cmd: cmdOf(holder, name, options.allowDisruptive === true) }));
  const runOne = async ({ node, cmd }: (typeof runs)[number]): Promise<CommandResult> => {
    signal.throwIfAborted();
    const { status, data } = await cmd.run(node, context);
    return { path: node.path, ...(status && { status }), data };
  };
  if (!runs.some(({ cmd }) => cmd.disruptive)) return Promise.all(runs.map(runOne));
  const results: CommandResult[] = [];
  for (const run of runs) {
    results.push(await runOne(run));
    await host.refresh();
  }
  return results;
}

/** The library's view of a host. It closes over the real one, so that nothing internal can be reached. */
export function handleOf(host: OpenHost): Host {
  let last: Promise<unknown> = Promise.resolve();
  let closing: Promise<void> | undefined;

  // A program may keep a host for days, so no call may answer from an earlier one's readings.
  function afresh<T>(work: () => Promise<T>): Promise<T> {
    if (closing) return Promise.reject(new InputError(`${host.name} has been closed; open it again`));
    const result = last.then(async () => {
      await host.refresh();
      Object.assign(host.runner.log, { commands: [], roundTrips: 0 });
      return work();
    });
    last = result.catch(() => {});
    return result;
  }

  return {
    name: host.name,
    get model() {
      return host.model;
    },
    resolve: (path = '') => host.resolve(path).map(infoOf),
    check: (path = '') => afresh(() => host.check(path)),
    run: (path, command, options = {}) => afresh(() => runOn(host, path, command, options)),
    refresh: () => afresh(() => host.discover()),
    close() {
      closing ??= last.then(() => host.close());
      return closing;
    },
  };
}
