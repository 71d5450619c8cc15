// Many contracts declare a header such as X-Event-Type as any string, and leave it to the reader that its value names
// the webhook. GitHub's does so for a group: `issues` stands for `issues/opened`, `issues/closed` and others.
import { itemsOf, member, type OpenApiDocument } from '../../json/value.js';
import { plainName } from '../../runtime/wire/webhook-signs.js';
import { examplesOf, schemaOf } from '../messages.js';
import type { Operation } from '../operations.js';

const EVENT_HEADER = /(event|topic|(webhook|message|notification)[-_]?type)([-_]?(type|name|key))?$/i;

export interface EventNames {
  header: string;
  /** What the header may call each webhook, the likeliest first. */
  names: Map<Operation, string[]>;
  /** Whether the examples show that these names are the header's values, so that any other is another event. */
  isEvident: boolean;
}

export function shareName(left: string[] = [], right: string[] = []): boolean {
  return left.some((name) => right.some((other) => plainName(name) === plainName(other)));
}

function groupOf({ operationId = '' }: Operation): string[] {
  return operationId.includes('/') ? operationId.split('/', 1) : [];
}

function ownNames({ path, operationId }: Operation): string[] {
  return operationId === undefined ? [path] : [path, operationId];
}

/** Undefined unless every webhook declares one header whose name says that it tells the event. */
export function eventNamesOf(document: OpenApiDocument, webhooks: Operation[]): EventNames | undefined {
  const headerOf = ({ parameters }: Operation, name: string) =>
    parameters.find(({ value }) => value.in === 'header' && String(value.name).toLowerCase() === name);
  const header = webhooks[0]?.parameters
    .map(({ value }) => String(value.name).toLowerCase())
    .find((name) => EVENT_HEADER.test(name) && webhooks.every((webhook) => headerOf(webhook, name)));
  if (header === undefined || webhooks.length < 2) return undefined;

  const examples = webhooks.map((webhook) => {
    const parameter = headerOf(webhook, header);
    const schema = parameter && schemaOf(parameter).value;
    const all = [
      ...examplesOf(document, parameter).values(),
      member(schema, 'example'),
      ...itemsOf(member(schema, 'examples')),
    ];
    return all.filter((example) => typeof example === 'string');
  });
  // An example that most webhooks repeat says nothing about any one of them.
  const isRepeated = (example: string) => examples.filter((own) => own.includes(example)).length * 2 > webhooks.length;
  const repeated = [...new Set(examples.flat())].filter(isRepeated);
  const namesGroups = webhooks.filter((webhook) => shareName(groupOf(webhook), repeated)).length > 1;
  const names = webhooks.map((webhook, index): [Operation, string[]] => {
    const shown = (examples[index] ?? []).filter((example) => !repeated.includes(example));
    const [group, own] = [groupOf(webhook), ownNames(webhook)];
    return [webhook, [...new Set([...shown, ...(namesGroups ? [...group, ...own] : [...own, ...group])])]];
  });
  const isEvident = namesGroups || webhooks.every((webhook, index) => shareName(ownNames(webhook), examples[index]));
  return { header, names: new Map(names), isEvident };
}
