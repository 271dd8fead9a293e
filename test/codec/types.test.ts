import { join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';

it('infers the types of values from a definition', () => {
  const file = join(import.meta.dirname, 'inferred-types.ts');
  const options = { strict: true, noEmit: true, module: ts.ModuleKind.NodeNext, lib: ['lib.es2023.d.ts'], types: [] };
  const program = ts.createProgram([file], options);
  const source = program.getSourceFile(file);
  const problems = ts.getPreEmitDiagnostics(program, source).map(({ start, messageText }) => {
    const { line } = source.getLineAndCharacterOfPosition(start);
    return `line ${line + 1}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
  });
  expect(problems).toEqual([]);
});
