import type { PrbsPoint } from '../readings/device.js';
import type { SimModule, SimPort, SimSwitch } from './state.js';

const DARK_DBM = -40;
const LAUNCH_DBM = 0.5;
const LOS_BELOW_DBM = -24;
const SENSITIVITY_DBM = -14.5;
const SHUTDOWN_ABOVE_C = 80;
const CLEAN_BER = 2e-12;
const FEC_LIMIT_BER = 2.4e-4;
const WORKING_SNR_DB = 16;
const GOOD_SNR_DB = 24.5;

/** One receiver; all lanes of a port on one side behave alike. */
export interface ReceiverSignals {
  readonly signal: boolean;
  readonly cdrLock: boolean;
  readonly pllLock: boolean;
  readonly snrDb: number;
}

export interface OpticalSignals {
  readonly rxPowerDbm: number;
  readonly txPowerDbm: number;
  readonly txBiasMa: number;
  readonly rxLos: boolean;
}

export interface PortSignals {
  readonly line: ReceiverSignals;
  readonly sys: ReceiverSignals;
  readonly iphy: ReceiverSignals;
  /** FEC alignment with the far end (at the gearbox's line side where there is one), and at the ASIC. */
  readonly lineAligned: boolean;
  readonly iphyAligned: boolean;
  readonly localFault: boolean;
  readonly remoteFault: boolean;
  readonly linkUp: boolean;
  readonly preFecBer: number;
  /** Lifetime totals as of now. */
  readonly fecCorrected: number;
  readonly fecUncorrected: number;
  readonly rxErrors: number;
  readonly flaps: number;
}

function pimPresent(box: SimSwitch, pim: number | undefined): boolean {
  return pim === undefined || box.pims.get(pim)?.present === true;
}

/** The management bus to the parts of this PIM works. */
export function pimReachable(box: SimSwitch, pim: number | undefined): boolean {
  return pim === undefined || (pimPresent(box, pim) && box.pims.get(pim)?.fpgaAlive === true);
}

export function moduleSeated(box: SimSwitch, module: SimModule | undefined): module is SimModule {
  return module?.present === true && pimPresent(box, module.cage.pim);
}

export function moduleLanesOf(port: SimPort): readonly number[] {
  return port.wiring.module?.lanes ?? Array.from({ length: port.module?.laneCount ?? 0 }, (_, lane) => lane);
}

function laneRuns(module: SimModule, lane: number): boolean {
  return !module.lowPower && module.temperatureC <= SHUTDOWN_ABOVE_C && !module.dataPathStuck[lane];
}

function laserOn(port: SimPort, module: SimModule, lane: number): boolean {
  return port.adminUp && laneRuns(module, lane) && !module.txDisabled[lane] && !module.txFault[lane];
}

function receivedDbm(port: SimPort): number {
  return port.far.transmitting ? Math.max(DARK_DBM, LAUNCH_DBM - port.fibreLossDb) : DARK_DBM;
}

/** The monitors of one module lane. `port` is the one that uses the lane; an unused lane is dark. */
export function opticalSignals(port: SimPort | undefined, module: SimModule, lane: number): OpticalSignals {
  const rx = port && !module.lowPower && lane !== port.darkLane ? receivedDbm(port) : DARK_DBM;
  const lit = port !== undefined && laserOn(port, module, lane);
  const spread = ((module.cage.id * 7 + lane * 3) % 5) / 10;
  return {
    rxPowerDbm: rx === DARK_DBM ? rx : rx - spread,
    txPowerDbm: lit ? LAUNCH_DBM - spread : DARK_DBM,
    txBiasMa: lit ? 42 + spread * 10 : 0,
    rxLos: rx < LOS_BELOW_DBM,
  };
}

/** Light leaves this port's module on every lane. */
export function transmitting(box: SimSwitch, port: SimPort): boolean {
  const module = port.module;
  if (!module) return port.adminUp;
  return moduleSeated(box, module) && moduleLanesOf(port).every((lane) => laserOn(port, module, lane));
}

function receiver(signal: boolean, pllLock: boolean, decodable: boolean, snrDb = GOOD_SNR_DB): ReceiverSignals {
  return { signal, pllLock, cdrLock: signal && pllLock && decodable, snrDb: signal ? snrDb : 0 };
}

function gearboxRuns(box: SimSwitch, port: SimPort): boolean {
  return port.gearbox !== undefined && !port.gearbox.dead && pimPresent(box, port.gearbox.wiring.pim);
}

function moduleDelivers(box: SimSwitch, port: SimPort): boolean {
  const module = port.module;
  if (receivedDbm(port) < LOS_BELOW_DBM) return false;
  return !module || (moduleSeated(box, module) && moduleLanesOf(port).every((lane) => laneRuns(module, lane)));
}

/** Follows the signal from the fibre to the ASIC, and back out. */
export function portSignals(box: SimSwitch, port: SimPort): PortSignals {
  const enabled = port.adminUp && !port.hardwareDisabled;
  const geared = port.gearbox !== undefined;
  const running = port.adminUp && gearboxRuns(box, port);
  const delivered = moduleDelivers(box, port);
  const sameRate =
    port.far.speedMbps === port.speedMbps && (port.module?.speedMbps ?? port.speedMbps) === port.speedMbps;
  const channelSet = port.gearboxSpeedMbps === port.speedMbps;

  // A dark lane still shows a signal to the chip behind the module, which then cannot lock to it.
  const decodable = sameRate && port.darkLane === undefined;
  const line = receiver(running && delivered, running && !port.linePllUnlocked, decodable && channelSet);
  const sysDriven = running && enabled && !port.iphyPllUnlocked;
  const sys = receiver(sysDriven, running, channelSet && port.sysSnrDb > 10, port.sysSnrDb);
  // A gearbox squelches its output towards the ASIC until its line side has locked.
  const arriving = enabled && !port.iphyOpen && (geared ? line.cdrLock : delivered);
  const iphy = receiver(arriving, !port.iphyPllUnlocked, decodable);

  const ber = receivedDbm(port) < SENSITIVITY_DBM ? 1e-2 : Math.max(CLEAN_BER, port.lineBer);
  const framed = port.far.fec === port.fec && !port.polarityWrong && ber < 1e-2;
  const lineAligned = (geared ? line.cdrLock : iphy.cdrLock) && framed;
  const iphyAligned = iphy.cdrLock && lineAligned;
  const heard = transmitting(box, port) && !port.far.deaf && (!geared || port.sysSnrDb >= WORKING_SNR_DB);
  const linkUp = iphyAligned && heard;

  const seconds = 3600 + (box.now() - box.startedMs) / 1000;
  const lost = linkUp && ber > FEC_LIMIT_BER ? Math.floor(seconds * 40) : 0;
  return {
    line,
    sys,
    iphy,
    lineAligned,
    iphyAligned,
    localFault: enabled && !iphyAligned,
    remoteFault: iphyAligned && !heard,
    linkUp,
    preFecBer: lineAligned ? ber : 0,
    fecCorrected: lineAligned ? Math.floor(seconds * ber * port.speedMbps * 1e6) : 0,
    fecUncorrected: lost,
    rxErrors: lost,
    flaps: port.pastFlaps + Math.floor((seconds / 60) * port.flapsPerMinute),
  };
}

/** What the checker at `point` sees: the pattern from the generator across the same stretch of board. */
export function prbsSignals(box: SimSwitch, port: SimPort, point: PrbsPoint): { locked: boolean; ber: number } {
  const sends = (from: PrbsPoint): boolean => port.prbs.get(from)?.generator === true;
  const seated = moduleSeated(box, port.module) && !port.module.lowPower;
  const gearbox = gearboxRuns(box, port) && port.gearboxSpeedMbps === port.speedMbps;
  const fromAsic = sends('asic') && !port.iphyPllUnlocked;
  const line = gearbox && seated && !port.linePllUnlocked;
  const arrives: Record<PrbsPoint, boolean> = {
    asic:
      !port.iphyOpen &&
      !port.iphyPllUnlocked &&
      (port.gearbox ? gearbox && sends('xphy_sys') : seated && sends('module_sys')),
    xphy_sys: gearbox && fromAsic,
    xphy_line: line && !port.polarityWrong && sends('module_sys'),
    module_sys: port.gearbox ? line && sends('xphy_line') : seated && fromAsic,
  };
  const locked = arrives[point] && port.prbs.get(point)?.checker === true;
  const noisy = point === 'xphy_sys' && port.sysSnrDb < WORKING_SNR_DB;
  return { locked, ber: !locked ? 0.5 : noisy ? 3e-3 : 1e-11 };
}
