// The XML nodes that a schema stands for. https://spec.openapis.org/oas/v3.2.0#xml-object

import { childPointer } from '../json/pointer.js';
import type { Located } from '../json/references.js';
import { isObject, itemsOf, type Json, type JsonObject, member, membersOf, textOf } from '../json/value.js';
import { UNION_KEYWORDS } from './composition.js';
import type { SourceSchemas } from './reading/source-schemas.js';

export interface XmlSite extends Located<Json | undefined> {
  /** The name that its node has unless it states one. The root has none. */
  inferred?: string;
}

export interface XmlNode {
  /** The schema and all that it includes, the nearest first. */
  parts: Located[];
  hints: JsonObject;
  type: string;
}

export function xmlNodeAt(sources: SourceSchemas, { value = true, pointer }: XmlSite): XmlNode {
  const parts = sources.locatedConjunction({ value, pointer });
  const schemas = parts.map((part) => part.value);
  const hints = Object.fromEntries(schemas.toReversed().flatMap(({ xml }) => membersOf(xml)));
  const isBareList = hints.wrapped !== true && schemas.some(({ type }) => [type].flat().includes('array'));
  const type = textOf(hints.nodeType) ?? (hints.attribute === true ? 'attribute' : isBareList ? 'none' : 'element');
  return { parts, hints, type };
}

/** By a key that is the same in both versions. */
export function xmlChildrenOf({ parts, hints, type }: XmlNode, { inferred }: XmlSite): Map<string, XmlSite> {
  const children = new Map<string, XmlSite>();
  const itemName = (type === 'element' && textOf(hints.name)) || inferred;
  for (const { value, pointer } of parts.toReversed()) {
    const add = (key: string, child: Json, name: string | undefined, ...keys: (string | number)[]) =>
      children.set(key, { value: child, pointer: childPointer(pointer, ...keys), inferred: name });
    for (const [name, child] of membersOf(value.properties)) add(`.${name}`, child, name, 'properties', name);
    for (const key of ['items', 'additionalProperties']) if (isObject(value[key])) add(key, value[key], itemName, key);
    for (const key of ['prefixItems', ...UNION_KEYWORDS]) {
      for (const [index, child] of itemsOf(value[key]).entries()) {
        const identity = key === 'prefixItems' ? `[${index}]` : `|${member(child, '$ref') ?? index}`;
        add(identity, child, key === 'prefixItems' ? itemName : inferred, key, index);
      }
    }
  }
  return children;
}
