// Documents that are already in one piece, such as those of the registry. Loads no parser but JSON's.
import { isObject, type OpenApiDocument } from '../document/json.js';
import { MAX_STORED_DEPTH } from '../document/json-text.js';
import type { SourceDocument } from '../document/source.js';
import { InputError } from '../support/errors.js';
import { parseJsonFile } from './text/json-file.js';

/** Wraps a bundled document under a name. Given as JSON text, its locations have lines. */
export function sourceFromDocument(name: string, content: OpenApiDocument | string): SourceDocument {
  const file = typeof content === 'string' ? parseJsonFile(content, name, MAX_STORED_DEPTH) : undefined;
  const document = file ? file.value : content;
  if (!isObject(document) || typeof document.openapi !== 'string') {
    throw new InputError('not-a-contract', `${name}: this is not an OpenAPI document: it has no "openapi" version`);
  }
  return {
    name,
    document: document as OpenApiDocument,
    warnings: [],
    locate: (pointer) => ({ file: name, pointer, ...(file && { line: file.lineOf(pointer) }) }),
  };
}
