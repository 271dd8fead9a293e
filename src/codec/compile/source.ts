// A layout is written out as JavaScript. From its definition, only numbers and JSON-quoted names reach the source.

/** A function being written. Objects reach it as constants, never as text. */
export class Source {
  private readonly constants = new Map<unknown, string>();
  private variables = 0;
  readonly helpers: string[] = [];

  constant(value: unknown): string {
    if (!this.constants.has(value)) this.constants.set(value, `c${this.constants.size}`);
    return this.constants.get(value) as string;
  }

  variable(): string {
    return `v${this.variables++}`;
  }

  /** Undefined where the runtime forbids code generation. */
  build<T>(main: string): T | undefined {
    const constants = [...this.constants.values()].map((name, index) => `const ${name}=c[${index}];`).join('');
    try {
      return new Function('c', `"use strict";${constants}${this.helpers.join('')}return ${main}`)([
        ...this.constants.keys(),
      ]);
    } catch (error) {
      if (error instanceof SyntaxError) throw error;
      return undefined;
    }
  }
}

export const maskOf = (width: number) => 2 ** width - 1;
