// The XML nodes that a schema stands for. https://spec.openapis.org/oas/v3.2.0#xml-object

import { childPointer, pointerKeys, pointerOfReference, valueAt } from '../../../json/pointer.js';
import type { Located } from '../../../json/references.js';
import {
  isObject,
  itemsOf,
  type Json,
  type JsonObject,
  member,
  membersOf,
  type OpenApiDocument,
  textOf,
} from '../../../json/value.js';
import { type Both, both } from '../schemas/pair.js';
import { shown } from '../schemas/words.js';
import type { Exchange } from './exchange.js';

interface Site extends Located<Json | undefined> {
  /** The name that its node has unless it states one. The root has none. */
  inferred?: string;
}

interface XmlNode {
  /** The schema and all that it includes, the nearest first. */
  parts: Located[];
  hints: JsonObject;
  type: string;
}

function nodeAt(document: OpenApiDocument, site: Site): XmlNode {
  const parts = new Map<JsonObject, Located>();
  const include = (value: Json | undefined, pointer: string) => isObject(value) && parts.set(value, { value, pointer });
  include(site.value, site.pointer);
  for (const { value, pointer } of parts.values()) {
    const target = pointerOfReference(textOf(value.$ref) ?? '');
    if (target !== undefined) include(valueAt(document, target), target);
    for (const [index, part] of itemsOf(value.allOf).entries()) include(part, childPointer(pointer, 'allOf', index));
  }
  const schemas = [...parts.keys()];
  const hints = Object.fromEntries(schemas.toReversed().flatMap(({ xml }) => membersOf(xml)));
  const isBareList = hints.wrapped !== true && schemas.some(({ type }) => [type].flat().includes('array'));
  const type = textOf(hints.nodeType) ?? (hints.attribute === true ? 'attribute' : isBareList ? 'none' : 'element');
  return { parts: [...parts.values()], hints, type };
}

function componentOf({ parts }: XmlNode): string | undefined {
  const pointer = parts.find((part) => /^\/components\/schemas\/[^/]+$/.test(part.pointer))?.pointer;
  return pointer && pointerKeys(pointer).at(-1);
}

/** Equal for two nodes that a parser cannot tell apart. A prefix only stands for its namespace. */
function spelling({ type, hints }: XmlNode, name: string | undefined): string {
  if (type !== 'element' && type !== 'attribute') return type === 'none' ? 'no node of its own' : 'text';
  const prefix = hints.namespace === undefined && hints.prefix !== undefined ? `${hints.prefix}:` : '';
  const namespace = hints.namespace === undefined ? '' : ` in ${shown(hints.namespace)}`;
  return `${name === undefined && !prefix ? `an ${type}` : `the ${type} ${shown(prefix + (name ?? ''))}`}${namespace}`;
}

/** By a key that is the same in both versions. */
function childrenOf({ parts, hints, type }: XmlNode, { inferred }: Site): Map<string, Site> {
  const children = new Map<string, Site>();
  const itemName = (type === 'element' && textOf(hints.name)) || inferred;
  for (const { value, pointer } of parts.toReversed()) {
    const add = (key: string, child: Json, name: string | undefined, ...keys: (string | number)[]) =>
      children.set(key, { value: child, pointer: childPointer(pointer, ...keys), inferred: name });
    for (const [name, child] of membersOf(value.properties)) add(`.${name}`, child, name, 'properties', name);
    for (const key of ['items', 'additionalProperties']) if (isObject(value[key])) add(key, value[key], itemName, key);
    for (const key of ['prefixItems', 'anyOf', 'oneOf']) {
      for (const [index, child] of itemsOf(value[key]).entries()) {
        const identity = key === 'prefixItems' ? `[${index}]` : `|${member(child, '$ref') ?? index}`;
        add(identity, child, key === 'prefixItems' ? itemName : inferred, key, index);
      }
    }
  }
  return children;
}

export function compareXml(exchange: Exchange, media: Both<Located>): void {
  const queue: Both<Site>[] = [
    both((side) => ({ value: media[side].value.schema, pointer: childPointer(media[side].pointer, 'schema') })),
  ];
  const visited = new Set<string>();
  for (const sites of queue) {
    const { older, newer } = sites;
    const key = JSON.stringify([older.pointer, older.inferred, newer.pointer, newer.inferred]);
    if (visited.size === visited.add(key).size || older.value === undefined || newer.value === undefined) continue;
    if (older.inferred === newer.inferred && exchange.isUnchanged(older.value, newer.value)) continue;
    const nodes = both((side) => nodeAt(exchange.documents[side], sites[side]));
    // A component that is only renamed has a rule of its own.
    const isNamed = (nodes.older.hints.name ?? nodes.newer.hints.name) !== undefined;
    const spelled = both((side) => {
      const inferred = sites[side].inferred ?? (isNamed ? componentOf(nodes[side]) : undefined);
      return spelling(nodes[side], textOf(nodes[side].hints.name) ?? inferred);
    });
    const hinted = both((side) => nodes[side].parts.find(({ value }) => value.xml !== undefined));
    if (spelled.older !== spelled.newer && (hinted.older || hinted.newer || older.inferred !== newer.inferred)) {
      const message = `in XML, ${spelled.older} became ${spelled.newer}`;
      exchange.report('serialization-changed', true, message, 'newer', (hinted.newer ?? newer).pointer);
    }
    const children = both((side) => childrenOf(nodes[side], sites[side]));
    for (const [name, child] of children.older) {
      const partner = children.newer.get(name);
      if (partner) queue.push({ older: child, newer: partner });
    }
  }
}
