import type { Module, Thresholds } from '../../readings/module.js';

// For a module that holds no limits. They are ours, and wide enough for any good module of the class.

export type Monitor = keyof NonNullable<Module['limits']>;

/** Commercial parts are rated from 0 to 70 C, and industrial ones from -40 to 85 C. */
const TEMPERATURE: Thresholds = { highAlarm: 85, highWarning: 70, lowWarning: -5, lowAlarm: -40 };
/** 3.3 V, within 5% and 10%. */
const VOLTAGE: Thresholds = { highAlarm: 3.63, highWarning: 3.465, lowWarning: 3.135, lowAlarm: 2.97 };

const LONG_REACH = /[-\d ](ER|ZR|EX|ZX)|^ZR|FLEXO|DWDM|4WDM-[24]0/;
const SHORT_REACH = /-(SR|VR)|SWDM|BiDi|AOC/;
const MIDDLE_REACH = /G(BASE)?-(DR|FR|LR)|CWDM|PSM4|CLR4|4WDM/;

function lightLimits({ applications = [] }: Module, monitor: Monitor): Thresholds | undefined {
  const names = applications.map(({ name, media }) => media ?? name).join(' ');
  if (LONG_REACH.test(names) || !(MIDDLE_REACH.test(names) || SHORT_REACH.test(names))) return undefined;
  const weakest = monitor === 'txPowerDbm' ? -11 : MIDDLE_REACH.test(names) ? -15 : -12;
  return { highAlarm: 8, highWarning: 6, lowWarning: weakest, lowAlarm: weakest - 4 };
}

/** A laser's bias has no class: it differs tenfold between makes. */
export function classLimits(module: Module, monitor: Monitor): Thresholds | undefined {
  if (monitor === 'temperatureC') return TEMPERATURE;
  if (monitor === 'voltageV') return VOLTAGE;
  return monitor === 'txBiasMa' ? undefined : lightLimits(module, monitor);
}
