import { flag, group, list, required, text } from '../../../src/schema/fields.js';
import { defineReading, WHOLE_DEVICE } from '../../../src/schema/reading.js';

export const tunnels = defineReading({
  id: 'toy.tunnels',
  what: 'tunnels',
  of: WHOLE_DEVICE,
  value: list(
    group({
      peer: required(text()),
      /** The ports that can carry it. One is enough. */
      ports: required(list(text())),
      up: required(flag()),
      keyAccepted: flag(),
    }),
  ),
});
