import { capability, deviceWide } from '../../causes/capability.js';

// What one subsystem gives another. Each requires those before it, following the signal from the fibre inwards.

/** It brings ports and lasers up, and keeps LAGs alive. */
export const AGENT = deviceWide('the agent');
export const COOLING = deviceWide('cooling');
export const ASIC_PORT = capability('a port that is set up in the ASIC', AGENT);

export const CARD = capability('a seated card');
/** Without it a part cannot be read, or reads as missing. */
export const MANAGEMENT = capability('management', CARD);

export const MODULE_READABLE = capability('a module that answers', MANAGEMENT);
export const MODULE_ON = capability('a module that is powered up', MODULE_READABLE);
export const MODULE_PASSING = capability("a module that runs the port's lanes", MODULE_ON);
export const LASERS = capability('lasers that are on', MODULE_PASSING);
export const SENT_LIGHT = capability('light that leaves', LASERS);

export const FAR_LIGHT = capability('light from the far end');
export const FAR_PORT = capability('a far port that works', FAR_LIGHT);
export const SAME_SPEED = capability('one speed at both ends');
export const ARRIVING_LIGHT = capability('light through the fibre', FAR_LIGHT);
export const RECEIVED_LIGHT = capability('light in the module', ARRIVING_LIGHT);

export const GEARBOX_ON = capability('a gearbox that is set up', MANAGEMENT);
export const LINE_SIGNAL = capability('a signal from the module', MODULE_PASSING, RECEIVED_LIGHT, FAR_PORT, GEARBOX_ON);
export const LINE_LOCK = capability("a lock on the module's signal", LINE_SIGNAL, SAME_SPEED);
export const SIGNAL_TO_ASIC = capability('a signal to the ASIC', LINE_LOCK, ASIC_PORT);
export const SIGNAL_FROM_ASIC = capability('a signal from the ASIC', GEARBOX_ON, ASIC_PORT);

export const DECODING = capability('a signal that both ends can decode');
/** What a layer above the port requires of it. */
export const LINK = capability('link', MANAGEMENT, AGENT, DECODING);
