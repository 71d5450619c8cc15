import { stringifyJson } from '../json/text.js';
import type { OpenApiDocument } from '../json/value.js';
import type { OpenApiVersion } from '../openapi/conversion/convert.js';
import { schemaWarnings } from '../openapi/schema-warnings.js';
import type { SourceDocument, SourceWarning } from '../openapi/source-document.js';
import { loadSource } from './load.js';
import type { SourceOptions } from './options.js';

export interface BuildOptions extends SourceOptions {
  /** Default: the version of the source. Zod, types and JSON Schema give 3.1, and Swagger gives 3.0. */
  openapi?: OpenApiVersion;
  /** Default: json. */
  syntax?: 'json' | 'yaml';
}

export interface BuildResult {
  document: OpenApiDocument;
  text: string;
  warnings: SourceWarning[];
}

export async function buildDocument(loaded: SourceDocument, options: BuildOptions): Promise<BuildResult> {
  const { document, losses } = options.openapi
    ? (await import('../openapi/conversion/convert.js')).convertDocument(loaded.document, options.openapi)
    : { document: loaded.document, losses: [] };
  const text =
    options.syntax === 'yaml'
      ? (await import('./text/yaml-writer.js')).stringifyYaml(document)
      : `${stringifyJson(document, 2)}\n`;
  const lost = losses.map(({ pointer, message }) => ({ message, location: loaded.locate(pointer) }));
  return { document, text, warnings: [...loaded.warnings, ...lost, ...schemaWarnings(loaded)] };
}

/** Makes one OpenAPI document of any source. The same source always gives the same text. */
export async function buildSource(source: string, options: BuildOptions = {}): Promise<BuildResult> {
  return buildDocument(await loadSource(source, options), options);
}
