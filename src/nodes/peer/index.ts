import { AT_LINK, attach, type Subsystem } from '../device/subsystem.js';
import { FIBRE_LOSS_WARN, PEER_CHECKS } from './checks.js';

/** Compares the two ends of a link, while `peer` is set. */
export const peer: Subsystem = {
  attachments: [attach(AT_LINK, { checks: PEER_CHECKS })],
  limits: [FIBRE_LOSS_WARN],
};
