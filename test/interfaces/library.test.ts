// What programs rely on. An export or an optional member may be added to the snapshot; nothing released may go.
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { PROJECT } from '../harness/cli.js';

const TYPES = join(PROJECT, 'dist/types');
const entry = join(TYPES, 'index.d.ts');
const program = ts.createProgram([entry], { module: ts.ModuleKind.NodeNext, skipLibCheck: true, types: ['node'] });
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const target = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)));

/** The declarations of the exports, and of every type of ours that they lead to. */
function surface() {
  const names = new Map(exported.map((symbol) => [target(symbol), symbol.name]));
  const reached = new Set(names.keys());
  const visit = (node) => {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    const [declaration] = (symbol && target(symbol).declarations) || [];
    const statement = declaration && ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
    const file = statement?.parent;
    if (file && ts.isSourceFile(file) && join(file.fileName).startsWith(TYPES)) reached.add(target(symbol));
    ts.forEachChild(node, visit);
  };
  const texts = [];
  for (const symbol of reached) {
    for (const declaration of symbol.declarations) {
      visit(declaration);
      const text = printer.printNode(ts.EmitHint.Unspecified, declaration, declaration.getSourceFile());
      const heading = names.has(symbol) ? `export ${names.get(symbol)}` : `reached ${symbol.name}`;
      texts.push(`${heading}\n${text.replace(/^(export |declare )+/, '').replace(/^/gm, '    ')}\n`);
    }
  }
  return texts.sort().join('\n');
}

test("the library's exports and their types are as released", async () => {
  await expect(surface()).toMatchFileSnapshot('library.txt');
});

test('the built library has each value that its types promise, and no other', async () => {
  const isValue = (symbol) =>
    target(symbol).flags & ts.SymbolFlags.Value && !symbol.declarations.some(ts.isTypeOnlyExportDeclaration);
  const values = exported.filter(isValue).map(({ name }) => name);
  expect(Object.keys(await import('../../dist/index.js')).sort()).toEqual(values.sort());
});
