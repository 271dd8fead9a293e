import { wholeLines } from './shell.js';

/** From `knet netif show`: the SDK's port behind each Linux interface, such as `ce0` for `Ethernet0`. */
export function parseNetifs(output: string): Map<string, string> {
  const ports = new Map<string, string>();
  for (const entry of wholeLines(output).split('Interface ID ').slice(1)) {
    const [name, port] = [/\sname=(\S+)/, /\sport=(\S+)/].map((field) => field.exec(entry)?.[1]);
    if (name && port) ports.set(name, port);
  }
  if (ports.size === 0) throw new Error('no interfaces are listed');
  return ports;
}
