import { kernel, managementPort, runEnvironment } from '../../readings/box.js';
import { provide } from '../../schema/reading.js';
import type { Provider } from '../../schema/store.js';
import type { HostReadings } from './host.js';

/** What every Linux-based OS provides in the same way. */
export function hostProviders(host: HostReadings): Provider[] {
  return [
    provide(kernel, host.kernel),
    provide(runEnvironment, host.runEnvironment),
    provide(managementPort, host.managementPort),
  ];
}
