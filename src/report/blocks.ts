import { oneLine, printable } from '../base/text.js';
import type { Status } from '../checks/status.js';
import type { Block } from '../tree/member.js';
import type { Paint } from './paint.js';

const NO_BORDERS = Object.fromEntries(
  ['top', 'top-mid', 'top-left', 'top-right', 'bottom', 'bottom-mid', 'bottom-left', 'bottom-right']
    .concat('left', 'left-mid', 'mid', 'mid-mid', 'right', 'right-mid')
    .map((name) => [name, '']),
);

function withColours(text: string, paint: Paint): string {
  return text.replace(/(?<=^|: )(OK|WARN|FAIL|UNKNOWN|SKIP)(?=$|\]|:)/g, (word) => paint.status(word as Status));
}

async function tableText(head: readonly string[], rows: readonly (readonly string[])[], paint: Paint): Promise<string> {
  const { default: Table } = await import('cli-table3');
  const style = { head: [], border: [], 'padding-left': 0, 'padding-right': 0 };
  const table = new Table({ chars: { ...NO_BORDERS, middle: '  ' }, style });
  table.push(head.map((title) => paint.bold(oneLine(title))));
  for (const row of rows) table.push(row.map((text) => withColours(oneLine(text), paint)));
  return table.toString().replace(/ +$/gm, '');
}

/** What a command printed, for a terminal. A blank line stands before and after each table. */
export async function blocksText(blocks: readonly Block[], paint: Paint): Promise<string> {
  let text = '';
  for (const [index, block] of blocks.entries()) {
    if (index > 0 && (typeof block !== 'string' || typeof blocks[index - 1] !== 'string')) text += '\n';
    text += `${typeof block === 'string' ? withColours(printable(block), paint) : await tableText(block.head, block.rows, paint)}\n`;
  }
  return text;
}
