import type { PortContext } from './context.js';

/** How advice speaks of what lies between the two ends. */
export interface Medium {
  readonly name: string;
  /** What to do about a signal that arrives damaged. */
  readonly mend: string;
}

const FIBRE: Medium = {
  name: 'fibre',
  mend: 'Clean both ends of the fibre. If that does not help, swap this module, then the far one.',
};
const CABLE: Medium = {
  name: 'cable',
  mend: 'Reseat the cable at both ends, and check it for sharp bends. If that does not help, swap it.',
};
const EITHER: Medium = {
  name: 'cable',
  mend: 'Reseat the cable and any module at both ends. If that does not help, swap the cable, then the modules.',
};
const NONE: Medium = {
  name: 'link',
  mend: 'The port has no cable of its own: look at its far side, and at the card or host that carries it.',
};

export function mediumOf({ module, state }: PortContext): Medium {
  if (module?.medium === 'optical') return module.captiveFibre ? CABLE : FIBRE;
  if (module?.medium === 'copper' || state?.copper) return CABLE;
  return state?.noModule ? NONE : EITHER;
}
