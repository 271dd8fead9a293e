import { agent } from './agent/index.js';
import { asic } from './asic/index.js';
import type { Subsystem } from './device/subsystem.js';
import { gearbox } from './gearbox/index.js';
import { intf } from './intf/index.js';
import { link } from './link/index.js';
import { optics } from './optics/index.js';
import { peer } from './peer/index.js';
import { platform } from './platform/index.js';
import { power } from './power/index.js';
import { prbs } from './prbs/index.js';
import { serdes } from './serdes/index.js';

/** A node's children and members come in this order. */
export const SUBSYSTEMS: readonly Subsystem[] = [
  agent,
  platform,
  intf,
  link,
  serdes,
  optics,
  gearbox,
  power,
  asic,
  peer,
  prbs,
];

export const LIMITS = new Map(SUBSYSTEMS.flatMap(({ limits = [] }) => limits).map((limit) => [limit.name, limit]));

export const READINGS = new Map(
  SUBSYSTEMS.flatMap(({ readings = [] }) => readings).map((reading) => [reading.id, reading]),
);
