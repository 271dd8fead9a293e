// Throughout: a field that the device does not report is absent, never zero or false.

/** A replaceable unit or a controller: a PIM, its FPGA, a power supply, a fan, the BMC. */
export interface Unit {
  readonly present: boolean;
  /** Absent when the device gives no verdict of its own, or gives one that is not understood. */
  readonly healthy?: boolean;
  /** Something marginal that the device reports. */
  readonly warning?: string;
  /** Readings in words: `12.1 V, 103 W`, `version 4.2`. */
  readonly detail?: string;
  readonly model?: string;
  readonly serial?: string;
}

export interface Temperature {
  readonly name: string;
  readonly celsius: number;
  readonly warnAboveC?: number;
  readonly failAboveC?: number;
}

export interface Service {
  readonly name: string;
  readonly running: boolean;
  /** Ports cannot be run or read without it. */
  readonly essential: boolean;
  readonly state?: string;
  readonly restarts?: number;
}

export interface RunEnvironment {
  readonly memoryAvailablePercent?: number;
  readonly fileSystems?: readonly { readonly mount: string; readonly usedPercent: number }[];
  readonly loadPerCpu?: number;
}

/** One half of the agent: the software switch, or the part that programs the ASIC. */
export interface AgentHalf {
  readonly ready: boolean;
  readonly state: string;
}

/** Lifetime totals of a packet path: to the CPU (slow) or through the ASIC (data). */
export interface PathCounters {
  readonly atMs: number;
  readonly packets?: number;
  readonly drops: number;
}

export interface Kernel {
  readonly release: string;
  readonly uptimeSeconds?: number;
  /** Trouble that the kernel has recorded, in words: an oops, a machine check, a soft lockup. */
  readonly troubles?: readonly string[];
}

export interface ManagementPort {
  readonly name: string;
  readonly linkUp: boolean;
}

export interface Sdk {
  readonly version: string;
}
