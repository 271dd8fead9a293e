import type { Cage, Layout, Port } from '../../readings/layout.js';

/** QSFP-DD cages, each broken out into four ports of two lanes; then QSFP28 cages with one port of four. */
const BREAKOUT_CAGES = 28;
const WHOLE_CAGES = 16;

let layout: Layout | undefined;

function build(): Layout {
  const cages = Array.from({ length: BREAKOUT_CAGES + WHOLE_CAGES }, (_, at): Cage => ({ number: at + 1, id: at + 1 }));
  const ports: Port[] = [];
  let firstLane = 0;
  for (const cage of cages) {
    const [count, width] = cage.id <= BREAKOUT_CAGES ? [4, 2] : [1, 4];
    for (let subport = 0; subport < count; subport++, firstLane += width) {
      const lanesFrom = (first: number): number[] => Array.from({ length: width }, (_, lane) => first + lane);
      ports.push({
        name: `Ethernet${firstLane}`,
        aliases: [`etp${cage.id}${count > 1 ? 'abcd'[subport] : ''}`],
        asicPort: { asic: 0, number: ports.length + 1 },
        iphy: { lanes: lanesFrom(firstLane + 1) },
        module: { cage, lanes: lanesFrom(subport * width) },
      });
    }
  }
  return {
    root: 'tor',
    os: 'sonic',
    model: 'sonic',
    notes: [],
    asics: [{ index: 0, type: 'broadcom' }],
    pims: [],
    cages,
    gearboxes: [],
    ports,
    psus: ['PSU 1', 'PSU 2'],
    fans: ['fan1', 'fan2', 'fan3', 'fan4'],
  };
}

/** 128 ports of 100G on one Broadcom ASIC, named by their first lane as SONiC does. */
export function sonicLayout(): Layout {
  layout ??= build();
  return layout;
}
