// Diagnoses a simulated switch with the library, and decodes a register with the codec.
import { type CheckReport, openHost } from 'diag';
import { defineLayout } from 'diag/codec';

const host = await openHost('sim:demo');
try {
  const report: CheckReport = await host.check('intf[eth2/2/1]');
  for (const cause of report.rootCauses) console.log(`${cause.path}: ${cause.summary}`);
} finally {
  await host.close();
}

const control = defineLayout({ fields: { enabled: { bits: 0, type: 'bool' }, mode: { bits: '3:1' } } });
const { enabled, mode }: { enabled: boolean; mode: number } = control.decode(Uint8Array.of(0x0b));
console.log(`enabled ${enabled}, mode ${mode}`);
