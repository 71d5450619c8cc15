// The names of a tolerant SDK, in which a named schema has two forms: as the contract says it, and as the client reads
// it. The form that is read has the schema's name, unless only requests hold the schema.

import { type Json, member, membersOf, type OpenApiDocument } from '../../json/value.js';
import { operationsOf } from '../../openapi/operations.js';
import { withReachedParts } from '../../openapi/slices/reached-components.js';
import type { Keywords, Schema } from '../../schema/normal-form.js';
import type { TolerantReader } from '../../schema/tolerant-reader.js';
import type { Component, Definition, Definitions, NamedSchemas } from './definitions.js';
import type { Names } from './names.js';

/** The keys of the named schemas that requests hold, and no response, webhook or message does. */
function keysOnlySent(document: OpenApiDocument): Set<string> {
  const schemasOf = ({ components }: OpenApiDocument) => membersOf(member(components, 'schemas'));
  const keysReached = (roots: Json[], named: string[] = []) =>
    schemasOf(withReachedParts({ openapi: document.openapi, roots }, document, named)).map(([key]) => key);
  const parts = { request: [] as Json[], response: [] as Json[] };
  for (const { requestDirection, parameters, value } of operationsOf(document)) {
    parts[requestDirection].push(value.requestBody ?? null, ...parameters.map((parameter) => parameter.value));
    if (requestDirection === 'request') parts.response.push(value.responses ?? null);
  }
  const messages = schemasOf(document).flatMap(([key, schema]) => (member(schema, 'x-waybill-message') ? [key] : []));
  const received = new Set(keysReached(parts.response, messages));
  return new Set(keysReached(parts.request).filter((key) => !received.has(key)));
}

export class TolerantDefinitions implements NamedSchemas {
  /** Each in the form that has its name. */
  readonly components: Component[];
  private readonly byStrict: Map<Definition, Component>;
  private readonly readings = new Map<Schema, Definition>();
  private readonly renamed = new Map<Definition, Definition>();

  /** `whole` is the document before it was sliced, so that a slice renames nothing. */
  constructor(
    private readonly strict: Definitions,
    private readonly reader: TolerantReader,
    whole: OpenApiDocument,
    private readonly names: Names,
  ) {
    const onlySent = keysOnlySent(whole);
    this.byStrict = new Map(
      strict.components.map((each) => [
        each,
        onlySent.has(each.key) ? each : { ...each, schema: reader.of(each.schema) },
      ]),
    );
    this.components = [...this.byStrict.values()];
  }

  of(schema: Schema): Definition | undefined {
    const original = this.strict.of(schema.widens ?? schema);
    if (!original) return undefined;
    const component = this.byStrict.get(original);
    if (component?.schema === schema) return component;
    const define = (suffix: string) => ({ name: this.names.types.claim(original.name + suffix, 'Schema'), schema });
    if (schema.widens) {
      // Within an alternative, a union is read without an unknown alternative of its own.
      const suffix = component && schema === this.reader.of(schema.widens) ? 'Output' : 'ReadPart';
      const reading = this.readings.get(schema) ?? define(suffix);
      this.readings.set(schema, reading);
      return reading;
    }
    if (!component || component === original) return original;
    const renamed = this.renamed.get(original) ?? define(this.strict.hasRequestForm(component) ? 'Strict' : 'Input');
    this.renamed.set(original, renamed);
    return renamed;
  }

  keywordsOf(schema: Schema): Keywords {
    return this.strict.keywordsOf(schema);
  }
}
