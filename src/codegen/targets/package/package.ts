// package/: the TypeScript SDK as an npm package, ready to publish.
import { member, type OpenApiDocument, textOf } from '../../../json/value.js';
import { InputError } from '../../../support/errors.js';
import type { Sdk, SdkInput } from '../../sdk.js';
import { PACKAGE_NAME } from '../../target-names.js';
import { printTypeScript } from '../../typescript/modules.js';
import { compile } from './compile.js';
import { printReadme } from './readme.js';

/** The modules that users import beside the entry point, and the packages that each one loads. */
const SUBPATHS: Record<string, Record<string, string>> = {
  audit: {},
  callbacks: {},
  enums: {},
  fixtures: {},
  json: {},
  migrations: {},
  msw: { msw: '^2.0.0' },
  oauth: {},
  query: {},
  servers: {},
  streams: {},
  tolerant: {},
  zod: { zod: '^4.0.0' },
};

function exportOf(module: string) {
  const from = (folder: string) => ({ types: `./${folder}/${module}.d.ts`, default: `./${folder}/${module}.js` });
  return { import: from('esm'), require: from('cjs') };
}

function manifestOf(name: string, { contract, version, document }: SdkInput, subpaths: string[], hasSchemas: boolean) {
  const peers = subpaths.flatMap((module) => Object.entries(SUBPATHS[module] ?? {}));
  return {
    name,
    version,
    description: `A typed client for ${textOf(member(document.info, 'title')) ?? contract}`,
    license: textOf(member(member(document.info, 'license'), 'identifier')),
    type: 'module',
    sideEffects: false,
    engines: { node: '>=20' },
    main: './cjs/index.js',
    types: './cjs/index.d.ts',
    exports: {
      '.': exportOf('index'),
      ...Object.fromEntries(subpaths.map((module) => [`./${module}`, exportOf(module)])),
      ...(hasSchemas && { './json-schema/*': './json-schema/*' }),
      './package.json': './package.json',
    },
    files: ['esm', 'cjs', ...(hasSchemas ? ['json-schema'] : [])],
    ...(peers.length > 0 && {
      peerDependencies: Object.fromEntries(peers),
      peerDependenciesMeta: Object.fromEntries(peers.map(([peer]) => [peer, { optional: true }])),
    }),
  };
}

function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export async function printPackage(input: SdkInput, sliced: OpenApiDocument): Promise<Sdk> {
  const { packageName: name = input.contract } = input;
  if (!PACKAGE_NAME.test(name)) {
    throw new InputError('bad-name', `"${name}" cannot be the name of an npm package`, {
      remedy: 'Write it in lower case, such as freight-sdk or @acme/freight.',
    });
  }
  // Node needs the extension .js, whatever the project around the package uses.
  const { files: sdk, project } = await printTypeScript({ ...input, importExtension: 'js' }, sliced);
  const schemas = [...sdk].filter(([path]) => path.startsWith('json-schema/'));
  const subpaths = Object.keys(SUBPATHS).filter((module) => sdk.has(`${module}.ts`));
  const files: [string, string][] = [
    ...compile(new Map([...sdk].filter(([path]) => path.endsWith('.ts')))),
    ...schemas,
    ['package.json', jsonText(manifestOf(name, input, subpaths, schemas.length > 0))],
    ['cjs/package.json', jsonText({ type: 'commonjs' })],
    ['README.md', printReadme(project, input, name, subpaths)],
  ];
  return { files: new Map(files.map(([path, text]) => [`package/${path}`, text])), warnings: [] };
}
