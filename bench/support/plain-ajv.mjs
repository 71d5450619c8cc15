// Ajv on a document's schemas as they are written. It shares no code with Waybill, so it can judge Waybill's values.
import { Ajv } from 'ajv';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { fullFormats } from 'ajv-formats/dist/formats.js';

const ONE = ['items', 'additionalProperties', 'not', 'if', 'then', 'else', 'contains', 'propertyNames'];
const LISTS = ['allOf', 'anyOf', 'oneOf', 'prefixItems'];
const MAPS = ['properties', 'patternProperties', 'dependentSchemas'];

/** What a Reference Object leads to. */
export function resolved(document, value, step = false) {
  if (typeof value?.$ref !== 'string') return value;
  const keys = value.$ref.split('/').slice(1).map(decodeURIComponent);
  const target = keys.reduce((at, key) => at?.[key.replaceAll('~1', '/').replaceAll('~0', '~')], document);
  return step ? target : resolved(document, target);
}

function regExp(pattern) {
  for (const flags of ['u', '']) {
    try {
      return new RegExp(pattern, flags);
    } catch {}
  }
  return /(?:)/;
}

/** Gives a function from a response's schema to its validator. */
export function responseValidators(document) {
  const is30 = document.openapi.startsWith('3.0');
  const options = { strict: false, validateSchema: false, logger: false, inlineRefs: false, multipleOfPrecision: 9 };
  const ajv = new (is30 ? Ajv : Ajv2020)({ ...options, formats: fullFormats, code: { regExp, optimize: false } });
  const names = new Map();

  function plain(schema) {
    if (typeof schema !== 'object' || schema === null) return schema;
    const { $id, id, $schema, $ref, example, examples, nullable, ...result } = schema;
    if (typeof $ref === 'string') {
      if (!names.has($ref)) {
        names.set($ref, `schema-${names.size}`);
        ajv.addSchema({ allOf: [plain(resolved(document, schema, true))] }, names.get($ref));
      }
      if (is30) return { $ref: names.get($ref) };
      result.$ref = names.get($ref);
    }
    for (const key of ONE)
      if (key in result) result[key] = Array.isArray(result[key]) ? result[key].map(plain) : plain(result[key]);
    for (const key of LISTS) if (result[key]) result[key] = result[key].map(plain);
    for (const key of MAPS.filter((each) => result[each])) {
      result[key] = Object.fromEntries(Object.entries(result[key]).map(([name, inner]) => [name, plain(inner)]));
    }
    if (nullable === true && typeof result.type === 'string') result.type = [result.type, 'null'];
    for (const [open, closed] of [
      ['exclusiveMinimum', 'minimum'],
      ['exclusiveMaximum', 'maximum'],
    ]) {
      if (typeof result[open] === 'boolean') result[open] = result[open] ? result[closed] : undefined;
    }
    const isSent = (name) => resolved(document, schema.properties?.[name])?.writeOnly !== true;
    result.required = Array.isArray(result.required) ? result.required.filter(isSent) : undefined;
    return result;
  }

  const compiled = new Map();
  return (schema) => {
    const written = plain(schema);
    const text = JSON.stringify(written);
    if (!compiled.has(text)) compiled.set(text, ajv.compile(JSON.parse(text)));
    return compiled.get(text);
  };
}
