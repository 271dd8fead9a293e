// A transport to a ToyOS switch that lives in this process. A real one would use a console server or an HTTP API.

/** What the switch prints. Like many a real CLI, it reports an error in text alone. */
export function toyCli(line, links) {
  if (line === 'show version') return 'ToyOS 1.0\nModel: T-2\n';
  if (line === 'show ports | json') return JSON.stringify(Object.keys(links));
  const link = links[/^show port (\S+) \| json$/.exec(line)?.[1]];
  return link ? JSON.stringify({ enabled: true, link }) : '% Invalid input\n';
}

/** `links` is `up` or `down` for each port. */
export function toyTransport(links) {
  return {
    kinds: ['cli'],
    run: async (requests) => requests.map(({ line }) => ({ stdout: toyCli(line, links), stderr: '', code: 0 })),
    close: async () => {},
  };
}
