// The linter holds imports to one direction. Biome takes a rule's options from the last override that matches and does
// not merge them, so each folder's override is tried with every import.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { PROJECT, run, scratch } from '../harness/cli.js';

/** Each may import those before it. */
const LAYERS =
  `support runtime json schema openapi storage sources diff registry keys publish codegen audit consumer gate
  sharing testing report site action cli`.split(/\s+/);
const MODULES = ['node:child_process', 'child_process', 'node:fs', 'node:fs/promises', 'node:crypto'];
const TARGETS = [...LAYERS, 'index.js', ...MODULES];

/** What a folder may not import, beside later layers, the library's entry point and child_process. */
const ALSO_FORBIDDEN = {
  runtime: ['support', ...MODULES],
  json: MODULES,
  schema: ['node:fs', 'node:fs/promises'],
  'diff/engine': ['storage', 'sources', ...MODULES],
  testing: ['codegen'],
  cli: ['action'],
};

const FORMS = {
  static: (from) => `import { value } from '${from}';`,
  type: (from) => `import type { Type } from '${from}';`,
  dynamic: (from) => `await import('${from}');`,
  export: (from) => `export * from '${from}';`,
};

const FOLDERS = [...LAYERS, 'diff/engine'];
const layerOf = (folder) => folder.split('/')[0];
const targetsOf = (folder) => TARGETS.filter((target) => target !== layerOf(folder));
const placesOf = (folder) =>
  ['', '/nested', '/nested/deeper'].flatMap((below) => Object.keys(FORMS).map((form) => [folder + below, form]));

function specifier(place, target) {
  if (MODULES.includes(target)) return target;
  return posix.relative(place, target === 'index.js' ? target : `${target}/file.js`);
}

let diagnostics;
const linesRefused = (file, rule) =>
  diagnostics
    .filter(({ category, location }) => location.path === `src/${file}` && category.endsWith(rule))
    .map(({ location }) => location.start.line);

beforeAll(async () => {
  const files = {
    'biome.json': readFileSync(join(PROJECT, 'biome.json')),
    'src/index.ts': ['./gate/index.js', './cli/main.js', './action/main.js', 'node:child_process']
      .map(FORMS.export)
      .join('\n'),
    'src/gate/one.ts': "import { two } from './two.js';\nexport const one = () => two;",
    'src/gate/two.ts': "import { one } from './one.js';\nexport const two = () => one;",
  };
  for (const folder of FOLDERS) {
    for (const [place, form] of placesOf(folder)) {
      const imports = targetsOf(folder).map((target) => FORMS[form](specifier(place, target)));
      files[`src/${place}/${form}.ts`] = imports.join('\n');
    }
  }
  const biome = join(PROJECT, 'node_modules/@biomejs/biome/bin/biome');
  const flags = ['--vcs-enabled=false', '--reporter=json', '--max-diagnostics=none', '--diagnostic-level=error'];
  diagnostics = (await run(process.execPath, [biome, 'lint', ...flags, 'src'], { cwd: scratch(files) })).json()
    .diagnostics;
});

test('every folder of src/ has its place in the order', () => {
  expect(readdirSync(join(PROJECT, 'src')).sort()).toEqual([...LAYERS, 'index.ts'].sort());
});

test.each(FOLDERS)('%s is refused what it may not import, and nothing else', (folder) => {
  const later = LAYERS.slice(LAYERS.indexOf(layerOf(folder)) + 1);
  const forbidden = [...later, 'index.js', 'node:child_process', 'child_process', ...(ALSO_FORBIDDEN[folder] ?? [])];
  const targets = targetsOf(folder);
  for (const [place, form] of placesOf(folder)) {
    const lines = linesRefused(`${place}/${form}.ts`, 'noRestrictedImports');
    expect(
      targets.filter((_, index) => lines.includes(index + 1)),
      `${form} imports in ${place}`,
    ).toEqual(targets.filter((target) => forbidden.includes(target)));
  }
});

test("the library's entry point is refused the CLI, the Action and child_process", () => {
  expect(linesRefused('index.ts', 'noRestrictedImports').sort()).toEqual([2, 3, 4]);
});

test('a cycle within a folder is refused', () => {
  expect(linesRefused('gate/one.ts', 'noImportCycles')).toEqual([1]);
});
