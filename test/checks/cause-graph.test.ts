import { describe, expect, it } from 'vitest';
import { capability } from '../../src/causes/capability.js';
import { walk } from '../../src/checks/walk.js';
import { resolve } from '../../src/tree/resolve.js';
import { Toy } from '../support/toy-tree.js';

const LIGHT = capability('light');
const LINK = capability('link');
const ROUTES = capability('routes');
const symptom = { symptom: true };

const check = (children, path = '') => walk(resolve(new Toy({ children }), path));
const causes = async (children, path) =>
  (await check(children, path)).rootCauses.map(({ path, check }) => `${path.slice('root.'.length)} ${check}`);

/** A port and its own cage. A cut fibre shows in both. */
function port(name, cut = false, more = {}) {
  const is = cut ? 'FAIL' : 'OK';
  const own = { ports: [name], about: [name] };
  return {
    [`cage[${name}]`]: { ...own, more: { light: { is, requires: [LIGHT] } } },
    [`port[${name}]`]: {
      ...own,
      deps: [`..cage[${name}] == OK`],
      more: { up: { is, symptom: true, takesAway: [LINK] }, ...more },
    },
  };
}

describe('a failure that takes nothing away', () => {
  it('at the far end does not hide a cut fibre', async () => {
    const far = (more) => ({ far: { ports: ['a'], more } });
    const policy = far({ policy: { is: 'FAIL', standalone: true } });
    expect(await causes({ ...policy, ...port('a', true) })).toEqual(['far policy', 'cage[a] light']);
    const laser = far({ laser: { is: 'FAIL', takesAway: [LIGHT] } });
    expect(await causes({ ...laser, ...port('a', true) })).toEqual(['far laser']);
  });

  it('does not explain what depends on its node', async () => {
    const db = { is: 'FAIL', check: { standalone: true } };
    expect(await causes({ db, web: { is: 'FAIL', check: symptom, deps: ['..db == OK'] } })).toEqual([
      'db health',
      'web health',
    ]);
  });
});

describe('a redundant feed', () => {
  const pdu = (one, two) => ({
    'feed[1]': { is: one },
    'feed[2]': { is: two },
    outlet: { is: 'FAIL', check: symptom, deps: ['any ..feed[*] == OK'] },
  });

  it('that is dead does not explain a dead outlet', async () => {
    expect(await causes(pdu('FAIL', 'OK'), 'outlet')).toEqual(['outlet health']);
    expect(await causes(pdu('FAIL', 'OK'))).toEqual(['feed1 health', 'outlet health']);
  });

  it('does, once the other is dead too, or is not fitted', async () => {
    expect(await causes(pdu('FAIL', 'FAIL'), 'outlet')).toEqual(['feed1 health', 'feed2 health']);
    expect(await causes(pdu('FAIL', 'SKIP'), 'outlet')).toEqual(['feed1 health']);
  });

  it('that is unread leaves the outlet unconfirmed only where it could have been the last', async () => {
    const outlet = async (one) => (await check(pdu(one, 'UNKNOWN'), 'outlet')).rootCauses.at(-1);
    expect(await outlet('FAIL')).toMatchObject({ path: 'root.outlet', unconfirmed: expect.stringContaining('feed2') });
    expect(await outlet('OK')).not.toHaveProperty('unconfirmed');
  });

  it('within one port does not explain its link', async () => {
    const ports = ['a'];
    const lasers = (two) => ({ 'laser[1]': { is: 'FAIL', ports }, 'laser[2]': { is: two, ports } });
    const tree = (two) => ({
      a: { is: 'FAIL', check: symptom, ports, deps: ['any laser[*] == OK'], children: lasers(two) },
    });
    expect(await causes(tree('OK'))).toEqual(['a health']);
    expect(await causes(tree('FAIL'))).toEqual(['a.laser1 health', 'a.laser2 health']);
  });
});

describe('a LAG', () => {
  const lag = (quorum, ports) => ({
    lag: { is: 'FAIL', check: { requires: [LINK] }, ports, deps: [`${quorum} ..port[a,b,c] == OK`] },
  });
  const members = (...cut) => Object.assign({}, ...['a', 'b', 'c'].map((name) => port(name, cut.includes(name))));

  it.each([[undefined], [['a', 'b', 'c']]])('with the ports %j has one cause for one cut member', async (ports) => {
    expect(await causes({ ...members('b'), ...lag('all', ports) })).toEqual(['cage[b] light']);
    expect(await causes({ ...members('b'), ...lag('all', ports) }, 'lag')).toEqual(['cage[b] light']);
  });

  it('is explained only when fewer than its minimum are left', async () => {
    expect(await causes({ ...members('b'), ...lag('at least 2') })).toEqual(['cage[b] light', 'lag health']);
    expect(await causes({ ...members('a', 'b'), ...lag('at least 2') })).toEqual(['cage[a] light', 'cage[b] light']);
  });
});

describe('a session', () => {
  const session = (check) => ({ session: { is: 'FAIL', check, deps: ['..port[a] == OK'] } });
  const WAYS = [[symptom], [{ requires: [LINK] }], [{ explainedBy: [{ id: 'port.up' }] }]];

  it.each(WAYS)('that is %j is traced to the fibre that it runs over, and to no other', async (way) => {
    expect(await causes({ ...port('a', true), ...port('b'), ...session(way) })).toEqual(['cage[a] light']);
    expect(await causes({ ...port('a'), ...port('b', true), ...session(way) })).toEqual([
      'cage[b] light',
      'session health',
    ]);
  });

  it.each(WAYS)("that is %j is not blamed on a breakout sibling's fibre", async (way) => {
    const breakout = (cut) => {
      const leg = (name) => ({
        ports: [name],
        about: [name],
        deps: ['..cage == OK'],
        more: { up: { is: name === cut ? 'FAIL' : 'OK', symptom: true, takesAway: [LINK] } },
      });
      const cage = { ports: ['a', 'b'], about: ['a', 'b'], more: { light: { is: 'FAIL', affects: [cut] } } };
      return { cage, 'port[a]': leg('a'), 'port[b]': leg('b'), ...session(way) };
    };
    expect(await causes(breakout('a'))).toEqual(['cage light']);
    expect(await causes(breakout('b'))).toEqual(['cage light', 'session health']);
    expect(await causes(breakout('b'), 'session')).toEqual(['session health']);
  });

  const deadLink = { ports: ['a'], about: ['a'], is: 'FAIL', check: symptom };

  it('with a wrong AS number does not explain a dead link', async () => {
    expect(await causes({ 'port[a]': deadLink, ...session({ takesAway: [ROUTES] }) })).toEqual([
      'port[a] health',
      'session health',
    ]);
  });

  it('nor does it where it hangs under the port', async () => {
    const children = { link: deadLink, session: { ports: ['a'], is: 'FAIL', deps: ['..link == OK'] } };
    expect(await causes({ a: { ports: ['a'], about: ['a'], children } })).toEqual([
      'a.link health',
      'a.session health',
    ]);
  });

  it('is explained by a named check of its own VRF only', async () => {
    const vrf = (is) => ({
      children: { daemon: { is }, session: { is: 'FAIL', check: { explainedBy: [{ id: 'daemon.health' }] } } },
    });
    expect(await causes({ 'vrf[a]': vrf('FAIL'), 'vrf[b]': vrf('OK') })).toEqual([
      'vrf[a].daemon health',
      'vrf[b].session health',
    ]);
  });

  it("is explained by its own daemon, and not by another's", async () => {
    const vrf = (is) => ({
      is,
      check: { takesAway: [ROUTES] },
      children: { session: { is: 'FAIL', check: { requires: [ROUTES] } } },
    });
    expect(await causes({ red: vrf('FAIL'), blue: vrf('OK') })).toEqual(['red health', 'blue.session health']);
  });
});

it('a circle through a symptom is broken where no check names its cause', async () => {
  const ports = ['a'];
  const tree = {
    coding: { ports, is: 'FAIL', check: symptom },
    side: { ports, is: 'FAIL', check: { symptom: true, explainedBy: [{ id: 'coding.health' }] } },
    lane: { ports, is: 'FAIL', check: { explainedBy: [{ id: 'side.health' }] } },
  };
  expect(await causes(tree)).toEqual(['coding health']);
});

describe('two nodes that depend on each other', () => {
  const pair = (a, b, more = []) => ({
    a: { is: a, check: symptom, deps: ['..b == OK', ...more] },
    b: { is: b, check: symptom, deps: ['..a == OK'] },
  });

  it.each([
    ['OK', 'OK', 'OK'],
    ['OK', 'WARN', 'WARN'],
    ['UNKNOWN', 'OK', 'UNKNOWN'],
    ['OK', 'FAIL', 'FAIL'],
    ['SKIP', 'SKIP', 'SKIP'],
  ])('of %s and %s are both %s, from either end', async (a, b, status) => {
    for (const path of ['a', 'b']) {
      const { nodes } = await check(pair(a, b), path);
      expect(nodes.map((node) => node.status)).toEqual([status, status]);
    }
  });

  it('give one cause when both fail, and none of their own when a third explains them', async () => {
    expect(await causes(pair('FAIL', 'FAIL'))).toHaveLength(1);
    expect(await causes({ ...pair('FAIL', 'FAIL', ['..feed == OK']), feed: { is: 'FAIL' } })).toEqual(['feed health']);
  });

  it('hold each other up when a spare fails', async () => {
    const tree = {
      a: { is: 'OK', deps: ['any ..peer[*] == OK'] },
      'peer[1]': { is: 'FAIL' },
      'peer[2]': { is: 'OK', deps: ['..a == OK'] },
    };
    expect((await check(tree, 'a')).status).toBe('OK');
  });
});
