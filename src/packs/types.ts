import type { Status } from '../checks/status.js';
import type { LayoutSpec } from '../codec/spec.js';

// A pack as a module writes it. A YAML pack has the same keys, less those that take a function.

export type PackValue = string | number | boolean;

/** The devices that something is for. Each list matches in any letter case. */
export interface PackWhen {
  readonly os?: string | readonly string[];
  readonly model?: string | readonly string[];
}

/** Every part that is given must hold. */
export interface PackCondition {
  readonly is?: PackValue | readonly PackValue[];
  readonly not?: PackValue | readonly PackValue[];
  /** A number, or a setting as `{name}`. */
  readonly min?: number | string;
  readonly max?: number | string;
  readonly matches?: string;
}

/** What a pack's functions know of the node that they are called for. */
export interface PackContext {
  readonly host: string;
  readonly path: string;
  readonly port?: string;
  readonly sdkName?: string;
  readonly key?: string;
  setting(name: string): string | undefined;
}

export interface PackVerdict {
  readonly status: Status;
  readonly summary: string;
  /** In place of the check's own. */
  readonly action?: string;
}

export interface PackRunOptions {
  /** `operator` is the machine that diag runs on. */
  readonly where?: 'device' | 'operator';
  readonly sudo?: boolean;
  /** Such as `5s`. */
  readonly timeout?: string | number;
  /** The exit codes that are an answer. Any other is UNKNOWN. */
  readonly exits?: readonly number[];
}

/** Where values come from: a command's output, or a built-in reading. */
export interface PackSource extends PackRunOptions {
  /** A program and its arguments, which may hold placeholders such as `{port}`. */
  readonly run?: readonly (string | number)[];
  readonly value?:
    | 'exit_code'
    | {
        readonly json?: string;
        readonly pattern?: string;
        /** A layout, or the path of its file from the pack's folder. */
        readonly layout?: LayoutSpec | string;
        readonly field?: string;
      };
  /** In place of `value`. Throwing, or giving nothing, is UNKNOWN. */
  parse?(stdout: string, context: PackContext): PackValue | readonly PackValue[] | undefined;
  /** In place of `run`: a reading's id, such as `port.counters`, and the path of a field in it. */
  readonly reading?: string;
  readonly field?: string;
  /** Takes a counter's growth in a second. */
  readonly rate?: boolean;
}

export interface PackMember {
  readonly name: string;
  /** The role of the nodes that get it. */
  readonly at: string;
  readonly description?: string;
  readonly owner?: string;
  readonly when?: PackWhen;
}

export interface AnyPackCheck extends PackMember, PackSource {
  /** FAIL unless it holds. */
  readonly expect?: PackCondition;
  /** WARN unless it holds. */
  readonly prefer?: PackCondition;
  /** In place of `expect` and `prefer`. */
  judge?(value: PackValue, context: PackContext): PackVerdict;
  readonly summary?: string;
  /** Reports the value as a number, under the check's name unless another is given. */
  readonly measure?: { readonly name?: string; readonly unit?: string };
  /** What to do next. */
  readonly action: string;
  readonly explains?: readonly string[];
  readonly explained_by?: readonly string[];
  readonly symptom?: boolean;
  readonly standalone?: boolean;
}

export interface PackCheck extends AnyPackCheck {
  readonly run: readonly (string | number)[];
}

interface PackReadingCheck extends AnyPackCheck {
  readonly reading: string;
}

export interface PackCommand extends PackMember, Omit<PackSource, 'reading' | 'field' | 'rate'> {
  readonly run: readonly (string | number)[];
  /** It changes something, so it runs only after the user has agreed. */
  readonly writes?: boolean;
}

export interface PackNode {
  /** Its role too. */
  readonly name: string;
  /** The role of its parent. */
  readonly at: string;
  readonly description?: string;
  /** Makes one node for each. */
  readonly keys?: readonly (string | number)[];
  /** In place of `keys`: finds them on each host. */
  readonly discover?: Omit<PackSource, 'rate'>;
  readonly when?: PackWhen;
}

/** Runs a command that only reads, and gives what it printed. Rejects when it fails. `pipe` follows a CLI's `|`. */
export type PackRead = (
  argv: readonly string[],
  options?: PackRunOptions & { readonly pipe?: string },
) => Promise<string>;

/** Leave out what the device does not report. */
export interface PackPort {
  readonly name: string;
  readonly adminUp: boolean;
  readonly linkUp?: boolean;
  readonly speedMbps?: number;
  readonly fec?: 'none' | 'fc' | 'rs';
  readonly description?: string;
  readonly downReason?: string;
  /** The number of the cage that holds its module, and which of the module's lanes it uses, from 0. */
  readonly cage?: number;
  readonly lanes?: readonly number[];
  /** The PIM that its cage and gearbox are on. */
  readonly pim?: number;
  /** Its number and its lanes on the ASIC. */
  readonly asic?: { readonly port: number; readonly lanes?: readonly number[] };
  readonly gearbox?: {
    readonly number: number;
    readonly systemLanes?: readonly number[];
    readonly lineLanes?: readonly number[];
  };
}

/** A network OS. Its ports and modules get the built-in checks. */
export interface PackDriver {
  readonly name: string;
  /** Set for a vendor's CLI, in place of a POSIX shell. Gives the error that an output holds, if it holds one. */
  cliError?(text: string): string | undefined;
  /** Asked of every host, before the built-in drivers. A command that exits with an error means no. */
  recognise(read: PackRead): Promise<boolean>;
  model?(read: PackRead): Promise<string>;
  ports(read: PackRead): Promise<readonly PackPort[]>;
  /** The memory of the module in a cage, as bytes or as a hex dump; `null` for an empty cage. */
  module?(read: PackRead, cage: number): Promise<Uint8Array | string | null>;
  /** The device's names for its power supplies and fans. */
  psus?(read: PackRead): Promise<readonly string[]>;
  fans?(read: PackRead): Promise<readonly string[]>;
  /** By a reading's id. `of` names the thing, as in `{ port: 'eth0' }`. Giving nothing means that it is not offered. */
  readonly readings?: Readonly<
    Record<string, (read: PackRead, of: Readonly<Record<string, string | number>>) => Promise<unknown>>
  >;
}

export interface Pack {
  readonly version: 1;
  readonly description?: string;
  /** For the checks and commands that name none. */
  readonly owner?: string;
  readonly settings?: Readonly<
    Record<string, { readonly description: string; readonly default?: string | number; readonly secret?: boolean }>
  >;
  readonly limits?: Readonly<Record<string, number>>;
  /** A tree of its own, which is no switch. */
  readonly root?: { readonly name: string; readonly description?: string };
  readonly nodes?: readonly PackNode[];
  /** By role. */
  readonly dependencies?: Readonly<
    Record<string, readonly (string | { readonly needs: string; readonly when?: PackWhen })[]>
  >;
  readonly checks?: readonly (PackCheck | PackReadingCheck)[];
  readonly commands?: readonly PackCommand[];
  readonly drivers?: readonly PackDriver[];
}
