// SFF-8024 media interface codes. Which table applies depends on the module's media type.
// biome-ignore-all lint/complexity/useSimpleNumberKeys: the specification lists codes in hex
import { hexByte } from './sff8024.js';

// biome-ignore format: a table
const NAMES: Readonly<Record<string, Readonly<Record<number, string>>>> = {
  multimode: {
    0x02: '10GBASE-SR', 0x03: '25GBASE-SR', 0x04: '40GBASE-SR4', 0x05: '40GE SWDM4', 0x06: '40GE BiDi',
    0x07: '50GBASE-SR', 0x08: '100GBASE-SR10', 0x09: '100GBASE-SR4', 0x0a: '100GE SWDM4', 0x0b: '100GE BiDi',
    0x0c: '100GBASE-SR2', 0x0d: '100GBASE-SR1', 0x0e: '200GBASE-SR4', 0x0f: '400GBASE-SR16', 0x10: '400GBASE-SR8',
    0x11: '400GBASE-SR4', 0x12: '800GBASE-SR8', 0x1a: '400GBASE-SR4.2', 0x1b: '200GBASE-SR2', 0x1d: '100GBASE-VR1',
    0x1e: '200GBASE-VR2', 0x1f: '400GBASE-VR4', 0x20: '800GBASE-VR8', 0x21: '800G-VR4.2', 0x22: '800G-SR4.2',
    0x23: '1.6T-VR8.2', 0x24: '1.6T-SR8.2',
  },
  'single-mode': {
    0x04: '10GBASE-LR', 0x05: '10GBASE-ER', 0x06: '10G-ZR', 0x07: '25GBASE-LR', 0x08: '25GBASE-ER',
    0x09: '40GBASE-LR4', 0x0a: '40GBASE-FR', 0x0b: '50GBASE-FR', 0x0c: '50GBASE-LR', 0x0d: '100GBASE-LR4',
    0x0e: '100GBASE-ER4', 0x0f: '100G PSM4', 0x10: '100G CWDM4', 0x11: '100G 4WDM-10', 0x12: '100G 4WDM-20',
    0x13: '100G 4WDM-40', 0x14: '100GBASE-DR', 0x15: '100GBASE-FR1', 0x16: '100GBASE-LR1', 0x17: '200GBASE-DR4',
    0x18: '200GBASE-FR4', 0x19: '200GBASE-LR4', 0x1a: '400GBASE-FR8', 0x1b: '400GBASE-LR8', 0x1c: '400GBASE-DR4',
    0x1d: '400GBASE-FR4', 0x1e: '400G-LR4-10', 0x34: '100G CWDM4-OCP', 0x3e: '400ZR, amplified',
    0x3f: '400ZR, unamplified', 0x40: '50GBASE-ER', 0x41: '200GBASE-ER4', 0x42: '400GBASE-ER8', 0x43: '400GBASE-LR4-6',
    0x44: '100GBASE-ZR', 0x46: 'ZR400-OFEC-16QAM', 0x47: 'ZR300-OFEC-8QAM', 0x48: 'ZR200-OFEC-QPSK',
    0x49: 'ZR100-OFEC-QPSK', 0x4a: '100G-LR1-20', 0x4b: '100G-ER1-30', 0x4c: '100G-ER1-40', 0x4d: '400GBASE-ZR',
    0x55: '400GBASE-DR4-2', 0x56: '800GBASE-DR8', 0x57: '800GBASE-DR8-2', 0x66: 'FLEXO-8e-DO-16QAM',
    0x67: 'FLEXO-8-DO-16QAM', 0x68: 'FLEXO-8e-DPO-16QAM', 0x69: 'FLEXO-8-DPO-16QAM', 0x6a: 'FLEXO-6e-DPO-16QAM',
    0x6b: 'FLEXO-6-DPO-16QAM', 0x6c: '800ZR-A', 0x6d: '800ZR-B', 0x6e: '800ZR-C', 0x73: '200GBASE-DR1',
    0x74: '200GBASE-DR1-2', 0x75: '400GBASE-DR2', 0x76: '400GBASE-DR2-2', 0x77: '800GBASE-DR4', 0x78: '800GBASE-DR4-2',
    0x79: '800GBASE-FR4-500', 0x7a: '800GBASE-FR4', 0x7b: '800GBASE-LR4', 0x7f: '1.6TBASE-DR8', 0x80: '1.6TBASE-DR8-2',
    0x8f: '100G-DR1-LPO', 0x90: '200G-DR2-LPO', 0x91: '400G-DR4-LPO', 0x92: '800G-DR8-LPO', 0x93: '800G-FR4-LPO',
  },
  'passive copper': { 0x01: 'copper cable', 0xbf: 'passive loopback' },
  'active cable': {
    0x01: 'active cable, BER < 1e-12', 0x02: 'active cable, BER < 5e-5', 0x03: 'active cable, BER < 2.6e-4',
    0x04: 'active cable, BER < 1e-6', 0xbf: 'active loopback',
  },
  'BASE-T': {
    0x01: '1000BASE-T', 0x02: '2.5GBASE-T', 0x03: '5GBASE-T', 0x04: '10GBASE-T', 0x05: '25GBASE-T', 0x06: '40GBASE-T',
  },
};

export function mediaInterface(mediaType: string | number, code: number): string {
  return NAMES[mediaType]?.[code] ?? `media interface ${hexByte(code)}`;
}
