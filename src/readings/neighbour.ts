import type { Neighbour } from './port.js';

/** `HOST:PORT`, split at the last colon, since `sim:minipack` and `file:x` are hosts. */
export function parseNeighbour(text: string): Neighbour {
  const colon = text.lastIndexOf(':');
  return colon < 0 ? { host: text } : { host: text.slice(0, colon), port: text.slice(colon + 1) };
}

export function neighbourText({ host, port }: Neighbour): string {
  return port === undefined ? host : `${host}:${port}`;
}

/** In any letter case, and with or without the domain. */
export function sameHost(a: string, b: string): boolean {
  const [one, other] = [a.toLowerCase(), b.toLowerCase()];
  return one === other || one.startsWith(`${other}.`) || other.startsWith(`${one}.`);
}
