import { oneLine } from '../base/text.js';
import type { Outline } from '../tree/outline.js';

export function outlineText({ label, members, children }: Outline, depth = 1): string {
  const own = [
    `${'|--'.repeat(depth)}${oneLine(label)}`,
    ...members.map((line) => '|  '.repeat(depth) + oneLine(line)),
  ];
  return `${own.join('\n')}\n${children.map((child) => outlineText(child, depth + 1)).join('')}`;
}
