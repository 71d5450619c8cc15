// Turns the SDK's TypeScript into JavaScript and declarations, in memory.
import ts from 'typescript';
import { packageFile } from '../../../support/files.js';

const OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ES2022,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  newLine: ts.NewLineKind.LineFeed,
  strict: true,
  declaration: true,
  noCheck: true,
  types: [],
};

/** By its path in the package: each module in esm/ and in cjs/, with its declarations beside it. */
export function compile(modules: Map<string, string>): Map<string, string> {
  // No such folder exists. It is inside Waybill's package, so that types are inferred from Waybill's own Zod.
  const root = `${packageFile('sdk-in-memory').replaceAll('\\', '/')}/`;
  const sources = new Map(Array.from(modules, ([path, code]) => [root + path, code]));
  const disk = ts.createCompilerHost(OPTIONS);
  const host: ts.CompilerHost = {
    ...disk,
    fileExists: (path) => sources.has(path) || disk.fileExists(path),
    directoryExists: (path) => `${path}/`.startsWith(root) || ts.sys.directoryExists(path),
    getSourceFile(path, language) {
      const code = sources.get(path);
      return code === undefined ? disk.getSourceFile(path, language) : ts.createSourceFile(path, code, language);
    },
  };
  const files = new Map<string, string>();
  const { diagnostics } = ts.createProgram([...sources.keys()], OPTIONS, host).emit(undefined, (path, text) => {
    const name = path.slice(root.length);
    files.set(`esm/${name}`, text);
    if (name.endsWith('.d.ts')) files.set(`cjs/${name}`, text);
  });
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics.slice(0, 3), host));

  const compilerOptions = { target: OPTIONS.target, newLine: OPTIONS.newLine, module: ts.ModuleKind.CommonJS };
  for (const [path, code] of modules) {
    files.set(`cjs/${path.replace(/\.ts$/, '.js')}`, ts.transpileModule(code, { compilerOptions }).outputText);
  }
  return files;
}
