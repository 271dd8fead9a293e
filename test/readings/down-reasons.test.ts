import { expect, it } from 'vitest';
import { stepForDownReason } from '../../src/readings/down-reasons.js';

it.each([
  ...['Autoneg', 'Link training failure', 'Logical mismatch', 'Bad signal integrity', 'No cable', 'Cable issue'],
  ...['EEPROM issue', 'Calibration failure', 'Power budget exceeded', 'Overheat', 'Module'],
])('has a step for the state "%s", whatever substate a later kernel adds', (state) => {
  expect(stepForDownReason(state)).toMatch(/\.$/);
  expect(stepForDownReason(`${state}, 17`)).toBe(stepForDownReason(state));
});

it.each([
  ['Autoneg, No HCD', 'no speed in common'],
  ['Autoneg, No partner detected', 'far port is enabled'],
  ['Link training failure, Remote side is not ready yet', 'far end cannot receive'],
  ['Logical mismatch, RS FEC is not locked', 'same FEC'],
  ['Cable issue, Unsupported cable', 'firmware accepts'],
])('gives its own step for "%s"', (reason, words) => {
  expect(stepForDownReason(reason)).toContain(words);
});

it.each(['', '12', 'constructor', '__proto__, x'])('has none for %j', (reason) => {
  expect(stepForDownReason(reason)).toBeUndefined();
});
