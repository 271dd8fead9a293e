import { type CliLine, cliKind } from './cli-line.js';
import { type Command, posixKind } from './command.js';
import type { RequestKind } from './request.js';

/** In the order in which discovery tries them. */
const KINDS = { posix: posixKind, cli: cliKind };

export type Request = Command | CliLine;

export type KindName = keyof typeof KINDS;

export const KIND_NAMES = Object.keys(KINDS) as readonly KindName[];

export function kindNameOf(request: Request): KindName {
  return request.kind ?? 'posix';
}

export function kindOf(request: Request): RequestKind<Request> {
  return KINDS[kindNameOf(request)];
}
