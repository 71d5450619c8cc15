import { readdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { packageFile, readText } from '../../support/files.js';

/** An import or an export of a module of the same SDK. Users' text never starts a line, so it cannot match. */
export const LOCAL_IMPORT =
  /^((?:import|export) (?:type )?(?:\{[\w$,\s]*\}|\*(?: as [\w$]+)?) from )'(\.\/|(?:\.\.\/)+)([^'\n]+)\.js';$/gm;

function importsOf(code: string): string[] {
  return Array.from(code.matchAll(LOCAL_IMPORT), ([, , , module = '']) => module);
}

/** The path of each module under src/runtime, by its name. No two have the same name. */
async function runtimeSources(): Promise<Map<string, string>> {
  const folder = packageFile('src/runtime');
  const paths = (await readdir(folder, { recursive: true })).filter((path) => path.endsWith('.ts'));
  return new Map(paths.map((path) => [basename(path, '.ts'), join(folder, path)]));
}

/**
 * The modules of the runtime that generated code reaches, by their paths in the generated folder. There they all stand
 * directly in runtime/, whatever their folder here, so that a move here changes no path in users' repositories.
 */
export async function runtimeFiles(generated: Iterable<string>): Promise<[path: string, text: string][]> {
  const sources = await runtimeSources();
  const modules = new Set([...generated].flatMap(importsOf).filter((module) => module.startsWith('runtime/')));
  const files: [string, string][] = [];
  for (const module of modules) {
    const text = (await readText(sources.get(basename(module)) ?? module))
      .replaceAll('\r\n', '\n')
      .replace(LOCAL_IMPORT, (_, start: string, __, path: string) => `${start}'./${basename(path)}.js';`);
    for (const imported of importsOf(text)) modules.add(`runtime/${imported}`);
    files.push([`${module}.ts`, text]);
  }
  return files;
}
