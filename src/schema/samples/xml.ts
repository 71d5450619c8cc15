// A value as XML: https://spec.openapis.org/oas/v3.2.0#xml-object

import { lastKey } from '../../json/pointer.js';
import { isObject, type Json, member, membersOf, textOf } from '../../json/value.js';
import { applicableSchemas } from '../composition.js';
import { itemSchema, propertySchemas, type Schema } from '../normal-form.js';

function characters(value: Json): string {
  const text =
    typeof value === 'object' && value !== null && !Array.isArray(value) ? JSON.stringify(value) : String(value ?? '');
  return text.replace(/[^\P{Cc}\t\n\r]/gu, '');
}

function escaped(value: Json): string {
  return characters(value).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function hint(schemas: Schema[], key: string): Json | undefined {
  return schemas.map(({ source }) => member(member(source, 'xml'), key)).find((value) => value !== undefined);
}

function nameOf(schemas: Schema[], fallback: string): string {
  const parts = [textOf(hint(schemas, 'prefix')) ?? [], textOf(hint(schemas, 'name')) ?? fallback].flat();
  return parts.map((part) => part.replace(/[^\p{L}\d_.-]/gu, '_').replace(/^(?![\p{L}_])/u, '_')).join(':');
}

/** What a value adds to the element that holds it. */
interface Nodes {
  attributes: string[];
  content: string;
}

const NIL = ['xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"', 'xsi:nil="true"'];

function nodeTypeOf(schemas: Schema[], value: Json): Json {
  const stated = hint(schemas, 'nodeType');
  if (stated !== undefined) return stated;
  if (hint(schemas, 'attribute') === true && !isObject(value)) return 'attribute';
  return Array.isArray(value) && hint(schemas, 'wrapped') !== true ? 'none' : 'element';
}

function namespaceOf(schemas: Schema[], name: string): string[] {
  const namespace = hint(schemas, 'namespace');
  const prefix = name.includes(':') ? `:${name.split(':')[0]}` : '';
  return namespace === undefined ? [] : [`xmlns${prefix}="${escaped(namespace)}"`];
}

/** The nodes of a value's items or members, or its text. */
function nodesWithin(schemas: Schema[], fallback: string, value: Json): Nodes {
  if (typeof value !== 'object') return { attributes: [], content: escaped(value) };
  const below = (pick: (schema: Schema) => Schema[] | Schema) => schemas.flatMap(pick);
  const parts = Array.isArray(value)
    ? value.map((item, index) =>
        nodesOf(
          below((schema) => itemSchema(schema, index) ?? []),
          fallback,
          item,
        ),
      )
    : membersOf(value).map(([key, item]) =>
        nodesOf(
          below((schema) => propertySchemas(schema, key)),
          key,
          item,
        ),
      );
  return {
    attributes: parts.flatMap(({ attributes }) => attributes),
    content: parts.map(({ content }) => content).join(''),
  };
}

function element(schemas: Schema[], fallback: string, value: Json): string {
  const name = nameOf(schemas, fallback);
  // The items of a wrapped list are named like their wrapper.
  const { attributes, content } = nodesWithin(schemas, textOf(hint(schemas, 'name')) ?? fallback, value);
  const all = new Set([...namespaceOf(schemas, name), ...attributes, ...(value === null ? NIL : [])]);
  return `<${[name, ...all].join(' ')}>${content}</${name}>`;
}

function nodesOf(given: Schema[], fallback: string, value: Json): Nodes {
  const schemas = applicableSchemas(given);
  switch (nodeTypeOf(schemas, value)) {
    case 'attribute': {
      const name = nameOf(schemas, fallback);
      // A namespace without a prefix would be the element's, and not the attribute's.
      const namespace = name.includes(':') ? namespaceOf(schemas, name) : [];
      return { attributes: value === null ? [] : [...namespace, `${name}="${escaped(value)}"`], content: '' };
    }
    case 'text':
      return { attributes: [], content: escaped(value) };
    case 'cdata':
      return { attributes: [], content: `<![CDATA[${characters(value).replaceAll(']]>', ']]]]><![CDATA[>')}]]>` };
    case 'none':
      return nodesWithin(schemas, fallback, value);
    default:
      return { attributes: [], content: element(schemas, fallback, value) };
  }
}

/** A document has one root, so the value is an element whatever its node type. */
export function toXml(schema: Schema, value: Json): string {
  const named = schema.isReferenced ? lastKey(schema.pointer) : undefined;
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element(applicableSchemas([schema]), named ?? 'root', value)}`;
}
