import type { Output } from './output.js';

/** What a request means, however it is worded. Snapshots keep it, so neither an id nor an argument's name may change. */
export interface Identity {
  /** Such as `fboss.show-port`. */
  readonly id: string;
  /** All that picks the answer, such as a port. One that is `undefined` or an empty list counts as absent. */
  readonly args?: Readonly<Record<string, string | number | readonly (string | number)[] | undefined>>;
}

/** What every kind of request has. */
export interface BaseRequest extends Identity {
  /** Changes the device. Only `Runner.write` sets it. */
  readonly writes?: boolean;
  /** Set on the second reading of a counter, so that a recording keeps both. */
  readonly secondSample?: boolean;
  readonly timeoutMs?: number;
}

/** How requests of one kind are shown and judged. Each transport that carries the kind batches it in its own way. */
export interface RequestKind<R extends BaseRequest> {
  /** In the plural, for messages. */
  readonly title: string;
  /** As a person would type it. */
  lineOf(request: R): string;
  /** The same without its secret settings, if it holds any. */
  redactedLineOf?(request: R): string | undefined;
  /** Why it must not be sent. */
  refusalOf(request: R): string | undefined;
  /** Why the output is no answer. `line` is the request as it may be shown. */
  failureOf(request: R, output: Output, line: string): string | undefined;
}
