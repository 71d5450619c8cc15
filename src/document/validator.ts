// The one Ajv set-up. It loads Ajv, so import it with `await import()`.
import { Ajv2020, type ErrorObject, type Options } from 'ajv/dist/2020.js';
import { fullFormats } from 'ajv-formats/dist/formats.js';
import { isObject, type Json, membersOf } from './json.js';
import { inPlaceSchemas, itemSchema, regExpOf, type Schema } from './normal-form.js';
import { toJsonSchema, withoutBigints } from './normal-form-writer.js';

/** `code` is what Ajv puts in standalone code. */
const lenientRegExp = Object.assign((pattern: string) => regExpOf(pattern) ?? new RegExp(pattern), {
  code: '((pattern, flags) => { try { return new RegExp(pattern, flags); } catch { return new RegExp(pattern); } })',
});

/** An Ajv for what `JsonSchemaWriter` writes. */
export function createAjv(options: Options = {}): Ajv2020 {
  return new Ajv2020({
    strict: false,
    // Without it, Infinity and NaN pass for numbers.
    strictNumbers: true,
    meta: false,
    validateSchema: false,
    logger: false,
    ownProperties: true,
    // In doubles, 0.3 is no multiple of 0.1.
    multipleOfPrecision: 9,
    formats: fullFormats,
    ...options,
    code: { regExp: lenientRegExp, ...options.code },
  });
}

/** The subschemas that have a say about a value. Compiling these alone keeps one check cheap in a huge document. */
function schemasReached(root: Schema, whole: Json): Set<Schema> {
  const reached = new Map<Schema, Set<Json>>();
  const visit = (schema: Schema | undefined, value: Json): void => {
    if (!schema || reached.get(schema)?.has(value)) return;
    reached.set(schema, (reached.get(schema) ?? new Set<Json>()).add(value));
    const { keywords } = schema;
    for (const inner of inPlaceSchemas(schema)) visit(inner, value);
    for (const [index, item] of Array.isArray(value) ? value.entries() : []) {
      for (const inner of [itemSchema(schema, index), keywords.contains, keywords.unevaluatedItems]) visit(inner, item);
    }
    for (const [name, item] of isObject(value) ? membersOf(value) : []) {
      visit(keywords.propertyNames, name);
      visit(keywords.properties?.get(name) ?? keywords.additionalProperties, item);
      for (const inner of [keywords.unevaluatedProperties, ...(keywords.patternProperties?.values() ?? [])]) {
        visit(inner, item);
      }
    }
  };
  visit(root, whole);
  return new Set(reached.keys());
}

/** Ajv's complaints about a value: none if it is valid. */
export type Validator = (value: Json) => ErrorObject[];

/** For many values. It compiles all that the schema reaches. */
export function compileValidator(schema: Schema, options: Options = { allErrors: true }): Validator {
  const validate = createAjv(options).compile(toJsonSchema(schema));
  return (value) => (validate(withoutBigints(value)) ? [] : (validate.errors ?? []));
}

let sharedAjv: Ajv2020 | undefined;

/** For one value. It compiles only what that value reaches. */
export function validateOnce(schema: Schema, value: Json): ErrorObject[] {
  sharedAjv ??= createAjv({ allErrors: true, inlineRefs: false, addUsedSchema: false, code: { optimize: false } });
  const written = toJsonSchema(schema, schemasReached(schema, value));
  const validate = sharedAjv.compile(written);
  sharedAjv.removeSchema(written);
  return validate(withoutBigints(value)) ? [] : (validate.errors ?? []);
}
