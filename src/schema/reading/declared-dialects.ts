// A schema may name its dialect with `$schema`, and a document that of all its schemas with `jsonSchemaDialect`.
// The reader takes every draft's spelling of bounds, tuples and dependencies, so one difference is left to decide:
// before 2019-09, and in OpenAPI 3.0, what stands beside a `$ref` is ignored.
// https://spec.openapis.org/oas/v3.1.1#specifying-schema-dialects

import { childPointer, pointerKeys, valueAt } from '../../json/pointer.js';
import type { Located } from '../../json/references.js';
import { type Json, type JsonObject, member, textOf } from '../../json/value.js';
import { walkStructure } from './document-structure.js';

export type Dialect = 'draft 3' | 'draft 4' | 'draft 6' | 'draft 7' | '2019-09' | '2020-12';

/** Undefined for an address that names no draft. OpenAPI's own dialects are 2020-12. */
export function dialectNamed(address: Json | undefined): Dialect | undefined {
  const text = textOf(address) ?? '';
  const [, old, year] = /json-schema\.org\/(?:draft-0([3467])|draft\/(2019-09|2020-12))/.exec(text) ?? [];
  if (old !== undefined) return `draft ${old}` as Dialect;
  return (year as Dialect | undefined) ?? (/spec\.openapis\.org\/oas\/3\.[12]\//.test(text) ? '2020-12' : undefined);
}

export function isBefore2019(dialect: Dialect | undefined): boolean {
  return dialect?.startsWith('draft') ?? false;
}

/** The nearest declaration around a place in a file or a document. */
export function dialectAt(root: Json, pointer: string): Dialect | undefined {
  // At the top of an OpenAPI document, `$schema` is for editors, and speaks of the document itself.
  const isDocument = (member(root, 'openapi') ?? member(root, 'swagger')) !== undefined;
  let dialect = dialectNamed(member(root, isDocument ? 'jsonSchemaDialect' : '$schema'));
  let value: Json | undefined = root;
  for (const key of pointerKeys(pointer)) {
    value = valueAt(value ?? null, childPointer('', key));
    dialect = dialectNamed(member(value, '$schema')) ?? dialect;
  }
  return dialect;
}

function isOpenApi30(document: JsonObject): boolean {
  return textOf(document.openapi)?.startsWith('3.0') ?? true;
}

/** Whether a `$ref` at this place in a document hides its siblings. */
export function ignoresSiblingsAt(document: JsonObject, pointer: string): boolean {
  const dialect = dialectAt(document, pointer);
  return dialect ? isBefore2019(dialect) : isOpenApi30(document);
}

function hasSiblings(schema: JsonObject): boolean {
  for (const key in schema) if (key !== '$ref' && key !== 'description') return true;
  return false;
}

/** The references whose siblings a declared dialect treats otherwise than the document's version does. */
export function referencesInOtherDialects(document: JsonObject): Located[] {
  const references: Located[] = [];
  walkStructure(document, 'document', (value, kind, path) => {
    if (kind !== 'schema' || typeof value.$ref !== 'string' || !hasSiblings(value)) return;
    const pointer = childPointer('', ...path);
    if (ignoresSiblingsAt(document, pointer) !== isOpenApi30(document)) references.push({ value, pointer });
  });
  return references;
}

const exceptions = new WeakMap<JsonObject, Set<JsonObject>>();

/** Whether a schema of a document is a `$ref` that hides its siblings. The document must not change afterwards. */
export function ignoresSiblings(document: JsonObject, schema: JsonObject): boolean {
  if (typeof schema.$ref !== 'string') return false;
  if (!hasSiblings(schema)) return isOpenApi30(document);
  const known = exceptions.get(document) ?? new Set(referencesInOtherDialects(document).map(({ value }) => value));
  exceptions.set(document, known);
  return known.has(schema) !== isOpenApi30(document);
}

/** Moves a `$ref` into `allOf`, where its siblings count in every dialect. */
export function keepSiblings(schema: JsonObject): void {
  if (typeof schema.$ref !== 'string' || !hasSiblings(schema)) return;
  schema.allOf = [...(Array.isArray(schema.allOf) ? schema.allOf : []), { $ref: schema.$ref }];
  delete schema.$ref;
}
