// The types of an operation's arguments and answers, for its caller and for its handler.

import { sendingOf, type Usage } from '../../openapi/slices/usage.js';
import { type Coverage, coverageOf } from '../../openapi/statuses.js';
import type { Described } from '../../openapi/wire/description.js';
import { promisesData, withAnySuccess } from '../../runtime/client/tolerant-call.js';
import { type Content, GROUPS, hasNoBody, idempotencyHeaderOf, type Parameter } from '../../runtime/wire/operation.js';
import { framingOf } from '../../runtime/wire/read-messages.js';
import { isSuccessKey } from '../../runtime/wire/statuses.js';
import type { FieldTree } from '../../schema/field-paths.js';
import { ANYTHING, NOTHING, type Schema } from '../../schema/normal-form.js';
import { sentAt, sentPartOf } from '../../schema/sent-part.js';
import { docComment, indented, literal, typeKey } from './text.js';
import { proseOf, type TypePrinter } from './types.js';

type Description = Described['description'];
type Side = 'writer' | 'reader';

export function objectType(members: string[]): string {
  return members.length === 0 ? 'Record<string, never>' : `{\n${indented(members.join('\n'))}\n}`;
}

function unionType(members: string[]): string {
  const distinct = [...new Set(members)];
  return distinct.length > 1
    ? `\n${indented(distinct.map((member) => `| ${member}`).join('\n'))}`
    : ` ${distinct[0] ?? 'never'}`;
}

export function bodyType(types: TypePrinter, { kind, validate }: Content<Schema>, side: Side): string {
  if (kind === 'stream') return 'ReadableStream<Uint8Array>';
  if (kind === 'binary') return side === 'reader' ? 'Blob' : 'Blob | Uint8Array | ReadableStream<Uint8Array> | string';
  if (validate) return types.typeOf(validate, kind === 'multipart');
  return kind === 'text' ? 'string' : kind === 'json' ? 'unknown' : 'Record<string, unknown>';
}

/** One message of a stream. */
export function messageType(types: TypePrinter, { mediaType, messages }: Content<Schema>): string {
  if (messages?.validate) return types.typeOf(messages.validate);
  return framingOf(mediaType) === 'events'
    ? '{ event?: string; data: string; id?: string; retry?: number }'
    : 'unknown';
}

/** What a handler may give as a body. For a stream, that is its bytes or its messages. */
export function bodyOrMessagesType(types: TypePrinter, content: Content<Schema>): string {
  const body = bodyType(types, content, 'writer');
  if (!content.messages || content.kind === 'json') return body;
  const message = messageType(types, content);
  return `${body} | globalThis.AsyncIterable<${message}> | readonly (${message})[]`;
}

/** The gate relies on what the slice says is sent, so code that sends more must not compile. */
function limitedTo(sent: FieldTree | undefined, types: TypePrinter, type: string, schema: Schema | undefined): string {
  const limit = sentPartOf(schema ? [schema] : [], sent);
  return limit === ANYTHING ? type : limit === NOTHING ? 'never' : `(${type}) & (${types.typeOf(limit)})`;
}

function parameterType(types: TypePrinter, { name, required, validate }: Parameter<Schema>, sent?: FieldTree): string {
  const type = limitedTo(sent, types, validate ? types.typeOf(validate) : 'string', validate);
  return `${typeKey(name)}${required ? `: ${type}` : `?: ${type} | undefined`};`;
}

/** The media types that a caller can choose among, the default first. None when they all read alike. */
export function acceptChoices({ responses }: Description): string[] {
  const successes = Object.entries(responses).flatMap(([status, { content }]) =>
    isSuccessKey(status) ? [content] : [],
  );
  const choice = successes.find((contents) => contents.some(({ kind }) => kind !== contents[0]?.kind));
  return choice?.map(({ mediaType }) => mediaType) ?? [];
}

function parameterGroups(types: TypePrinter, { operation, description }: Described, side: Side, usage: Usage) {
  const keyHeader = side === 'writer' ? idempotencyHeaderOf(description) : undefined;
  return Object.entries(GROUPS).flatMap(([place, group]) => {
    const parameters = (description.parameters ?? [])
      .filter((parameter) => parameter.in === place)
      .map((parameter) =>
        place === 'header' && parameter.name === keyHeader ? { ...parameter, required: false } : parameter,
      );
    if (parameters.length === 0) return [];
    const members = parameters.map((parameter) => {
      const source = operation.parameters.find(({ value }) => value.in === place && value.name === parameter.name);
      const comment = docComment([proseOf(source?.value), source?.value.deprecated === true && '@deprecated']);
      return comment + parameterType(types, parameter, source && sendingOf(usage, source).sent);
    });
    const required = side === 'reader' || parameters.some((parameter) => parameter.required);
    return {
      required,
      code: `${group}${required ? `: ${objectType(members)}` : `?: ${objectType(members)} | undefined`};`,
    };
  });
}

/** What the caller writes, or what the handler reads. */
export function argumentsType(types: TypePrinter, described: Described, side: Side, usage: Usage = {}) {
  const groups = parameterGroups(types, described, side, usage);
  const { required: needsBody = false, content: contents = [] } = described.description.body ?? {};
  const bodies = contents.map((content, index) => {
    const { mediaType } = content;
    const sent = sentAt(usage.sends, 'body', needsBody);
    const type = limitedTo(sent, types, bodyType(types, content, side), content.validate);
    const body = needsBody ? `body: ${type};` : `body?: ${type} | undefined;`;
    const isRange = mediaType.includes('*') && side === 'writer';
    if (contents.length === 1 && !isRange) return [body];
    const isOptional = side === 'writer' ? index === 0 : !needsBody;
    return [body, `contentType${isOptional ? '?' : ''}: ${isRange ? 'string' : literal(mediaType)};`];
  });
  const members = groups.map(({ code }) => code);
  const required = needsBody || groups.some((group) => group.required);
  if (bodies.length <= 1)
    return {
      required,
      isEmpty: members.length + bodies.length === 0,
      code: objectType([...members, ...bodies.flat()]),
    };
  const choice = `(${unionType(bodies.map(objectType))}\n)`;
  return { required, isEmpty: false, code: members.length > 0 ? `${objectType(members)} & ${choice}` : choice };
}

function statusType(coverage: Coverage): string {
  if ('status' in coverage) return coverage.key;
  const range = `StatusIn<${coverage.digits.join(' | ')}>`;
  return coverage.except.length > 0 ? `Exclude<${range}, ${coverage.except.join(' | ')}>` : range;
}

/** Each documented answer, and one with no `answer` for the statuses that are not. */
function answersOf({ method, responses }: Description) {
  return coverageOf(Object.keys(responses)).map((coverage) => ({
    key: coverage.key,
    ok: coverage.isSuccess,
    status: statusType(coverage),
    answer: responses[coverage.key],
    isEmpty: hasNoBody(method, Number(coverage.key)),
  }));
}

export function resultType(
  types: TypePrinter,
  description: Description,
  isTolerant: boolean,
  typeOfBody = (content: Content<Schema>) => bodyType(types, content, 'reader'),
): string {
  const choices = acceptChoices(description);
  const answers = answersOf(isTolerant ? withAnySuccess(description) : description);
  const members = answers.map(({ key, ok, status, answer, isEmpty }) => {
    if (ok && !description.responses[key] && promisesData(description))
      return { code: `$UndocumentedSuccess<${status}>`, ok };
    const contents = answer?.content ?? [];
    const readAs = (kind: string) =>
      [...new Set(contents.filter((content) => content.kind === kind).map(typeOfBody))].join(' | ');
    const [preferred] = contents;
    const others = contents.filter(
      ({ kind, mediaType }) => ok && kind !== preferred?.kind && choices.includes(mediaType),
    );
    const branches = others.map(({ kind, mediaType }) => `$Accept extends ${literal(mediaType)} ? ${readAs(kind)} : `);
    const data = isEmpty ? 'undefined' : preferred ? branches.join('') + readAs(preferred.kind) : 'unknown';
    return { code: `${ok ? 'ApiSuccess' : 'ApiFailure'}<${status}, ${data}>`, ok };
  });
  return unionType(members.sort((left, right) => Number(right.ok) - Number(left.ok)).map(({ code }) => code));
}

/** What a handler may answer with: the documented statuses, and no others. */
export function replyType(
  types: TypePrinter,
  description: Description,
  typeOfBody = (content: Content<Schema>) => bodyType(types, content, 'writer'),
): string {
  const members = answersOf(description).flatMap(({ status, answer, isEmpty }) => {
    if (!answer) return [];
    const declared = answer.headers ?? [];
    const fields = objectType([...declared.map((header) => parameterType(types, header)), '[name: string]: unknown;']);
    const headers = `headers${declared.some(({ required }) => required) ? '' : '?'}: ${fields.replace(/\n\s*/g, declared.length > 0 ? '$&' : ' ')};`;
    const bodies = (isEmpty ? [] : answer.content).map((content, index) => [
      `body: ${typeOfBody(content)};`,
      `contentType${index === 0 ? '?' : ''}: ${content.mediaType.includes('*') ? 'string' : literal(content.mediaType)};`,
    ]);
    return (bodies.length > 0 ? bodies : [['body?: undefined;']]).map((body) =>
      objectType([`status: ${status};`, ...body, headers]),
    );
  });
  return unionType(members);
}
