/** A figure that checks judge by. A platform file, a pack or `-n NAME=VALUE` replaces the fallback. */
export interface Limit<Fallback extends number | undefined = number | undefined> {
  readonly name: string;
  /** Absent where only a platform's own figure means anything: the reading is then shown and not judged. */
  readonly fallback: Fallback;
  readonly description: string;
}

export function defineLimit(name: string, fallback: number, description: string): Limit<number>;
export function defineLimit(name: string, fallback: undefined, description: string): Limit;
export function defineLimit(name: string, fallback: number | undefined, description: string): Limit {
  return { name, fallback, description };
}
