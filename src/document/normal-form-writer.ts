// Writes the normal form out as plain JSON Schema 2020-12, which any validator reads.
import { isObject, type Json, type JsonObject, setMember } from './json.js';
import { ANNOTATIONS, regExpOf, Schema } from './normal-form.js';
import { NUMBER_FORMATS, STRING_FORMATS } from './normal-form-formats.js';
import { pointerKeys } from './pointer.js';

/** Validators know doubles only, so a bigint becomes the nearest one. */
export function withoutBigints(value: Json): Json {
  if (Array.isArray(value)) return value.map(withoutBigints);
  if (!isObject(value)) return typeof value === 'bigint' ? Number(value) : value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, item && withoutBigints(item)]));
}

/** Writes any number of schemas that share their definitions. */
export class JsonSchemaWriter {
  /** What the written schemas refer to. It belongs at `#/$defs`, unless `referencePrefix` says otherwise. */
  readonly definitions: JsonObject = {};
  private readonly names = new Map<Schema, string>();
  private readonly pending: [string, Schema][] = [];

  /** With `only`, every other schema is written as `true`. */
  constructor(
    private readonly referencePrefix = '#/$defs/',
    private readonly only?: ReadonlySet<Schema>,
  ) {}

  write(schema: Schema): Json {
    const written = this.subschema(schema);
    for (let next = this.pending.pop(); next; next = this.pending.pop()) this.definitions[next[0]] = this.body(next[1]);
    return written;
  }

  private subschema(schema: Schema): Json {
    if (this.only && !this.only.has(schema)) return true;
    if (!schema.isReferenced) return this.body(schema);
    let name = this.names.get(schema);
    if (name === undefined) {
      name = `${(pointerKeys(schema.pointer).at(-1) ?? '').replace(/[^\w.-]/g, '_')}-${this.names.size}`;
      this.names.set(schema, name);
      this.pending.push([name, schema]);
    }
    return { $ref: this.referencePrefix + name };
  }

  private body({ keywords, view }: Schema): Json {
    const { format, withheld, pattern, ...rest } = keywords;
    if (rest.type?.length === 0 || rest.enum?.length === 0) return false;
    const written: JsonObject = {};
    for (const [key, value] of Object.entries<unknown>(rest)) {
      if (ANNOTATIONS.has(key)) continue;
      if (value instanceof Schema) written[key] = this.subschema(value);
      else if (value instanceof Map) written[key] = this.members(key, value);
      else if (Array.isArray(value) && value[0] instanceof Schema)
        written[key] = value.map((one) => this.subschema(one));
      else if (key !== 'prefixItems') written[key] = withoutBigints(value as Json);
    }
    if (rest.type?.length === 1) written.type = rest.type[0];
    if (pattern !== undefined && regExpOf(pattern)) written.pattern = pattern;
    if (view?.rejectsWithheld)
      for (const name of withheld ?? []) setMember(written.properties as JsonObject, name, false);
    if (format !== undefined && STRING_FORMATS.has(format)) written.format = format;
    const range = NUMBER_FORMATS.get(format ?? '');
    if (range) {
      written.minimum = Math.max(Number(range.minimum), Number(rest.minimum ?? -Infinity));
      written.maximum = Math.min(Number(range.maximum), Number(rest.maximum ?? Infinity));
      // ajv-formats takes this one to mean any whole number.
      if (range.multipleOf && !rest.type?.includes('integer')) written.format = 'int64';
    }
    return written;
  }

  private members(keyword: string, schemas: Map<string, Schema>): JsonObject {
    const written: JsonObject = {};
    for (const [name, schema] of schemas) {
      if (keyword === 'properties' && this.only && !this.only.has(schema)) continue;
      if (keyword !== 'patternProperties' || regExpOf(name)) setMember(written, name, this.subschema(schema));
    }
    return written;
  }
}

/** One schema that stands alone. Unknown formats, and patterns that are not ECMAScript, are left out. */
export function toJsonSchema(schema: Schema, only?: ReadonlySet<Schema>): JsonObject {
  const writer = new JsonSchemaWriter(undefined, only);
  const written = writer.write(schema);
  return { ...(isObject(written) ? written : { allOf: [written] }), $defs: writer.definitions };
}
