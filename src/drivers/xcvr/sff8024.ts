// SFF-8024 codes for what a module is. All three management specifications share them.
// biome-ignore-all lint/complexity/useSimpleNumberKeys: the specification lists codes in hex
import type { Module } from '../../readings/module.js';

type Spec = NonNullable<Module['spec']>;

const IDENTIFIERS: Readonly<Record<number, readonly [formFactor: string, spec?: Spec]>> = {
  0x01: ['GBIC'],
  0x02: ['soldered', 'SFF-8472'],
  0x03: ['SFP', 'SFF-8472'],
  0x06: ['XFP'],
  0x0b: ['DWDM-SFP', 'SFF-8472'],
  0x0c: ['QSFP', 'SFF-8636'],
  0x0d: ['QSFP+', 'SFF-8636'],
  0x0e: ['CXP'],
  0x11: ['QSFP28', 'SFF-8636'],
  0x12: ['CXP2'],
  0x17: ['microQSFP', 'SFF-8636'],
  0x18: ['QSFP-DD', 'CMIS'],
  0x19: ['OSFP', 'CMIS'],
  0x1a: ['SFP-DD'],
  0x1b: ['DSFP', 'CMIS'],
  0x1e: ['QSFP+', 'CMIS'],
  0x1f: ['SFP-DD', 'CMIS'],
  0x20: ['SFP+', 'CMIS'],
  0x21: ['OSFP-XD', 'CMIS'],
};

/** What byte 0 says. There is no `spec` for a module whose memory map we do not read. */
export function identify(identifier: number): Pick<Module, 'formFactor' | 'spec'> {
  const [formFactor, spec] = IDENTIFIERS[identifier] ?? [];
  return { formFactor, spec };
}

export function hexByte(value: number): string {
  return `${value.toString(16).padStart(2, '0')}h`;
}

export const CONNECTORS = {
  0x00: 'unspecified',
  0x01: 'SC',
  0x07: 'LC',
  0x08: 'MT-RJ',
  0x09: 'MU',
  0x0b: 'optical pigtail',
  0x0c: 'MPO 1x12',
  0x0d: 'MPO 2x16',
  0x21: 'copper pigtail',
  0x22: 'RJ45',
  0x23: 'not separable',
  0x24: 'MXC 2x16',
  0x25: 'CS',
  0x26: 'SN',
  0x27: 'MPO 2x12',
  0x28: 'MPO 1x16',
} as const;

export const TRANSMITTERS = [
  '850 nm VCSEL',
  '1310 nm VCSEL',
  '1550 nm VCSEL',
  '1310 nm FP',
  '1310 nm DFB',
  '1550 nm DFB',
  '1310 nm EML',
  '1550 nm EML',
  'other',
  '1490 nm DFB',
  'copper, unequalized',
  'copper, passive equalized',
  'copper, limiting equalizers at both ends',
  'copper, limiting equalizers at the far end',
  'copper, limiting equalizers at the near end',
  'copper, linear equalizers',
] as const;
