// A contract's registered consumers, and what each uses.
import { namesOfSlice } from '../consumer/config.js';
import type { ListedConsumer } from '../gate/list-consumers.js';
import type { Sends, Slice } from '../openapi/slices/slice.js';
import { counted } from '../support/text.js';
import { nameOf } from './impact-text.js';
import { lines } from './table.js';

function sentParts(sends: Sends): string[] {
  return Object.entries(sends).map(([part, values]) =>
    values === true ? part : `${part} (${values.map((value) => JSON.stringify(value)).join(' or ')})`,
  );
}

function sliceLines(slice: Slice): string[] {
  const { operations = [], webhooks = [], messages = [], fields = {}, errorFields = {}, sends = {} } = slice;
  const details = [
    ...Object.entries(fields).map(([name, paths]) => ({ name, verb: 'reads', parts: paths })),
    ...Object.entries(errorFields).map(([name, paths]) => ({ name, verb: 'reads in errors', parts: paths })),
    ...Object.entries(sends).map(([name, sent]) => ({ name, verb: 'sends', parts: sentParts(sent) })),
  ];
  const withDetails = (name: string, title = name) => [
    title,
    ...details
      .filter((each) => each.name === name)
      .map(({ verb, parts }) => `  ${verb}: ${parts.join(', ') || 'nothing'}`),
  ];
  const unlisted = details
    .map(({ name }) => name)
    .filter((name) => !operations.includes(name) && !webhooks.includes(name));
  return [
    ...(namesOfSlice(slice).length === 0 ? ['the whole contract'] : []),
    ...[...operations, ...new Set(unlisted)].flatMap((name) => withDetails(name)),
    ...webhooks.flatMap((name) => withDetails(name, `webhook ${name}`)),
    ...messages.map((name) => `message ${name}`),
  ];
}

function consumerText(listed: ListedConsumer): string {
  const { version, recordedAt, expects, slice, waivers, error } = listed;
  const uses = expects !== undefined && namesOfSlice(slice).length === 0 ? [] : sliceLines(slice);
  const body = error
    ? [error.message, error.remedy]
    : [
        ...uses,
        slice.readers === 'tolerant' && 'as a tolerant reader',
        expects && `as described in its own document, ${expects}`,
        ...waivers.map(({ fingerprint, expires, reason }) => `waives ${fingerprint} until ${expires}: ${reason}`),
      ];
  return lines(
    `${nameOf(listed)} (on ${version}, registered ${recordedAt})`,
    ...body.map((line) => line && `  ${line}`),
  );
}

export function consumersText(consumers: ListedConsumer[]): string {
  if (consumers.length === 0) return 'No consumer is registered. Each one does that with: waybill register';
  return [...consumers.map(consumerText), `${counted(consumers.length, 'registration')}.`].join('\n\n');
}
