import type { OpenApiDocument } from '../document/json.js';
import type { Slice } from '../document/slice.js';
import type { ImportExtension, Target } from './targets.js';

export interface SdkInput {
  document: OpenApiDocument;
  contract: string;
  version: string;
  digest: string;
  slice?: Slice;
  targets?: Target[];
  /** How the generated modules name each other. Default `js`. */
  importExtension?: ImportExtension;
}

export interface Sdk {
  /** By relative POSIX path. The entry point is `index.ts`. */
  files: Map<string, string>;
  warnings: string[];
}
