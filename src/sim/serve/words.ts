const PIECE = /([ \t]+)|(\n)|'([^']*)'|"([^"$`\\]*)"|\\(.)|([^\s'"\\$`|&;<>()]+)/sy;

/** Lines of quoted words, as a shell splits them. `undefined` if the text needs more of a shell than quoting. */
export function splitLines(text: string): string[][] | undefined {
  const lines: string[][] = [[]];
  let word: string | undefined;
  for (let at = 0; at <= text.length; at = PIECE.lastIndex) {
    PIECE.lastIndex = at;
    const [piece, space, newline, ...literals] = PIECE.exec(text) ?? [];
    if (piece && !space && !newline) {
      word = (word ?? '') + literals.join('');
      continue;
    }
    if (word !== undefined) lines.at(-1)?.push(word);
    word = undefined;
    if (newline) lines.push([]);
    if (!piece) return at === text.length ? lines.filter((words) => words.length > 0) : undefined;
  }
  return undefined;
}
