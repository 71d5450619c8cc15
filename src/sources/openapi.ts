import { isObject, type JsonObject, type OpenApiDocument } from '../document/json.js';
import type { SourceDocument } from '../document/source.js';
import { InputError } from '../support/errors.js';
import { bundle } from './bundle/bundle.js';
import type { Origin } from './origins/origin.js';
import { type ParsedFile, placeIn } from './text/parsed-file.js';

/** Turns a number back into the text that was typed, as for `version: 1.10`. */
function restoreText(file: ParsedFile, holder: JsonObject, key: string, pointer: string): void {
  const value = holder[key];
  if (typeof value === 'number' || typeof value === 'bigint') holder[key] = file.spellingOf(pointer) ?? String(value);
}

function settleVersion(file: ParsedFile, root: JsonObject): void {
  const key = root.openapi === undefined ? 'swagger' : 'openapi';
  restoreText(file, root, key, `/${key}`);
  const version = String(root[key]).trim();
  if (key === 'swagger' && /^2(\.0){0,2}$/.test(version)) root.swagger = '2.0';
  else if (key === 'openapi' && /^3\.[012]\.\d+(-.+)?$/.test(version)) root.openapi = version;
  else if (key === 'openapi' && /^3(\.[012])?$/.test(version)) root.openapi = `3.${version[2] ?? 0}.0`;
  else {
    throw new InputError('unsupported-version', `${placeIn(file, `/${key}`)}: "${key}: ${version}" is not supported`, {
      remedy: 'Waybill reads "swagger: 2.0" and "openapi:" 3.0, 3.1 and 3.2.',
    });
  }
}

/** An OpenAPI or Swagger file, with all that it refers to. */
export async function loadOpenApi(file: ParsedFile, origin: Origin): Promise<SourceDocument> {
  const root = file.value as JsonObject;
  settleVersion(file, root);
  if (isObject(root.info)) for (const key of ['version', 'title']) restoreText(file, root.info, key, `/info/${key}`);
  const { document, warnings, locate } = await bundle({ ...file, url: origin.url }, origin);
  return { name: origin.name, document: document as OpenApiDocument, warnings, locate };
}
