// In XML, a change to a node's name, namespace or kind is a change on the wire, although the schema takes the same values.

import { childPointer, lastKey } from '../../../json/pointer.js';
import type { Located } from '../../../json/references.js';
import { textOf } from '../../../json/value.js';
import { ITEMS } from '../../../runtime/validation/field-paths.js';
import { readAt } from '../../../schema/field-paths.js';
import { type XmlNode, type XmlSite, xmlChildrenOf, xmlNodeAt } from '../../../schema/xml-nodes.js';
import type { Used } from '../schemas/audience.js';
import { type Both, both } from '../schemas/pair.js';
import { shown } from '../schemas/words.js';
import type { Exchange } from './exchange.js';

function componentOf({ parts }: XmlNode): string | undefined {
  const pointer = parts.find((part) => /^\/components\/schemas\/[^/]+$/.test(part.pointer))?.pointer;
  return pointer && lastKey(pointer);
}

/** Equal for two nodes that a parser cannot tell apart. A prefix only stands for its namespace. */
function spelling({ type, hints }: XmlNode, name: string | undefined): string {
  if (type !== 'element' && type !== 'attribute') return type === 'none' ? 'no node of its own' : 'text';
  const prefix = hints.namespace === undefined && hints.prefix !== undefined ? `${hints.prefix}:` : '';
  const namespace = hints.namespace === undefined ? '' : ` in ${shown(hints.namespace)}`;
  return `${name === undefined && !prefix ? `an ${type}` : `the ${type} ${shown(prefix + (name ?? ''))}`}${namespace}`;
}

/** What is read of the child with this key of `xmlChildrenOf`. Nothing, if it is not read. */
function readIn(used: Used, key: string): Used[] {
  if (!used || key.startsWith('|')) return [used];
  if (key === 'additionalProperties') return used.isWhole ? [used] : [...used.children.values()];
  const read = readAt(used, key.startsWith('.') ? key.slice(1) : ITEMS);
  return read ? [read] : [];
}

export function compareXml(exchange: Exchange, media: Both<Located>, read: Used): void {
  const top = both((side) => ({
    value: media[side].value.schema,
    pointer: childPointer(media[side].pointer, 'schema'),
  }));
  const queue: [sites: Both<XmlSite>, read: Used][] = [[top, read]];
  const visits = new Map<Used, Set<string>>();
  for (const [sites, used] of queue) {
    const visited = visits.get(used) ?? new Set<string>();
    visits.set(used, visited);
    const { older, newer } = sites;
    const key = JSON.stringify([older.pointer, older.inferred, newer.pointer, newer.inferred]);
    if (visited.size === visited.add(key).size || older.value === undefined || newer.value === undefined) continue;
    if (older.inferred === newer.inferred && exchange.isUnchanged(older.value, newer.value)) continue;
    const nodes = both((side) => xmlNodeAt(exchange.schemas.readers[side].sources, sites[side]));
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
    const children = both((side) => xmlChildrenOf(nodes[side], sites[side]));
    for (const [name, child] of children.older) {
      const partner = children.newer.get(name);
      if (partner) for (const inner of readIn(used, name)) queue.push([{ older: child, newer: partner }, inner]);
    }
  }
}
