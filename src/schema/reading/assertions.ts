// The keywords that hold no subschema, from every dialect's spelling. One with a malformed value constrains nothing.

import { isNumeric, sameJson } from '../../json/equality.js';
import { itemsOf, type JsonObject } from '../../json/value.js';
import { ENCODING_FORMATS, IDLE_FORMATS, NUMBER_FORMATS } from '../formats.js';
import { JSON_TYPES, type JsonType, type Keywords } from '../normal-form.js';

const SINGLE_TYPES = new Map<unknown, readonly JsonType[]>(JSON_TYPES.map((type) => [type, [type]]));

/** Types as the normal form lists them. */
export function typeList(named: readonly unknown[]): JsonType[] {
  return JSON_TYPES.filter((type) => named.includes(type) && !(type === 'integer' && named.includes('number')));
}

function typesOf(source: JsonObject, isNullable: boolean): readonly JsonType[] | undefined {
  if (!Array.isArray(source.type) && !isNullable) return SINGLE_TYPES.get(source.type);
  // YAML reads an unquoted `null` as a value.
  const named = [source.type].flat().map((type) => (type === null ? 'null' : type));
  if (!named.every((type) => SINGLE_TYPES.has(type))) return undefined;
  if (isNullable) named.push('null');
  return typeList(named);
}

/** Reads `source[key]` into `keywords`, if it is such a keyword. */
export function readAssertion(keywords: Keywords, source: JsonObject, key: string, isNullable: boolean): void {
  const value = source[key];
  switch (key) {
    case 'type': {
      const type = typesOf(source, isNullable);
      if (type) keywords.type = type;
      return;
    }
    case 'enum':
      if (Array.isArray(value) && source.const === undefined && source['x-extensible-enum'] !== true) {
        keywords.enum = value;
      }
      return;
    case 'const':
      if (value === undefined) return;
      keywords.enum = Array.isArray(source.enum) ? source.enum.filter((item) => sameJson(item, value)) : [value];
      return;
    case 'minimum':
    case 'maximum': {
      const exclusive = key === 'minimum' ? 'exclusiveMinimum' : 'exclusiveMaximum';
      if (isNumeric(value)) keywords[source[exclusive] === true ? exclusive : key] = value;
      return;
    }
    case 'exclusiveMinimum':
    case 'exclusiveMaximum':
    case 'multipleOf':
      if (isNumeric(value) && (key !== 'multipleOf' || value > 0)) keywords[key] = value;
      return;
    case 'minLength':
    case 'minItems':
    case 'minProperties':
      if (isNumeric(value) && value > 0) keywords[key] = Math.ceil(Number(value));
      return;
    case 'maxLength':
    case 'maxItems':
    case 'maxProperties':
    case 'minContains':
    case 'maxContains':
      if (key.endsWith('Contains') && source.contains === undefined) return;
      if (isNumeric(value) && value >= 0) keywords[key] = Math.floor(Number(value));
      return;
    case 'pattern':
      if (typeof value === 'string' && value !== '') keywords.pattern = value;
      return;
    case 'format':
      if (typeof value !== 'string' || IDLE_FORMATS.has(value)) return;
      // On a string, a number format speaks of the digits that it holds.
      keywords.format = source.type === 'string' && NUMBER_FORMATS.has(value) ? `${value} as text` : value;
      return;
    case 'contentEncoding': {
      const format = ENCODING_FORMATS.get(value);
      if (format && source.format === undefined && [source.type].flat().includes('string')) keywords.format = format;
      return;
    }
    case 'uniqueItems':
    case 'deprecated':
      if (value === true) keywords[key] = true;
      return;
    case 'required': {
      const names = itemsOf(value).map(String);
      if (names.length > 0) keywords.required = [...new Set(names)];
      return;
    }
    case 'default':
      if (value !== undefined) keywords.default = value;
  }
}
