// The library. Everything here is a promise: docs/library.md describes it, and a test lists it.
export { openHost } from './api/open.js';
export type { CommandResult, Host, MemberInfo, NodeInfo, OpenOptions, RunOptions } from './api/types.js';
export { ConnectError, type ConnectFailure, DiagError, InputError } from './base/errors.js';
export type { Result, RootCause } from './checks/report.js';
export type { Status } from './checks/status.js';
export type {
  Pack,
  PackCheck,
  PackCommand,
  PackContext,
  PackDriver,
  PackNode,
  PackPort,
  PackRead,
  PackValue,
  PackVerdict,
} from './packs/types.js';
export type { CheckReport, PortResult } from './report/check-report.js';
export type { Transport } from './transport/transport.js';
