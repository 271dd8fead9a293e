import { foldNumbers } from '../../base/text.js';
import type { Fec } from '../../readings/layout.js';

export function speedText(mbps: number): string {
  return mbps >= 1000 ? `${mbps / 1000}G` : `${mbps}M`;
}

export function speedsText(speeds: readonly number[], joiner = 'and'): string {
  const words = [...new Set(speeds)].sort((a, b) => a - b).map(speedText);
  return words.length > 1 ? `${words.slice(0, -1).join(', ')} ${joiner} ${words.at(-1)}` : words.join();
}

export function rounded(value: number, decimals = 1): number {
  const scale = 10 ** decimals;
  return Math.round(value * scale) / scale;
}

export function ratioText(ratio: number): string {
  return ratio === 0 ? '0' : ratio.toExponential(1);
}

export function lanesText(lanes: readonly number[]): string {
  const first = lanes[0] as number;
  if (lanes.length === 1) return `lane ${first}`;
  const isRun = lanes.every((lane, index) => lane === first + index);
  return `lanes ${isRun ? `${first}-${first + lanes.length - 1}` : foldNumbers(lanes)}`;
}

const FEC_NAMES: Readonly<Record<Fec, string>> = {
  none: 'no FEC',
  fc: 'BASE-R FEC',
  rs: 'RS FEC',
  rs528: 'RS528 FEC',
  rs544: 'RS544 FEC',
  auto: 'automatic FEC',
};

export function fecText(fec: Fec): string {
  return FEC_NAMES[fec];
}

/** A table cell for a value that may not have been read. */
export function cell(value: string | number | boolean | undefined): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  return value === undefined ? '-' : `${typeof value === 'number' ? rounded(value, 2) : value}`;
}
