// The one Ajv set-up. It loads Ajv, so import it with `await import()`.
import { Ajv2020, type ErrorObject, type Options } from 'ajv/dist/2020.js';
import { fullFormats } from 'ajv-formats/dist/formats.js';
import type { Json } from '../../json/value.js';
import { toJsonSchema, withoutBigints } from '../json-schema-writer.js';
import { regExpOf, type Schema } from '../normal-form.js';

/** Ajv reads `code` only for standalone code, which Waybill never makes. */
const lenientRegExp = Object.assign((pattern: string) => regExpOf(pattern) ?? new RegExp(pattern), { code: '' });

/** An Ajv for what `writeKeywords` writes. */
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

/** Ajv's complaints about a value: none if it is valid. */
export type Validator = (value: Json) => ErrorObject[];

/** For many values. It compiles all that the schema reaches. */
export function compileValidator(schema: Schema): Validator {
  const validate = createAjv({ allErrors: true }).compile(toJsonSchema(schema));
  return (value) => (validate(withoutBigints(value)) ? [] : (validate.errors ?? []));
}
