import type { Gap } from '../base/reading.js';
import type { Node } from '../checks/node.js';
import type { ExtensionContext } from '../host/options.js';
import type { Need } from '../schema/store.js';
import type { PackValue } from './types.js';

/** The values that a command or a reading gave for one node. */
export interface Seen {
  readonly values: readonly PackValue[];
  /** A value as it may be shown. */
  shown(value: PackValue): PackValue;
  /** The first line of output, where the value is an exit code and so says little. */
  readonly said?: string;
  readonly gaps?: readonly Gap[];
}

export interface ValueSource {
  /** Set where the values are numbers of a declared reading. */
  readonly unit?: string;
  needOn(host: ExtensionContext): Need<Node, Seen>;
}
