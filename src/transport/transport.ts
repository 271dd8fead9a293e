import { ConnectError } from '../base/errors.js';
import { type KindName, kindNameOf, kindOf, type Request } from './kinds.js';
import { type Output, problemOutput } from './output.js';

export interface Transport {
  /** The kinds of request that it carries, and is given. POSIX commands alone, if absent. */
  readonly kinds?: readonly KindName[];
  /** Runs the requests in one round trip and answers in order. Rejects only with a `ConnectError`. */
  run(requests: readonly Request[]): Promise<Output[]>;
  /** Ends what is running now, and stays usable. */
  interrupt?(): void;
  close(): Promise<void>;
}

/** The host let us in and did not take this kind of request. It may take another. */
export class KindRefusedError extends ConnectError {
  constructor(message: string) {
    super(message, 'other');
    this.name = ConnectError.name;
  }
}

const POSIX_ONLY: readonly KindName[] = ['posix'];

export function kindsOf(transport: Pick<Transport, 'kinds'>): readonly KindName[] {
  return transport.kinds ?? POSIX_ONLY;
}

/** The answer to a request that a transport must not be given. */
export function refusalBy(transport: Pick<Transport, 'kinds'>, request: Request): Output | undefined {
  const kind = kindOf(request);
  if (!kindsOf(transport).includes(kindNameOf(request))) {
    return problemOutput('not_carried', `not run: this host's transport does not carry ${kind.title}`);
  }
  const refusal = kind.refusalOf(request);
  return refusal === undefined ? undefined : problemOutput('not_run', `not run: ${refusal}`);
}
