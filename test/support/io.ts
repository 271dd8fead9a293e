/** An `Io` that keeps what is printed. `interrupt()` acts as Ctrl-C. */
export function memoryIo({ answers = undefined, env = {}, script = '' } = {}) {
  const running = new Set();
  const io = {
    stdout: '',
    stderr: '',
    colour: false,
    interactive: answers !== undefined,
    env,
    out: (text) => {
      io.stdout += text;
    },
    err: (text) => {
      io.stderr += text;
    },
    ask: async (question) => {
      io.stderr += question;
      return answers.shift() ?? '';
    },
    interruptible: async (work) => {
      const controller = new AbortController();
      running.add(controller);
      try {
        return await work(controller.signal);
      } finally {
        running.delete(controller);
      }
    },
    readScript: () => script,
    interrupt: () => {
      for (const controller of running) controller.abort();
    },
  };
  return io;
}
