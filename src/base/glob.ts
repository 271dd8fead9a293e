/** A Redis key pattern, as far as diag uses them: `*`, `?` and classes of plain characters such as `[DF]`. */
export function globToRegExp(pattern: string): RegExp {
  const source = pattern.replace(/\[\w+\]|\*+|[^\w]/g, (token) => {
    if (token.startsWith('*')) return '.*';
    if (token === '?') return '.';
    return token.length > 1 ? token : `\\${token}`;
  });
  return new RegExp(`^${source}$`, 's');
}
