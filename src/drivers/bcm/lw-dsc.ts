import { remembering } from '../../base/remember.js';
import type { GearboxRegisters, LaneRegisters } from '../../platform/registers.js';
import type { GearboxState, Lane } from '../../readings/port.js';

// The real output of `xphy lw_dsc` is not published. This one is diag's own: 16-bit registers in hex.
//
//   phy_id=0x48 if_side=1
//     chip    a1d0 0203
//     lane  5 0017 0188 0c14 8064

export const BLOCK_HEADING = 'phy_id=';

export interface LaneRow {
  /** Absent when the row is all ones, which is the bus and not the lane. */
  readonly values?: { readonly lane: Lane; readonly registers: LaneRegisters };
  readonly text: string;
}

/** What one command printed under its heading. */
export interface Block {
  readonly state: GearboxState;
  readonly chipText: string;
  readonly lanes: ReadonlyMap<number, LaneRow>;
}

/** `if_side=1` is the system side. The mask has one hex digit for each lane, so 16 lanes need 64 bits. */
export function lwDscCommand(phyId: number, ifSide: number, lanes: readonly number[]): string {
  let mask = '';
  for (let lane = Math.max(...lanes); lane >= 0; lane--) mask += lanes.includes(lane) ? '1' : '0';
  return `xphy lw_dsc ${BLOCK_HEADING}${blockName(phyId, ifSide)} lane_mask=0x${mask}`;
}

export function blockName(phyId: number, ifSide: number): string {
  return `0x${phyId.toString(16)} if_side=${ifSide}`;
}

function laneOf(registers: LaneRegisters): Lane {
  const { rx_swap: rx, tx_swap: tx } = registers;
  return {
    signalDetect: registers.signal_detect,
    cdrLock: registers.cdr_lock,
    pllLock: registers.pll_lock,
    changed: registers.changed,
    snrDb: registers.snr_db,
    peak: registers.peak,
    vga: registers.vga,
    polarity: rx === undefined || tx === undefined ? undefined : { rx, tx },
  };
}

function parseBlock(body: string, maps: GearboxRegisters): Block {
  const lanes = new Map<number, LaneRow>();
  let chip: { state: GearboxState; chipText: string } | undefined;
  for (const text of body.split('\n')) {
    const [kind, ...words] = text.trim().split(/\s+/);
    if (kind !== 'chip' && kind !== 'lane') continue;
    const number = kind === 'lane' ? Number(words.shift()) : 0;
    const { byteLength } = maps[kind];
    if (words.length * 2 !== byteLength || !words.every((word) => /^[\da-f]{4}$/i.test(word))) {
      throw new Error(`a ${kind} row is not the ${byteLength / 2} registers of the platform's map`);
    }
    if (kind === 'chip' ? chip : lanes.has(number)) throw new Error(`a ${kind} row is repeated`);
    const bytes = Buffer.from(words.join(''), 'hex');
    const [allOnes, allZeros] = [0xff, 0].map((fill) => bytes.every((byte) => byte === fill));
    if (kind === 'lane') {
      const registers = allOnes ? undefined : maps.lane.decode(bytes);
      lanes.set(number, { values: registers && { lane: laneOf(registers), registers }, text });
    } else if (allOnes || allZeros) {
      chip = {
        state: { responding: false, detail: `its registers read ${allOnes ? 'ffff' : '0000'}` },
        chipText: text,
      };
    } else {
      const { firmware_major, firmware_minor } = maps.chip.decode(bytes);
      const firmware = [firmware_major, firmware_minor].filter((part) => part !== undefined).join('.') || undefined;
      chip = { state: { responding: true, firmware }, chipText: text };
    }
  }
  if (!chip) throw new Error('no registers for this gearbox');
  return { ...chip, lanes };
}

const parsers = new WeakMap<GearboxRegisters, (body: string) => Block>();

export function blockParser(maps: GearboxRegisters): (body: string) => Block {
  const parser = parsers.get(maps) ?? remembering((body) => parseBlock(body, maps));
  parsers.set(maps, parser);
  return parser;
}
