// Tells an author where a schema is not read as it is written, or accepts no value, and how to write it plainly.

import { childPointer } from '../../json/pointer.js';
import { type JsonObject, member, type OpenApiDocument } from '../../json/value.js';
import { briefly } from '../../support/text.js';
import { acceptsNothing, applicableSchemas, conjunctsOf } from '../composition.js';
import { deadValuesOf } from '../dead-values.js';
import { ANYTHING, type Schema } from '../normal-form.js';
import { Solver } from '../solver/solver.js';
import type { Departure } from './departures.js';
import { walkStructure } from './document-structure.js';
import { typesImplied } from './idioms.js';
import { SchemaReader } from './reader.js';
import { unreadKeywords } from './unread-keywords.js';

export interface SchemaNote {
  kind: Departure['kind'] | 'unread' | 'dead-value' | 'empty';
  pointer: string;
  message: string;
}

function describe({ kind, detail }: Departure, is30: boolean): string {
  const nullSchema = is30 ? 'nullable: true beside an allOf that holds the schema' : 'an alternative with type: "null"';
  switch (kind) {
    case 'mistyped':
      return `a mistyped keyword is read as ${detail}. Write it so.`;
    case 'implied-type':
      return `it names no type, and is read as an ${detail}. Add type: ${detail}.`;
    case 'contradicted-type':
      return 'type: object contradicts what stands beside it, and is ignored. Take it out.';
    case 'listed-items':
      return 'the enum of an array is read as that of its items. Move it into items.';
    case 'bare-null':
      return `the alternative {nullable: true} is read as null, though it allows any value. Write ${nullSchema}.`;
    case 'ignored-nullable':
      return `by the letter this does not allow null, but it is read as allowing it. Write ${nullSchema}.`;
    case 'closed-object':
      return `additionalProperties refuses ${JSON.stringify(detail)}, which this schema requires or one that applies with it lists, so that name is read as allowed. Leave the object open, or list all its properties in one place${is30 ? '' : ', or use unevaluatedProperties: false'}.`;
    case 'catch-all':
      return 'one alternative of the oneOf takes all the values of another, so by the letter those are refused. It is read as anyOf. Write anyOf.';
    case 'inheritance':
      return 'the discriminator is read as choosing among the schemas that extend this one, so other tags are refused. To say so to every tool, list them in a oneOf.';
  }
}

const SIZES = ['imum', 'Length', 'Items', 'Properties'];

/** Searching for a value takes time, and only keywords that can contradict each other can leave none. */
function mayContradict(source: JsonObject): boolean {
  const isComposed = (source.allOf ?? source.oneOf ?? source.not) !== undefined;
  const isLimited =
    source.type !== undefined && (source.enum ?? source.const ?? source.anyOf ?? source.$ref) !== undefined;
  return isComposed || isLimited || SIZES.some((size) => Number(source[`min${size}`]) > Number(source[`max${size}`]));
}

/** The schemas that accept no value, less those that only hold or require such a schema. */
function emptyAmong(schemas: Schema[]): Schema[] {
  const solver = new Solver();
  const isEmpty = (schema: Schema) => solver.find({ yes: [schema], no: [] }).is === 'none';
  const hasEmptyPart = (schema: Schema) => {
    const atoms = conjunctsOf([schema]);
    const required = atoms.flatMap(({ keywords }) => keywords.required ?? []);
    const members = required.flatMap((name) => atoms.flatMap(({ keywords }) => keywords.properties?.get(name) ?? []));
    const parts = applicableSchemas([schema]).filter(({ pointer, source }) => pointer !== schema.pointer && source);
    return [...parts, ...members].some(isEmpty);
  };
  return schemas.filter(
    (schema) =>
      !acceptsNothing(schema) && schema.keywords.enum?.length !== 0 && isEmpty(schema) && !hasEmptyPart(schema),
  );
}

/** Each kind of note at most once for each schema, in the order of the document. */
export function notesOn(document: OpenApiDocument): SchemaNote[] {
  const notes = new Map<string, SchemaNote>();
  const add = (note: SchemaNote, detail = '') => {
    const key = `${note.kind} ${detail} ${note.pointer}`;
    if (!notes.has(key)) notes.set(key, note);
  };
  const reader: SchemaReader = new SchemaReader(document, 'response', {
    onDeparture: (pointer, departure) =>
      add(
        { kind: departure.kind, pointer, message: describe(departure, reader.is30) },
        departure.kind === 'mistyped' ? departure.detail : '',
      ),
  });
  const suspects = new Set<Schema>();
  const parts = new Set<unknown>();
  const typed = new Set<string>();
  walkStructure(document, 'document', (value, kind, path) => {
    if (kind !== 'schema') return;
    const pointer = childPointer('', ...path);
    for (const { keyword, because, remedy } of unreadKeywords(reader.sources, value)) {
      add({ kind: 'unread', pointer, message: `${keyword} has no effect, because ${because}. ${remedy}` }, keyword);
    }
    // A part means what it does in its holder, which was read before it.
    if (parts.has(value)) return;
    const schema = reader.read({ value, pointer });
    const applicable = applicableSchemas([schema]);
    const inline = applicable.filter((part) => part.pointer.startsWith(`${pointer}/`));
    for (const { source } of inline) parts.add(source);
    // One type for all that applies to a value is plain enough.
    const isTyped = conjunctsOf([schema]).some(({ source }) => member(source, 'type') !== undefined);
    for (const part of isTyped ? [schema, ...inline] : inline.filter(() => typesImplied(value).length > 0))
      typed.add(part.pointer);
    const [dead] = deadValuesOf(schema.pointer === pointer ? schema : ANYTHING);
    if (dead !== undefined) {
      add({
        kind: 'dead-value',
        pointer,
        message: `it names the value ${briefly(dead)}, which its other keywords refuse. Allow the value there too, or take it out.`,
      });
    }
    if (mayContradict(value)) suspects.add(schema);
  });
  for (const { pointer } of emptyAmong([...suspects])) {
    add({
      kind: 'empty',
      pointer,
      message: 'it accepts no value, because its keywords contradict each other. Correct one of them.',
    });
  }
  return [...notes.values()].filter(({ kind, pointer }) => kind !== 'implied-type' || !typed.has(pointer));
}
