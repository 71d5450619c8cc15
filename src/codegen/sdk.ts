import type { OpenApiDocument } from '../json/value.js';
import type { Slice } from '../openapi/slices/slice.js';
import type { ImportExtension, Target } from './target-names.js';

export interface SdkRelease {
  document: OpenApiDocument;
  version: string;
  digest: string;
}

export interface SdkInput extends SdkRelease {
  contract: string;
  /** For each message to migrate, the earlier releases that it may come in, oldest first. */
  earlier?: Record<string, SdkRelease[]>;
  slice?: Slice;
  targets?: Target[];
  /** How the generated modules name each other. Default `js`. */
  importExtension?: ImportExtension;
  /** For the target `package`. By default the contract's name. */
  packageName?: string;
  /** False leaves out the client, and with it every target but `openapi` and `openapi-typescript`. */
  client?: boolean;
  /** The document as it was published, for the target `openapi`. By default `document` is written as JSON. */
  documentText?: string;
}

export interface Sdk {
  /** By relative POSIX path. The entry point is `index.ts`. */
  files: Map<string, string>;
  warnings: string[];
}

/** Safe in a line comment of any language: no line break, no backslash and no closing tag. */
export function identityOf({ contract, version, digest }: SdkInput): string {
  return `${contract}@${version} (${digest})`.replace(/[^\w@.+:()/ -]/g, '_');
}
