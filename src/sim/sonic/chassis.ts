import { oneRow, pythonBool, type Table } from './table.js';

function sensor(name: string, celsius: number, high: number, critical: number): Table {
  return oneRow(`TEMPERATURE_INFO|${name}`, () => ({
    temperature: celsius.toFixed(1),
    high_threshold: high.toFixed(1),
    critical_high_threshold: critical.toFixed(1),
    low_threshold: 'N/A',
    warning_status: 'False',
  }));
}

const psus: Table = {
  prefix: 'PSU_INFO|',
  list: (box, offer) => {
    for (const [name, { failed }] of box.psus) {
      offer(`PSU_INFO|${name}`, () => ({
        presence: 'true',
        status: `${!failed}`,
        model: 'SIM-PSU-1600',
        voltage: failed ? '0.0' : '12.1',
        current: failed ? '0.0' : '21.5',
        power: failed ? '0.0' : '260.2',
        temp: 'N/A',
        power_overload: 'False',
      }));
    }
  },
};

const fans: Table = {
  prefix: 'FAN_INFO|',
  list: (box, offer) => {
    for (const [name, { failed }] of box.fans) {
      offer(`FAN_INFO|${name}`, () => ({
        presence: 'True',
        status: pythonBool(!failed),
        speed: failed ? '0' : '45',
        speed_target: '45',
        is_under_speed: pythonBool(failed),
        is_over_speed: 'False',
        led_status: failed ? 'red' : 'green',
      }));
    }
  },
};

export function chassisTables(): Table[] {
  return [psus, fans, sensor('ASIC', 58, 105, 115), sensor('CPU', 44, 85, 100)];
}
