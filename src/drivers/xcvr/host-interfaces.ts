// SFF-8024 host electrical interface codes.
// biome-ignore-all lint/complexity/useSimpleNumberKeys: the specification lists codes in hex
import type { Application } from '../../readings/module.js';
import { hexByte } from './sff8024.js';

export type Mode = readonly [name: string, gbps?: number, hostLanes?: number, mediaLanes?: number];

export function applicationOf([name, gbps, hostLanes, mediaLanes]: Mode): Application {
  return { name, speedMbps: gbps && gbps * 1000, hostLanes, mediaLanes };
}

const HOST_INTERFACES: Readonly<Record<number, Mode>> = {
  0x01: ['1000BASE-CX', 1, 1],
  0x02: ['XAUI', 10, 4],
  0x03: ['XFI', 10, 1],
  0x04: ['SFI', 10, 1],
  0x05: ['25GAUI C2M', 25, 1],
  0x06: ['XLAUI C2M', 40, 4],
  0x07: ['XLPPI', 40, 4],
  0x08: ['LAUI-2 C2M', 50, 2],
  0x09: ['50GAUI-2 C2M', 50, 2],
  0x0a: ['50GAUI-1 C2M', 50, 1],
  0x0b: ['CAUI-4 C2M', 100, 4],
  0x0c: ['100GAUI-4 C2M', 100, 4],
  0x0d: ['100GAUI-2 C2M', 100, 2],
  0x0e: ['200GAUI-8 C2M', 200, 8],
  0x0f: ['200GAUI-4 C2M', 200, 4],
  0x10: ['400GAUI-16 C2M', 400, 16],
  0x11: ['400GAUI-8 C2M', 400, 8],
  0x13: ['10GBASE-CX4', 10, 4],
  0x14: ['25GBASE-CR CA-L', 25, 1],
  0x15: ['25GBASE-CR CA-S', 25, 1],
  0x16: ['25GBASE-CR CA-N', 25, 1],
  0x17: ['40GBASE-CR4', 40, 4],
  0x18: ['50GBASE-CR', 50, 1],
  0x19: ['100GBASE-CR10', 100, 10],
  0x1a: ['100GBASE-CR4', 100, 4],
  0x1b: ['100GBASE-CR2', 100, 2],
  0x1c: ['200GBASE-CR4', 200, 4],
  0x1d: ['400G CR8', 400, 8],
  0x1e: ['200GBASE-CR1', 200, 1],
  0x1f: ['400GBASE-CR2', 400, 2],
  0x20: ['LEI-100G-PAM4-1', 100, 1],
  0x21: ['LEI-200G-PAM4-2', 200, 2],
  0x22: ['LEI-400G-PAM4-4', 400, 4],
  0x23: ['LEI-800G-PAM4-8', 800, 8],
  0x2c: ['IB SDR'],
  0x2d: ['IB DDR'],
  0x2e: ['IB QDR'],
  0x2f: ['IB FDR'],
  0x30: ['IB EDR'],
  0x31: ['IB HDR'],
  0x32: ['IB NDR'],
  0x41: ['CAUI-4 C2M without FEC', 100, 4],
  0x42: ['CAUI-4 C2M with RS FEC', 100, 4],
  0x43: ['50GBASE-CR2 with RS FEC', 50, 2],
  0x44: ['50GBASE-CR2 with BASE-R FEC', 50, 2],
  0x45: ['50GBASE-CR2 without FEC', 50, 2],
  0x46: ['100GBASE-CR1', 100, 1],
  0x47: ['200GBASE-CR2', 200, 2],
  0x48: ['400GBASE-CR4', 400, 4],
  0x49: ['800G-ETC-CR8', 800, 8],
  0x4b: ['100GAUI-1-S C2M', 100, 1],
  0x4c: ['100GAUI-1-L C2M', 100, 1],
  0x4d: ['200GAUI-2-S C2M', 200, 2],
  0x4e: ['200GAUI-2-L C2M', 200, 2],
  0x4f: ['400GAUI-4-S C2M', 400, 4],
  0x50: ['400GAUI-4-L C2M', 400, 4],
  0x51: ['800GAUI-8-S C2M', 800, 8],
  0x52: ['800GAUI-8-L C2M', 800, 8],
  0x57: ['800GBASE-CR4', 800, 4],
  0x58: ['1.6TBASE-CR8', 1600, 8],
  0x80: ['200GAUI-1', 200, 1],
  0x81: ['400GAUI-2', 400, 2],
  0x82: ['800GAUI-4', 800, 4],
  0x83: ['1.6TAUI-8', 1600, 8],
  0x90: ['EEI-100G-RTLR-1-S', 100, 1],
  0x91: ['EEI-100G-RTLR-1-L', 100, 1],
  0x92: ['EEI-200G-RTLR-2-S', 200, 2],
  0x93: ['EEI-200G-RTLR-2-L', 200, 2],
  0x94: ['EEI-400G-RTLR-4-S', 400, 4],
  0x95: ['EEI-400G-RTLR-4-L', 400, 4],
  0x96: ['EEI-800G-RTLR-8-S', 800, 8],
  0x97: ['EEI-800G-RTLR-8-L', 800, 8],
  0xa0: ['IB XDR'],
};

/** A CMIS host interface. Speed and lanes are absent if it is unknown or is not Ethernet. */
export function hostInterface(code: number): Application {
  return applicationOf(HOST_INTERFACES[code] ?? [`host interface ${hexByte(code)}`]);
}
