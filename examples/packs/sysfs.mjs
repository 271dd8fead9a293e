// A pack as a module: a driver, and a check that computes its own verdict.
// The driver reads a Linux host that has no `ip` from /sys/class/net. It claims every Linux host, switches
// included, so name it with --pack for those hosts alone.

const FILES = '/sys/class/net/*/flags /sys/class/net/*/operstate';

/** @type {import('diag').Pack} */
export default {
  version: 1,
  owner: 'platform',
  drivers: [
    {
      name: 'sysfs',
      async recognise(read) {
        return (await read(['ls', '/sys/class/net'])).split('\n').includes('lo');
      },
      async ports(read) {
        const text = await read(['sh', '-c', `grep -H . ${FILES}`]);
        const rows = [...text.matchAll(/^\/sys\/class\/net\/(.+)\/flags:(0x\w+)$/gm)];
        return rows
          .filter(([, name]) => name !== 'lo')
          .map(([, name, flags]) => {
            const state = text.split(`/net/${name}/operstate:`)[1]?.split('\n')[0];
            const linkUp = { up: true, down: false, lowerlayerdown: false }[state];
            return { name, adminUp: (Number(flags) & 1) === 1, linkUp };
          });
      },
    },
  ],
  checks: [
    {
      name: 'settled',
      at: 'kernel',
      description: 'The host has not just restarted.',
      run: ['cat', '/proc/uptime'],
      parse: (stdout) => Math.floor(Number.parseFloat(stdout) / 60),
      judge: (minutes) => ({ status: minutes < 10 ? 'WARN' : 'OK', summary: `up for ${minutes} minutes` }),
      standalone: true,
      action: 'Find out why it restarted.',
    },
  ],
};
