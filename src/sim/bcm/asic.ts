import { remembering } from '../../base/remember.js';
import type { PortSignals } from '../signals.js';
import type { SimPort } from '../state.js';

// The layouts that the SDK prints for a Tomahawk 3, whose Blackhawk cores have two PLLs.

export const PS_HEADER = `                 ena/        speed/ link auto    STP                  lrn  inter   max   cut   loop
           port  link  Lns   duplex scan neg?   state   pause  discrd ops   face frame  thru?  back
`;

const DSC_HEAD = `**** SERDES DISPLAY DIAG DATA ****
SerDes type = blackhawk_tsc_b0
CORE RST_ST  PLL_PWDN  UC_ATV   COM_CLK   UCODE_VER  API_VER  AFE_VER   LIVE_TEMP   AVG_TMON   RESCAL     VCO_RATE     ANA_VCO_RANGE  PLL0_DIV PLL1_DIV PLL_LOCK PLL_COMP_THRESH
`;
const DSC_LANE_HEADER = `LN (RX  , CDRxN , UC_CFG,   UC_STS,  RST, STP,PLL) SD LCK RXPPM CLK90  PF(M,L,H,R) VGA DCO P1mV     TP(0,1,2,3,4)           DFE(1,2,3,4,5,6)      TXPPM    TXEQ(n2,n1,m,p1,p2,p3)     EYE(L,R,U,D)   LINK_TIME   BER
`;
const LANES_PER_CORE = 8;

const pad = (value: string | number, width: number): string => String(value).padStart(width);

export function psRow(
  name: string,
  { wiring, adminUp, hardwareDisabled, speedMbps }: SimPort,
  { linkUp }: PortSignals,
): string {
  const link = !adminUp || hardwareDisabled ? '!ena' : linkUp ? 'up  ' : 'down';
  const lanes = wiring.iphy.lanes.length;
  const port = `${pad(name, 10)}(${pad(wiring.asicPort?.number ?? 0, 3)})`;
  return `${port}  ${link}  ${pad(lanes, 2)} ${pad(`${speedMbps / 1000}G`, 5)}  FD   SW  No   Forward          None   FA    KR${lanes}  9412    No\n`;
}

export function netifRow([name, { wiring }]: [string, SimPort], index: number): string {
  return `Interface ID ${index + 1}: name=${wiring.name} type=Port vlan=0 port=${name}\n`;
}

/** By signal, clock lock and PLL lock as three digits, then the lanes. */
const dscText = remembering((key) => {
  const [signal, lock, pll] = key;
  const core = ` 00  3,0,00    1,0       1     156.25MHz   D100_0E   A1072F     0xc0       52C      (12) 52C    0x07   14.500,26.563GHz   000,175       165   ,  170      0 , ${pll}   -450mV,-200mV\n`;
  const [eye, time] = lock === '1' ? ['( 62, 62, 41, 41)', '412.6'] : ['(  0,  0,  0,  0)', '0.0'];
  const rows = key
    .slice(3)
    .split(',')
    .map(
      (lane) =>
        `${pad(Number(lane) % LANES_PER_CORE, 2)} (P4N ,BRx1:x1, 0x5004, 0x00_0000, 0,0, 01, 1,1) ${signal}  ${lock}     0    64   ( 9,2,12, 3) 24   1  160 (   0,  +18, 4,  0,  0) ( x ,  2,  1,  0,  0,  0)    0    (  0, -8,128,  0,  0,  0) ${eye} ${pad(time, 7)}\n`,
    );
  return `${DSC_HEAD}${core}${DSC_LANE_HEADER}${rows.join('')}**** SERDES DISPLAY DIAG DATA END ****\n`;
});

export function dsc({ wiring }: SimPort, { iphy }: PortSignals): string {
  return dscText(`${+iphy.signal}${+iphy.cdrLock}${+iphy.pllLock}${wiring.iphy.lanes.join()}`);
}
