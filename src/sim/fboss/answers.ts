import { failed, type Printed, printed } from '../personality.js';

/** With `--fmt json`, fboss2 keys its answer by the host that it asked. */
export function answer(model: string): Printed {
  return printed(`{"localhost":${model}}\n`);
}

/** On an error it still prints an empty object. */
export function thriftError(message: string): Printed {
  return failed(`localhost::\n${'='.repeat(80)}\nThrift call failed: '${message}'\n`, 1, '{}\n');
}

export function agentRefuses(): Printed {
  return thriftError(
    'Dropping unsent request. Connection closed after: apache::thrift::transport::TTransportException: AsyncSocketException: connect failed, type = Socket not open, errno = 111 (Connection refused)',
  );
}

export function usageError(args: readonly string[]): Printed {
  return failed(`The following arguments were not expected: ${args.join(' ')}`, 109);
}
