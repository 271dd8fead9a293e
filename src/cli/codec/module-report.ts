import { printable } from '../../base/text.js';
import type { Inspection } from '../../drivers/xcvr/inspect.js';
import { lanesText, rounded } from '../../nodes/device/words.js';
import { judgeModule } from '../../nodes/optics/judge.js';
import type { Application, MediaLane, Module } from '../../readings/module.js';
import { publishedModule } from '../../readings/published.js';
import { jsonOf } from './json.js';

export function moduleJson({ module, laneValues, flags, pages }: Inspection, withFields: boolean): string {
  const fields = Object.fromEntries(
    withFields ? pages.map(({ name, layout, bytes }) => [name, layout.decode(bytes)]) : [],
  );
  return jsonOf({
    ...publishedModule(module),
    ...laneValues,
    flags,
    checks: judgeModule(module),
    ...(withFields && { fields }),
  });
}

function columns(rows: readonly (readonly string[])[]): string[] {
  const width = (column: number) => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(width(column)))
      .join('  ')
      .trimEnd(),
  );
}

const fixed = (value: number | undefined) => (value === undefined ? '-' : rounded(value, 2).toFixed(2));

function describeApplication({ name, media, hostLanes, mediaLanes }: Application): string {
  const lanes = hostLanes && mediaLanes ? ` (lanes: ${hostLanes} host, ${mediaLanes} media)` : '';
  return `${name}${media ? ` to ${media}` : ''}${lanes}`;
}

function identity({ module, flags }: Inspection): string[] {
  const { applications = [], dataPathStates = [] } = module;
  const lanesIn = (state: string) => dataPathStates.flatMap((each, lane) => (each === state ? [lane + 1] : []));
  const states = [...new Set(dataPathStates)].flatMap((state) =>
    state ? [`${state} on host ${lanesText(lanesIn(state))}`] : [],
  );
  const facts: [string, readonly (string | number | undefined)[]][] = [
    ['Module', [[module.formFactor, module.spec, module.medium].filter(Boolean).join(', ')]],
    ['Vendor', [module.vendor]],
    ['Part number', [module.partNumber]],
    ['Serial', [module.serial]],
    ['Firmware', [module.firmware]],
    ['Power class', [module.powerClass]],
    ['State', [module.moduleState, ...states]],
    ['Applications', applications.map(describeApplication)],
    ['Flags set', flags.map(({ name, lanes }) => (lanes ? `${name} on ${lanesText(lanes)}` : name))],
    ['Missing', module.partial?.split('; ') ?? []],
  ];
  return columns(
    facts.flatMap(([label, values]) =>
      values
        .filter((value) => value !== undefined)
        .map((value, at) => [at === 0 ? label : '', String(value).replace(/\s/g, ' ')]),
    ),
  );
}

function monitors(module: Module): string[] {
  const ofLanes = (key: keyof MediaLane) => module.lanes?.map((lane) => lane[key] as number | undefined) ?? [];
  const all = [
    ['temperature, C', [module.temperatureC], module.limits?.temperatureC],
    ['voltage, V', [module.voltageV], module.limits?.voltageV],
    ['Rx power, dBm', ofLanes('rxPowerDbm'), module.limits?.rxPowerDbm],
    ['Tx power, dBm', ofLanes('txPowerDbm'), module.limits?.txPowerDbm],
    ['Tx bias, mA', ofLanes('txBiasMa'), module.limits?.txBiasMa],
  ] as const;
  const rows = all
    .filter(([, values]) => values[0] !== undefined)
    .map(([name, values, limits]) => [
      name,
      ...[limits?.lowAlarm, limits?.lowWarning, limits?.highWarning, limits?.highAlarm].map(fixed),
      values.map(fixed).join(' '),
    ]);
  const head = ['MONITOR', 'LOW ALARM', 'LOW WARN', 'HIGH WARN', 'HIGH ALARM', 'VALUE, BY LANE'];
  return rows.length > 0 ? columns([head, ...rows]) : [];
}

export function moduleText(inspection: Inspection, withFields: boolean): string {
  const checks = judgeModule(inspection.module).flatMap(({ check, status, summary, action }) => [
    [status, check, summary],
    ...(action ? [['', '', `Next: ${action}`]] : []),
  ]);
  const pages = withFields ? inspection.pages.map(({ name, layout, bytes }) => [name, layout.dump(bytes)]) : [];
  const sections = [identity(inspection), monitors(inspection.module), columns(checks), ...pages];
  return printable(`${sections.flatMap((lines) => (lines.length > 0 ? [lines.join('\n')] : [])).join('\n\n')}\n`);
}
