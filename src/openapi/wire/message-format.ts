// How the messages of a stream are read. For server-sent events, a contract describes `data` as the text on the wire,
// and programs want the JSON in it. So the schema is rewritten for the event with its data parsed.
// https://spec.openapis.org/oas/v3.2.0#special-considerations-for-server-sent-events

import { childPointer } from '../../json/pointer.js';
import { member, textOf } from '../../json/value.js';
import type { MessageFormat } from '../../runtime/wire/operation.js';
import { framingOf } from '../../runtime/wire/read-messages.js';
import { conjunctsOf, possibleSchemas, unionsOf, withoutComposition } from '../../schema/composition.js';
import { Schema } from '../../schema/normal-form.js';
import { SchemaReader } from '../../schema/reading/reader.js';
import { kindsMeant } from '../../schema/types.js';
import { type Media, schemaOf } from '../messages.js';
import { allOfThese, anyOfThese, itemSchemaOf, roleOf } from '../sequences.js';
import { isJsonType } from './content.js';

const TEXT = new Schema({ type: ['string'] });
const FIELDS = new Map([
  ['event', TEXT],
  ['data', TEXT],
  ['id', TEXT],
  ['retry', new Schema({ type: ['integer'], minimum: 0 })],
]);

/** Each way to choose among the unions of these schemas, as all that then holds. */
function choicesIn(schemas: Schema[], settled: (readonly Schema[])[] = []): Schema[][] {
  const atoms = conjunctsOf(schemas);
  const open = atoms.flatMap(({ keywords }) => unionsOf(keywords)).find((each) => !settled.includes(each.alternatives));
  if (!open) return [atoms];
  return open.alternatives.flatMap((one) => choicesIn([...atoms, one], [...settled, open.alternatives]));
}

/** Whether a schema describes a whole event. Many describe only the JSON in its `data`. */
export function describesEvent(item: Schema, media: Media): boolean {
  const parts = possibleSchemas([item]);
  const required = parts.flatMap(({ keywords }) => keywords.required ?? []);
  const names = [...required, ...parts.flatMap(({ keywords }) => [...(keywords.properties?.keys() ?? [])])];
  const areFields = (all: string[]) => all.every((name) => FIELDS.has(name));
  if (media.value.itemSchema === undefined) return names.includes('data') && areFields(names);
  if (kindsMeant([item]).some((kind) => kind !== 'object')) return false;
  return areFields(names.includes('data') ? required : names);
}

function holdsJson({ source }: Schema): boolean {
  const mediaType = textOf(member(source, 'contentMediaType'));
  const isJson = mediaType === undefined ? member(source, 'contentSchema') !== undefined : isJsonType(mediaType);
  return isJson && member(source, 'contentEncoding') === undefined;
}

/** The schema of `data` once it is parsed. Undefined where it stays text. */
function parsedData(reader: SchemaReader, schemas: Schema[]): Schema | undefined {
  if (!possibleSchemas(schemas).some(holdsJson)) {
    // Text is no object or number, so a schema of those speaks of the JSON.
    const structured = schemas.filter((schema) => kindsMeant([schema]).some((kind) => !/string|null/.test(kind)));
    return structured.length > 0 ? allOfThese(structured) : undefined;
  }
  const contentOf = ({ source, pointer }: Schema) =>
    reader.read({ value: member(source, 'contentSchema'), pointer: childPointer(pointer, 'contentSchema') });
  const choices = choicesIn(schemas).map((atoms) =>
    allOfThese(atoms.some(holdsJson) ? atoms.filter(holdsJson).map(contentOf) : atoms.map(withoutComposition)),
  );
  return anyOfThese(choices);
}

interface EventKind {
  schema: Schema;
  isJson: boolean;
  /** The values of `event` that it is for. Undefined for any. */
  names: string[] | undefined;
}

function eventKind(schemasOf: (field: string) => Schema[], required: string[], data: Schema | undefined): EventKind {
  const listed = possibleSchemas(schemasOf('event')).flatMap(({ keywords }) => keywords.enum ?? []);
  const names = listed.length > 0 ? listed.map(String) : undefined;
  const properties = new Map(
    Array.from(FIELDS, ([field, plain]) => {
      const given = schemasOf(field);
      const schema = allOfThese(kindsMeant(given).length > 0 ? given : [...given, plain]);
      return [field, (field === 'data' && data) || schema];
    }),
  );
  // An event that is sent without a type is a `message`.
  const needs = (field: string) => required.includes(field) && !(field === 'event' && names?.includes('message'));
  const present = [...FIELDS.keys()].filter((field) => field === 'data' || needs(field));
  return { schema: new Schema({ type: ['object'], properties, required: present }), isJson: data !== undefined, names };
}

function eventKinds(reader: SchemaReader, item: Schema): EventKind[] {
  return choicesIn([item]).map((atoms) => {
    const schemasOf = (field: string) => atoms.flatMap(({ keywords }) => keywords.properties?.get(field) ?? []);
    const required = atoms.flatMap(({ keywords }) => keywords.required ?? []);
    return eventKind(schemasOf, required, parsedData(reader, schemasOf('data')));
  });
}

function formatOfEvents(kinds: EventKind[]): MessageFormat<Schema> {
  const unnamed = kinds.filter(({ names }) => !names);
  const json = unnamed.length > 0 ? unnamed.some(({ isJson }) => isJson) : kinds.every(({ isJson }) => isJson);
  const isJsonIn = (name: string) => kinds.some(({ names, isJson }) => isJson && names?.includes(name));
  const except = [...new Set(kinds.flatMap(({ names }) => names ?? []))].filter((name) => isJsonIn(name) !== json);
  const validate = anyOfThese(kinds.map(({ schema }) => schema));
  return { json: json || undefined, except: except.length > 0 ? except : undefined, validate };
}

/**
 * Undefined for a media type that is not sequential. `published` is the same entry before a slice cut its fields: what
 * is left of a schema may no longer show what it speaks of.
 */
export function messageFormatOf(
  reader: SchemaReader,
  media: Media,
  published = { document: reader.document, media },
): MessageFormat<Schema> | undefined {
  const framing = framingOf(media.mediaType);
  if (!framing) return undefined;
  const uncut =
    published.document === reader.document ? reader : new SchemaReader(published.document, reader.direction);
  const role = roleOf(published.media, uncut.read(published.media.schema));
  const [item, whole] = [itemSchemaOf(reader, media, role), itemSchemaOf(uncut, published.media, role)];
  if (!item || !whole) return {};
  const { pointer: schema } = schemaOf(published.media, media.value.itemSchema === undefined ? 'schema' : 'itemSchema');
  if (framing !== 'events') return { schema, validate: item };
  if (describesEvent(whole, media)) return { schema, ...formatOfEvents(eventKinds(reader, item)) };
  const data = parsedData(reader, [item]) ?? (parsedData(uncut, [whole]) && item);
  return { schema, ...formatOfEvents([eventKind((field) => (field === 'data' ? [item] : []), [], data)]) };
}
