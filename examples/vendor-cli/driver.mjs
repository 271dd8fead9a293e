// A driver for ToyOS, a made-up switch that has a CLI and no shell.

export const toyDriver = {
  name: 'toyos',
  cliError: (text) => /^% (.+)/m.exec(text)?.[1],
  recognise: async (read) => (await read(['show', 'version'])).startsWith('ToyOS'),
  model: async (read) => /^Model: (\S+)/m.exec(await read(['show', 'version']))[1],

  async ports(read) {
    const names = JSON.parse(await read(['show', 'ports'], { pipe: 'json' }));
    return Promise.all(
      names.map(async (name) => {
        const { enabled, link } = JSON.parse(await read(['show', 'port', name], { pipe: 'json' }));
        return { name, adminUp: enabled, linkUp: link === 'up' };
      }),
    );
  },
};

export default { version: 1, drivers: [toyDriver] };
