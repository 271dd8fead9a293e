import { quoteArgument } from './command.js';
import type { BaseRequest } from './request.js';

const OF_A_PACK = 'pack ';

/** A pack's command has no meaning but its words. `line` must hold no secret setting. */
export const packId = (line: string): string => OF_A_PACK + line;

export const isPackId = (id: string): boolean => id.startsWith(OF_A_PACK);

/** What a recording keeps an answer under, such as `linux.fec-modes interface=eth0`. Its form is part of the format. */
export function keyOf({ id, args, secondSample }: BaseRequest): string {
  let key = secondSample ? `second sample of ${id}` : id;
  for (const name of args ? Object.keys(args).sort() : []) {
    const value = `${args?.[name] ?? ''}`;
    if (value !== '') key += ` ${name}=${quoteArgument(value)}`;
  }
  return key;
}
