import { packageFile, readText } from '../support/files.js';

/** An import or an export of a module of the same SDK. Users' text never starts a line, so it cannot match. */
export const LOCAL_IMPORT =
  /^((?:import|export) (?:type )?(?:\{[\w$,\s]*\}|\*(?: as [\w$]+)?) from )'(\.\/|(?:\.\.\/)+)([^'\n]+)\.js';$/gm;

function importsOf(code: string): string[] {
  return Array.from(code.matchAll(LOCAL_IMPORT), ([, , , module = '']) => module);
}

/** The modules of the runtime that generated code reaches, by their paths in the generated folder. */
export async function runtimeFiles(generated: Iterable<string>): Promise<[path: string, text: string][]> {
  const modules = new Set([...generated].flatMap(importsOf).filter((module) => module.startsWith('runtime/')));
  const files: [string, string][] = [];
  for (const module of modules) {
    const text = (await readText(packageFile(`src/${module}.ts`))).replaceAll('\r\n', '\n');
    for (const imported of importsOf(text)) modules.add(`runtime/${imported}`);
    files.push([`${module}.ts`, text]);
  }
  return files;
}
