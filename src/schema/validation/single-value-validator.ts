// Checks single values with Ajv. Compiling is what takes the time, so only what a value reaches is compiled, and the
// parts that come out alike are compiled once. It loads Ajv, so import it with `await import()`.
import type { Ajv2020, AnySchemaObject, ErrorObject, Options } from 'ajv/dist/2020.js';
import { isObject, type Json, type JsonObject, member, membersOf, setMember, textOf } from '../../json/value.js';
import { jsonIn } from '../embedded-json.js';
import { withoutBigints, writeKeywords } from '../json-schema-writer.js';
import { regExpOf, type Schema } from '../normal-form.js';
import { createAjv, respelledForAjv } from './ajv.js';

const MAX_PARTS = 20_000;
const SHORT_TEXT = 80;

/** Of the values that a schema applies to, the parts that one of its subschemas may apply to. */
function partsFor({ keywords }: Schema, values: Json[], keyword: string, key?: string | number): Json[] {
  const arrays = () => values.filter((value) => Array.isArray(value));
  const members = () => values.flatMap(membersOf);
  switch (keyword) {
    case 'properties':
      return values.map((value) => member(value, String(key))).filter((item) => item !== undefined);
    case 'patternProperties':
    case 'additionalProperties':
    case 'unevaluatedProperties': {
      const applies = (name: string) =>
        key === undefined ? !keywords.properties?.has(name) : regExpOf(String(key))?.test(name);
      return members().flatMap(([name, item]) => (applies(name) ? [item] : []));
    }
    case 'propertyNames':
      return members().map(([name]) => name);
    case 'contentSchema':
      return values
        .map((value) => (typeof value === 'string' ? jsonIn(value) : undefined))
        .filter((item) => item !== undefined);
    case 'prefixItems':
      return arrays().flatMap((items) => items.slice(Number(key), Number(key) + 1));
    case 'items':
    case 'contains':
    case 'unevaluatedItems':
      return arrays().flat();
    default:
      return values;
  }
}

/** Many properties with one schema become one pattern. So does `__proto__`, which Ajv skips among properties. */
function groupProperties(written: JsonObject): void {
  const groups = new Map<string, [string, Json][]>();
  for (const entry of membersOf(written.properties)) {
    const text = JSON.stringify(entry[1]);
    if (!groups.get(text)?.push(entry)) groups.set(text, [entry]);
  }
  for (const group of groups.values()) {
    const names = group.map(([name]) => name);
    if (names.length < 3 && !names.includes('__proto__')) continue;
    const pattern = `^(?:${names.map((name) => name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|')})$`;
    if (member(written.patternProperties, pattern) !== undefined) continue;
    for (const name of names) delete (written.properties as JsonObject)[name];
    written.patternProperties ??= {};
    setMember(written.patternProperties as JsonObject, pattern, group[0]?.[1] ?? true);
  }
}

/** Parts refer to each other by plain names, which need no reading as URIs. */
const PLAIN_NAMES: Options['uriResolver'] = {
  parse: (path) => ({ path }),
  serialize: ({ path = '' }) => path,
  resolve: (_, name) => name,
};

/** An Ajv, and the name under which it knows each schema text. */
class Compiled {
  readonly ajv: Ajv2020;
  readonly names = new Map<string, string>();
  /** How each schema was last written, and for which values. Weak, since one validator may outlive many documents. */
  known = new WeakMap<Schema, { values: Json[]; written: Json }>();

  constructor(options: Options, tracksEvaluated: boolean) {
    const code = { optimize: false, ...options.code };
    this.ajv = createAjv({
      inlineRefs: false,
      loopRequired: 3,
      uriResolver: PLAIN_NAMES,
      ...options,
      code,
    });
    // Ajv takes contentSchema for an annotation. It is written only where a comparison has read it.
    this.ajv.removeKeyword('contentSchema').addKeyword({
      keyword: 'contentSchema',
      type: 'string',
      errors: false,
      validate: (schema: JsonObject | boolean, text: string, parent?: AnySchemaObject) => {
        if (parent?.contentSyntax !== undefined) return true;
        const value = jsonIn(text);
        return value !== undefined && this.ajv.validate(schema, withoutBigints(value));
      },
    });
    // Tracking costs time, and Ajv's code for it can throw where patternProperties stands beside a union.
    this.ajv.opts.unevaluated = tracksEvaluated;
  }

  nameOf(written: Json, text: string): string {
    const name = this.names.get(text) ?? `part-${this.names.size}`;
    if (!this.names.has(text)) this.ajv.addSchema(isObject(written) ? written : { allOf: [written] }, name);
    this.names.set(text, name);
    return name;
  }

  /** Adds what the value reaches of the schema, and returns its name. Nothing, if that needs tracking which is off. */
  add(root: Schema, value: Json, remembers: boolean): string | undefined {
    const isTracking = this.ajv.opts.unevaluated;
    const { known } = this;
    let needsTracking = false;
    const write = (schema: Schema, values: Json[]): Json => {
      const earlier = known.get(schema);
      if (earlier?.values.length === values.length && earlier.values.every((one, at) => one === values[at])) {
        return earlier.written;
      }
      let written = writeKeywords(respelledForAjv(schema), (inner, keyword, key) => {
        const parts = partsFor(schema, values, keyword, key);
        if (parts.length === 0) return undefined;
        needsTracking ||= keyword.startsWith('unevaluated');
        return write(inner, parts.length > 1 ? [...new Set(parts)] : parts);
      });
      if (isObject(written) && written.properties && !isTracking) groupProperties(written);
      const text = JSON.stringify(written);
      if (text.length > SHORT_TEXT) written = { $ref: this.nameOf(written, text) };
      known.set(schema, { values, written });
      return written;
    };
    let whole: Json;
    try {
      whole = write(root, [value]);
    } finally {
      if (needsTracking || !remembers) this.known = new WeakMap();
    }
    if (needsTracking && !isTracking) return undefined;
    return textOf(member(whole, '$ref')) ?? this.nameOf(whole, JSON.stringify(whole));
  }
}

export class SingleValueValidator {
  private readonly compiled = new Map<boolean, Compiled>();

  /** With `valuesAreFixed`, no value may change once it was checked. Values that share parts are then checked sooner. */
  constructor(
    private readonly options: Options,
    private readonly valuesAreFixed = false,
  ) {}

  /** Ajv's complaints about a value: none if it is valid. Throws RangeError for a schema that includes itself. */
  errorsOf(root: Schema, value: Json, tracksEvaluated = false): ErrorObject[] {
    let compiled = this.compiled.get(tracksEvaluated);
    if (!compiled || compiled.names.size > MAX_PARTS) compiled = new Compiled(this.options, tracksEvaluated);
    this.compiled.set(tracksEvaluated, compiled);
    const name = compiled.add(root, value, this.valuesAreFixed);
    if (name === undefined) return this.errorsOf(root, value, true);
    return compiled.ajv.validate(name, withoutBigints(value)) ? [] : (compiled.ajv.errors ?? []);
  }
}
