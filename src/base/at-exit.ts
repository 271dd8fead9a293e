const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const cleanups = new Set<() => void>();
let listening = false;

function cleanUp(): void {
  for (const cleanup of [...cleanups]) cleanup();
}

function onSignal(signal: NodeJS.Signals): void {
  // Another listener means that the program handles the signal and goes on.
  if (process.listenerCount(signal) > 1) return;
  cleanUp();
  stopListening();
  process.kill(process.pid, signal);
}

function stopListening(): void {
  listening = false;
  process.off('exit', cleanUp);
  for (const signal of SIGNALS) process.off(signal, onSignal);
}

/** Runs `cleanup` if the process exits, or a signal ends it, before the returned function is called. */
export function atExit(cleanup: () => void): () => void {
  if (!listening) {
    listening = true;
    process.on('exit', cleanUp);
    for (const signal of SIGNALS) process.prependListener(signal, onSignal);
  }
  cleanups.add(cleanup);
  return () => {
    cleanups.delete(cleanup);
    // Two turns later, so that a signal that came during synchronous work is still delivered.
    if (cleanups.size === 0) setImmediate(() => setImmediate(() => cleanups.size === 0 && stopListening()));
  };
}
