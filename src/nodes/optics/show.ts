import type { Module, Thresholds } from '../../readings/module.js';
import { publishedModule } from '../../readings/published.js';
import type { Block, CmdOutput } from '../../tree/member.js';
import { cell } from '../device/words.js';

function limitsRow(name: string, limits: Thresholds | undefined): string[][] {
  return limits
    ? [[name, ...[limits.lowAlarm, limits.lowWarning, limits.highWarning, limits.highAlarm].map(cell)]]
    : [];
}

export function showModule(path: string, module: Module): CmdOutput {
  const data = { path, module: publishedModule(module) };
  if (!module.present) return { data, blocks: [`${path}: no module`] };
  const facts: [string, string | number | undefined][] = [
    ['type', [module.formFactor, module.spec, module.medium].filter(Boolean).join(', ') || undefined],
    ['vendor', module.vendor],
    ['part number', module.partNumber],
    ['serial', module.serial],
    ['firmware', module.firmware],
    ['can run', module.applications?.map(({ name }) => name).join(', ')],
    ['state', module.moduleState ?? (module.lowPower ? 'low power' : undefined)],
    ['temperature, C', module.temperatureC],
    ['voltage, V', module.voltageV],
    ['errors', module.errors?.join('; ') || undefined],
    ['not read', module.busFault ?? module.partial],
  ];
  const lanes = (module.lanes ?? []).map((lane, index) =>
    [index + 1, lane.rxPowerDbm, lane.txPowerDbm, lane.txBiasMa, lane.rxLos, lane.txFault, lane.txDisabled].map(cell),
  );
  const limits = [
    ...limitsRow('Rx, dBm', module.limits?.rxPowerDbm),
    ...limitsRow('Tx, dBm', module.limits?.txPowerDbm),
    ...limitsRow('bias, mA', module.limits?.txBiasMa),
    ...limitsRow('temperature, C', module.limits?.temperatureC),
    ...limitsRow('voltage, V', module.limits?.voltageV),
  ];
  const tables: Exclude<Block, string>[] = [
    { head: ['module', path], rows: facts.filter(([, value]) => value !== undefined).map((row) => row.map(cell)) },
    { head: ['lane', 'Rx, dBm', 'Tx, dBm', 'bias, mA', 'LOS', 'Tx fault', 'Tx off'], rows: lanes },
    { head: ['limit', 'low alarm', 'low warning', 'high warning', 'high alarm'], rows: limits },
  ];
  return { data, blocks: tables.filter(({ rows }) => rows.length > 0), ...(module.busFault && { status: 'UNKNOWN' }) };
}
