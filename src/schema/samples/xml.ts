// A value as XML: https://spec.openapis.org/oas/v3.1.1#xml-object

import { lastKey } from '../../json/pointer.js';
import { isObject, type Json, member, membersOf, textOf } from '../../json/value.js';
import { applicableSchemas } from '../composition.js';
import { itemSchema, propertySchemas, type Schema } from '../normal-form.js';

function escaped(value: Json): string {
  return String(value ?? '')
    .replace(/[^\P{Cc}\t\n\r]/gu, '')
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function hint(schemas: Schema[], key: string): Json | undefined {
  return schemas.map(({ source }) => member(member(source, 'xml'), key)).find((value) => value !== undefined);
}

function nameOf(schemas: Schema[], fallback: string): string {
  const parts = [textOf(hint(schemas, 'prefix')) ?? [], textOf(hint(schemas, 'name')) ?? fallback].flat();
  return parts.map((part) => part.replace(/[^\p{L}\d_.-]/gu, '_').replace(/^(?![\p{L}_])/u, '_')).join(':');
}

function element(given: Schema[], fallback: string, value: Json, isRoot = false): string {
  const schemas = applicableSchemas(given);
  const name = nameOf(schemas, fallback);
  const below = (pick: (schema: Schema) => Schema[]) => applicableSchemas(schemas.flatMap(pick));
  const [namespace, prefix] = [hint(schemas, 'namespace'), name.includes(':') ? `:${name.split(':')[0]}` : ''];
  let attributes = namespace === undefined ? '' : ` xmlns${prefix}="${escaped(namespace)}"`;
  let content = typeof value === 'object' ? '' : escaped(value);
  if (Array.isArray(value)) {
    const items = below((schema) => [itemSchema(schema, 0) ?? []].flat());
    content = value.map((item) => element(items, fallback, item)).join('');
    if (!isRoot && hint(schemas, 'wrapped') !== true && hint(schemas, 'nodeType') !== 'element') return content;
  }
  for (const [key, item] of membersOf(value)) {
    const inner = below((schema) => propertySchemas(schema, key));
    const isAttribute = hint(inner, 'attribute') === true || hint(inner, 'nodeType') === 'attribute';
    if (isAttribute && !isObject(item)) attributes += ` ${nameOf(inner, key)}="${escaped(item)}"`;
    else content += element(inner, key, item);
  }
  return `<${name}${attributes}>${content}</${name}>`;
}

export function toXml(schema: Schema, value: Json): string {
  const named = schema.isReferenced ? lastKey(schema.pointer) : undefined;
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element([schema], named ?? 'root', value, true)}`;
}
