import type { Status } from '../checks/status.js';

/** Colours text for a terminal, or leaves it plain. */
export interface Paint {
  status(status: Status, text?: string): string;
  bold(text: string): string;
  dim(text: string): string;
}

export const PLAIN: Paint = { status: (status, text = status) => text, bold: (text) => text, dim: (text) => text };

export async function paintFor(colour: boolean): Promise<Paint> {
  if (!colour) return PLAIN;
  const { Chalk } = await import('chalk');
  const chalk = new Chalk({ level: 1 });
  const colours = {
    OK: chalk.green,
    WARN: chalk.yellow,
    FAIL: chalk.red.bold,
    UNKNOWN: chalk.magenta,
    SKIP: chalk.dim,
  };
  return { status: (status, text = status) => colours[status](text), bold: chalk.bold, dim: chalk.dim };
}
