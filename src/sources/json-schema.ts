// Reads a JSON Schema file as a contract of messages.

import { objectFrom } from '../json/key-order.js';
import { childPointer, pointerOfReference, referenceTo } from '../json/pointer.js';
import { isObject, type Json, type JsonObject, member, membersOf, textOf } from '../json/value.js';
import { componentName, unusedName } from '../openapi/components.js';
import { keepingReferences } from '../openapi/conversion/keep-references.js';
import type { SourceDocument } from '../openapi/source-document.js';
import { dropIgnoredSiblings, isAnnotation, upgradeDraft } from '../schema/dialects.js';
import { dialectNamed, isBefore2019 } from '../schema/reading/declared-dialects.js';
import { walkStructure } from '../schema/reading/document-structure.js';
import { InputError } from '../support/errors.js';
import { bundle } from './bundle/bundle.js';
import { documentOfSchemas, MESSAGE_MARK } from './messages.js';
import type { SourceOptions } from './options.js';
import type { Origin } from './origins/origin.js';
import { type ParsedFile, unlinedFile } from './text/parsed-file.js';

const SECTIONS = ['$defs', 'definitions'];
const IDENTIFIERS = ['$schema', '$id', 'id', '$anchor'];

function isJsonSchema(value: Json): value is JsonObject {
  if (!isObject(value) || value.paths !== undefined) return false;
  // Many data files have a `$schema` of their own format, or a `type`.
  if (typeof value.$schema === 'string') return value.$schema.includes('json-schema.org/');
  const types = [value.type ?? 'none'].flat();
  return (
    types.every((type) => /^(object|array|string|number|integer|boolean|null)$/.test(String(type))) ||
    ['properties', ...SECTIONS].some((key) => isObject(value[key])) ||
    ['allOf', 'anyOf', 'oneOf', 'enum'].some((key) => Array.isArray(value[key]))
  );
}

function notAContract({ name, value }: ParsedFile): InputError {
  const keys = isObject(value) ? Object.keys(value).slice(0, 5).join(', ') : '';
  const what = member(value, 'asyncapi')
    ? 'AsyncAPI'
    : keys
      ? `an object with the keys ${keys}`
      : Array.isArray(value)
        ? 'a list'
        : 'plain text or nothing';
  return new InputError('not-a-contract', `${name}:1: this is not OpenAPI, Swagger or JSON Schema; it holds ${what}`, {
    remedy: 'An OpenAPI document has an "openapi" version, and a JSON Schema has "$schema" or "type".',
  });
}

/** The top schema is the message, named by its title. A file of definitions alone has a message for each. */
export async function loadJsonSchema(
  file: ParsedFile,
  origin: Origin,
  options: SourceOptions,
): Promise<SourceDocument> {
  const root = file.value;
  if (!isJsonSchema(root)) throw notAContract(file);
  const names = new Map<string, string>();
  const taken = new Set<string>();
  const name = (pointer: string, wanted: string): void => {
    const unused = unusedName(componentName(wanted), (candidate) => taken.has(candidate));
    taken.add(unused);
    names.set(pointer, unused);
  };
  for (const section of SECTIONS)
    for (const [key] of membersOf(root[section])) name(childPointer('', section, key), key);
  const said = Object.keys(root).filter((key) => !isAnnotation(key) && ![...SECTIONS, ...IDENTIFIERS].includes(key));
  const pointed = said.join() === '$ref' ? names.get(pointerOfReference(String(root.$ref)) ?? '') : undefined;
  if (!pointed && (said.length > 0 || names.size === 0)) name('', textOf(root.title) ?? 'Message');
  const only = pointed ?? names.get('');

  // The bundler takes it from here, as if a document referred to each of them.
  const entries = [...names].map(
    ([pointer, each]) => [each, { $ref: `${origin.url.href.split('#')[0]}${referenceTo(pointer)}` }] as const,
  );
  const wrapper = {
    ...unlinedFile(file.name, { ...documentOfSchemas(objectFrom(entries)), jsonSchemaDialect: root.$schema }),
    url: new URL('waybill:messages'),
  };
  const { document, warnings, locate } = await bundle(wrapper, origin, [{ ...file, url: origin.url }]);
  const schemas = member(document.components, 'schemas') as JsonObject;
  for (const each of names.values()) {
    const schema = schemas[each];
    const marked: JsonObject = isObject(schema) ? schema : schema === false ? { not: {} } : {};
    if (each === names.get('')) for (const section of SECTIONS) delete marked[section];
    if (only === undefined || each === only) marked[MESSAGE_MARK] ??= options.messageDirection ?? 'both';
    schemas[each] = marked;
  }
  const isOldDraft = isBefore2019(dialectNamed(root.$schema));
  const result = documentOfSchemas(schemas);
  keepingReferences(result, () =>
    walkStructure(result, 'document', (schema, kind) => {
      if (kind !== 'schema') return;
      for (const key of IDENTIFIERS) delete schema[key];
      if (isOldDraft) dropIgnoredSiblings(schema);
      upgradeDraft(schema);
    }),
  );
  return { name: origin.name, document: result, warnings, locate };
}
