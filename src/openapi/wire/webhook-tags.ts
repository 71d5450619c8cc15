// All webhooks arrive at one address, so a receiver has to tell them apart by the constants that they carry.

import type { Json, OpenApiDocument } from '../../json/value.js';
import { possibleSchemas } from '../../schema/composition.js';
import { listedValues, NORMAL_FORM } from '../../schema/listed-values.js';
import { SchemaReader } from '../../schema/reading/reader.js';
import { schemaOf } from '../messages.js';
import type { Operation } from '../operations.js';

interface Tag {
  in: 'body' | 'header';
  name: string;
  values: Json[];
}

function constantsOf(reader: SchemaReader, webhook: Operation): Tag[] {
  const payload = reader.read(webhook.requestBody?.media[0]?.schema ?? { value: undefined, pointer: webhook.pointer });
  const names = new Set(possibleSchemas([payload]).flatMap(({ keywords }) => [...(keywords.properties?.keys() ?? [])]));
  const inBody = [...names].map(
    (name): Tag => ({ in: 'body', name, values: [...(listedValues(NORMAL_FORM, payload, name) ?? [])] }),
  );
  const inHeaders = webhook.parameters
    .filter(({ value }) => value.in === 'header')
    .map((header): Tag => {
      const values = (listedValues(NORMAL_FORM, reader.read(schemaOf(header))) ?? []).map(String);
      return { in: 'header', name: String(header.value.name).toLowerCase(), values };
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
