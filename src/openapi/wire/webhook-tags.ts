// All webhooks arrive at one address, so a receiver has to tell them apart by the constants that they carry.

import { childPointer } from '../../json/pointer.js';
import { follow } from '../../json/references.js';
import { type Json, member, membersOf, type OpenApiDocument } from '../../json/value.js';
import type { Schema } from '../../schema/normal-form.js';
import { SchemaReader } from '../../schema/reading/reader.js';
import type { Operation } from '../operations.js';
import { partsOf } from './content.js';

interface Tag {
  in: 'body' | 'header';
  name: string;
  values: Json[];
}

/** All that a value, or with `name` its property, can be. Undefined unless the schema lists it. */
function listedValues(schema: Schema, name?: string, above: Schema[] = []): Json[] | undefined {
  if (above.includes(schema)) return undefined;
  const { enum: listed, properties, allOf = [], anyOf, oneOf } = schema.keywords;
  const inner = (part: Schema) => listedValues(part, name, [...above, schema]);
  const property = name === undefined ? undefined : properties?.get(name);
  const own = name === undefined ? listed && [...listed] : property && listedValues(property);
  const branches = (oneOf ?? anyOf)?.map(inner);
  const either = branches?.every((values) => values !== undefined) ? branches.flat() : undefined;
  return [own, either, ...allOf.map(inner)]
    .filter((values) => values !== undefined)
    .sort((a, b) => a.length - b.length)[0];
}

function constantsOf(reader: SchemaReader, webhook: Operation): Tag[] {
  const read = (holder: Json | undefined, pointer: string) =>
    reader.read({ value: member(holder, 'schema'), pointer: childPointer(pointer, 'schema') });
  const body = follow(reader.document, webhook.value.requestBody, childPointer(webhook.pointer, 'requestBody'));
  const [mediaType = '', content] = membersOf(body?.value.content)[0] ?? [];
  const payload = read(content, childPointer(body?.pointer ?? '', 'content', mediaType));
  const names = new Set(partsOf([payload]).flatMap(({ keywords }) => [...(keywords.properties?.keys() ?? [])]));
  const inBody = [...names].map((name): Tag => ({ in: 'body', name, values: listedValues(payload, name) ?? [] }));
  const inHeaders = webhook.parameters
    .filter(({ value }) => value.in === 'header')
    .map(({ value, pointer }): Tag => {
      const values = (listedValues(read(value, pointer)) ?? []).map(String);
      return { in: 'header', name: String(value.name).toLowerCase(), values };
    });
  const isUsual = (tag: Tag) => Number(/^(event_?)?type$|^event$/i.test(tag.name));
  // The body comes first, because the signature covers it.
  return [...inBody, ...inHeaders]
    .filter(({ values }) => values.length > 0 && values.every((value) => typeof value !== 'object'))
    .sort((left, right) => isUsual(right) - isUsual(left) || left.values.length - right.values.length);
}

/**
 * Gives a webhook's tags, and the others that they fail to rule out. It takes as few as will do: a delivery with a
 * strange tag is ignored as another event, where a strange value anywhere else is refused.
 */
export function webhookTags(document: OpenApiDocument, operations: Operation[]) {
  const reader = new SchemaReader(document, 'response');
  let constants: Map<Operation, Tag[]> | undefined;
  return (webhook: Operation): { tags: Tag[]; lookalikes: Operation[] } => {
    constants ??= new Map(
      operations.filter(({ kind }) => kind === 'webhook').map((each) => [each, constantsOf(reader, each)]),
    );
    let others = [...constants].filter(([other]) => other !== webhook);
    const tags = (constants.get(webhook) ?? []).filter((tag) => {
      const excludes = (theirs: Tag) =>
        theirs.in === tag.in && theirs.name === tag.name && !theirs.values.some((value) => tag.values.includes(value));
      const before = others.length;
      others = others.filter(([, theirs]) => !theirs.some(excludes));
      return others.length < before;
    });
    return { tags, lookalikes: others.map(([other]) => other) };
  };
}
