import type { OpenApiDocument } from '../document/json.js';
import { stringifyJson } from '../document/json-text.js';
import { type Slice, sliceDocument } from '../document/slice.js';
import type { Target } from './targets.js';

export interface SdkInput {
  document: OpenApiDocument;
  contract: string;
  version: string;
  digest: string;
  slice?: Slice;
  targets?: Target[];
}

export interface Sdk {
  /** By relative POSIX path. The entry point is `index.ts`. */
  files: Map<string, string>;
  warnings: string[];
}

/** The files of a self-contained SDK. The same input gives the same bytes. */
export async function generateSdk(input: SdkInput): Promise<Sdk> {
  const document = sliceDocument(input.document, input.slice ?? {});
  const { default: openapiTS, astToString } = await import('openapi-typescript');
  const types = astToString(await openapiTS(JSON.parse(stringifyJson(document)), { silent: true }));
  const contract = JSON.stringify({ name: input.contract, version: input.version, digest: input.digest });
  const files = new Map([
    ['index.ts', `export type * from './types.js';\nexport const contract = ${contract} as const;\n`],
    ['types.ts', types],
  ]);
  return { files, warnings: (input.targets ?? []).map((target) => `The target ${target} is not available.`) };
}
