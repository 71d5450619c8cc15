// Parameters and response headers, matched by what identifies them on the wire.

import { childPointer } from '../../../json/pointer.js';
import { follow, type Located } from '../../../json/references.js';
import { isObject, type Json, type JsonObject, member, membersOf } from '../../../json/value.js';
import { isForm, isStructured, parseMediaRange } from '../../../openapi/media-types.js';
import { mediaOf } from '../../../openapi/messages.js';
import type { Operation } from '../../../openapi/operations.js';
import { isIgnoredHeader, isMultiSegment } from '../../../openapi/serialization.js';
import { sendingOf } from '../../../openapi/slices/usage.js';
import { conjunctsOf, intersectionOf, unionOf } from '../../../schema/composition.js';
import { withWhole } from '../../../schema/field-paths.js';
import { NOTHING, Schema } from '../../../schema/normal-form.js';
import { NEVER_SENT } from '../../../schema/sent-part.js';
import { possibleKinds } from '../../../schema/types.js';
import type { Place } from '../change.js';
import type { Used } from '../schemas/audience.js';
import { type Both, both, otherSide, type Side } from '../schemas/pair.js';
import { shown } from '../schemas/words.js';
import { compareEncodings } from './encodings.js';
import type { Exchange } from './exchange.js';
import { type Serialized, styleOf, wireChange } from './serialization.js';

interface Field extends Located, Serialized {
  name: string;
  isRequired: boolean;
  isText: boolean;
  /** For a whole query string that is a form: its Media Type Object. */
  form?: Located;
  /** What the consumer sends of it, and whether it has named it. */
  sent?: Used;
  isKnownToBeSent?: boolean;
}

type Fields = Map<string, Field>;

/** Its key in `Fields`: its name does not travel. */
const QUERY_STRING = 'querystring ';

function fieldOf(exchange: Exchange, side: Side, located: Located, name: string, place: string): Field {
  const [media] = mediaOf(exchange.documents[side], located);
  const range = media && parseMediaRange(media.mediaType);
  const schema = exchange.schemaOf(side, media ?? located);
  const form = place === 'querystring' && range && isForm(range) ? media : undefined;
  const isText = !range || !isStructured(range) || form !== undefined;
  const { value, pointer } = located;
  return { value, pointer, name, place, schema, isText, form, isRequired: value.required === true || place === 'path' };
}

function parametersOf(exchange: Exchange, side: Side, operation: Operation): Fields {
  const fields: Fields = new Map();
  const template: string[] = operation.path.match(/(?<=\{)[^{}]*(?=\})/g) ?? [];
  for (const parameter of operation.parameters) {
    const [name, place] = [String(parameter.value.name), String(parameter.value.in)];
    if (place === 'header' && isIgnoredHeader(name)) continue;
    if (place === 'path' && !template.includes(name)) continue;
    const identity = { path: template.indexOf(name), header: name.toLowerCase(), querystring: '' }[place] ?? name;
    const field = fieldOf(exchange, side, parameter, name, place);
    fields.set(
      `${place} ${identity}`,
      side === 'older' ? { ...field, ...sendingOf(exchange.usage, parameter) } : field,
    );
  }
  return fields;
}

/** Of the styles of a path, `matrix` alone sends the name. */
function matrixRename(older: Field, newer: Field): string | undefined {
  const { style, explode } = styleOf(older);
  const isSent = style === 'matrix' && !(explode && possibleKinds(older.schema).join() === 'object');
  return isSent && older.name !== newer.name ? `is now sent as ${shown(newer.name)}` : undefined;
}

/** A client sends the slashes of such a value as they are, so a server that takes one segment no longer finds the route. */
function lostSegments(older: Field, newer: Field): string | undefined {
  return isMultiSegment(older) && !isMultiSegment(newer) ? 'can no longer span several segments' : undefined;
}

function compareFields(
  exchange: Exchange,
  fields: Both<Fields>,
  noun: 'parameter' | 'header',
  place: Partial<Place>,
): void {
  for (const key of new Set([...fields.older.keys(), ...fields.newer.keys()])) {
    const found = both((side) => fields[side].get(key));
    const { older, newer } = found;
    const field = (older ?? newer) as Field;
    const what = `the ${noun === 'header' ? 'header' : `${field.place} parameter`} ${shown(field.name)}`;
    const isMissed = found[exchange.receiver]?.isRequired === true && !found[exchange.sender]?.isRequired;
    if (!older || !newer) {
      // A placeholder is sent whether or not it is described.
      if (field.place === 'path' || older?.sent === NEVER_SENT) continue;
      // A client may read a header that goes. A server ignores a parameter that goes.
      const isRelied = older && (noun === 'header' ? exchange.direction === 'response' : older.isKnownToBeSent);
      const message = `${what} was ${newer ? `added${newer.isRequired ? ', and is required' : ''}` : 'removed'}`;
      exchange.report(
        `${noun}-${newer ? 'added' : 'removed'}`,
        isMissed || isRelied === true,
        message,
        newer ? 'newer' : 'older',
        field.pointer,
      );
      continue;
    }
    if (older.isRequired !== newer.isRequired) {
      const state = newer.isRequired ? 'required' : 'optional';
      exchange.report(`${noun}-became-${state}`, isMissed, `${what} is now ${state}`, 'newer', newer.pointer);
    }
    const isSent = older.sent !== NEVER_SENT;
    if (isSent) exchange.compareDeprecation(what, { older, newer });
    const change =
      isSent && (wireChange({ older, newer }, exchange) ?? matrixRename(older, newer) ?? lostSegments(older, newer));
    if (older.form && newer.form) compareEncodings(exchange, { older: older.form, newer: newer.form });
    if (change) exchange.report('serialization-changed', true, `${what} ${change}`, 'newer', newer.pointer);
    const where = (field.place === 'querystring' ? 'query' : field.place) as Place['in'];
    const site = { operation: exchange.operation, in: where, name: field.name, ...place };
    exchange.schemas.add({ older: older.schema, newer: newer.schema }, site, older.isText && newer.isText, older.sent);
  }
}

function isObjectIn(field: Field, style: string): boolean {
  const own = styleOf(field);
  const isSpread = field.place === 'query' && own.style === style && (own.explode || style === 'deepObject');
  return (
    isSpread &&
    !field.value.content &&
    possibleKinds(field.schema)
      .filter((kind) => kind !== 'null')
      .join() === 'object'
  );
}

function objectOf(
  exchange: Exchange,
  side: Side,
  fields: [name: string, Field][],
  parts: Schema[],
  pointer: string,
): Schema {
  const required = fields.filter(([, field]) => field.isRequired).map(([name]) => name);
  const properties = new Map(fields.map(([name, field]) => [name, field.schema]));
  const keywords = {
    ...(properties.size > 0 && { properties }),
    ...(required.length > 0 && { required }),
    ...intersectionOf(parts),
  };
  return new Schema({ type: ['object'], ...keywords }, exchange.schemas.readers[side], pointer);
}

/** For an object that is made of parameters: it may hold anything, and is known to hold those that the consumer names. */
function namedIn(members: [name: string, Field][], objects: Field[]): Used {
  const names = [
    ...members.filter(([, field]) => field.isKnownToBeSent).map(([name]) => name),
    ...objects.flatMap(({ sent }) => [...(sent?.children.keys() ?? [])].filter((step) => typeof step === 'string')),
  ];
  return withWhole({ isWhole: true, children: new Map() }, names);
}

/** `filter[state]` beside `filter[city]` is the same as one deepObject `filter`. */
function gatherDeepObjects(exchange: Exchange, fields: Both<Fields>): void {
  for (const side of ['older', 'newer'] as const) {
    for (const [key, deep] of fields[otherSide(side)]) {
      if (fields[side].has(key) || !isObjectIn(deep, 'deepObject')) continue;
      const loose = [...fields[side]].filter(
        ([own]) => own.startsWith(`${key}[`) && /^[^[\]]+\]$/.test(own.slice(key.length + 1)),
      );
      const pointer = loose[0]?.[1].pointer;
      if (pointer === undefined) continue;
      for (const [own] of loose) fields[side].delete(own);
      const members = loose.map(([own, field]): [string, Field] => [own.slice(key.length + 1, -1), field]);
      const isRequired = loose.some(([, field]) => field.isRequired);
      const schema = objectOf(exchange, side, members, [], pointer);
      fields[side].set(key, { ...deep, pointer, isRequired, schema, sent: namedIn(members, []) });
    }
  }
}

/** Where one version has a whole query string and the other has parameters, a form is like an exploded object. */
function spreadQueryString(exchange: Exchange, fields: Both<Fields>): void {
  for (const side of ['older', 'newer'] as const) {
    const whole = fields[side].get(QUERY_STRING);
    if (!whole || ![...fields[otherSide(side)].values()].some(({ place }) => place === 'query')) continue;
    if (whole.form) {
      fields[side].set(QUERY_STRING, { ...whole, place: 'query', value: {} });
      continue;
    }
    const message = `the query string is ${side === 'older' ? 'now' : 'no longer'} a list of parameters`;
    exchange.report('serialization-changed', true, message, side, whole.pointer);
  }
}

function encodingIn(objects: Field[], name: string): JsonObject {
  return objects.map(({ form }) => member(form?.value.encoding, name)).find(isObject) ?? {};
}

/** An exploded object puts its properties in the query string, and not its own name. */
function compareExplodedObjects(exchange: Exchange, fields: Both<Fields>): void {
  const unpaired = both((side) =>
    [...fields[side]].filter(([key, field]) => field.place === 'query' && !fields[otherSide(side)].has(key)),
  );
  const objects = both((side) => unpaired[side].map(([, field]) => field).filter((field) => isObjectIn(field, 'form')));
  if (objects.older.length + objects.newer.length === 0 || unpaired.older.length === 0 || unpaired.newer.length === 0)
    return;
  const namesOf = ({ schema }: Field) =>
    conjunctsOf([schema]).flatMap(({ keywords }) => [...(keywords.properties?.keys() ?? [])]);
  const schemas = both((side) => {
    const parts = objects[side].map((field) => {
      if (field.isRequired || !conjunctsOf([field.schema]).some(({ keywords }) => keywords.required))
        return field.schema;
      const absent = field.schema.derive({ properties: new Map(namesOf(field).map((name) => [name, NOTHING])) });
      return field.schema.derive(unionOf([field.schema, absent]));
    });
    const loose = unpaired[side].map(([, field]) => field).filter((field) => !objects[side].includes(field));
    for (const [key] of unpaired[side]) fields[side].delete(key);
    // Inside an exploded object, a list is written as in a parameter of the default style, or by its encoding.
    const spreadNames = objects[otherSide(side)].flatMap(namesOf);
    for (const field of loose.filter(({ name }) => spreadNames.includes(name))) {
      const change = wireChange(
        both((one) => (one === side ? field : { ...field, value: encodingIn(objects[one], field.name) })),
        exchange,
      );
      if (change)
        exchange.report(
          'serialization-changed',
          true,
          `the query parameter ${shown(field.name)} ${change}`,
          side,
          field.pointer,
        );
    }
    return objectOf(
      exchange,
      side,
      loose.map((field) => [field.name, field]),
      parts,
      unpaired[side][0]?.[1].pointer ?? '',
    );
  });
  const loose = unpaired.older.map(([, field]): [string, Field] => [field.name, field]);
  exchange.schemas.add(schemas, { operation: exchange.operation, in: 'query' }, true, namedIn(loose, objects.older));
}

/** `valuesLeft` limits some of the old version's placeholders to the values that still reach this operation. */
export function compareParameters(
  exchange: Exchange,
  operations: Both<Operation>,
  valuesLeft?: Map<string, readonly Json[]>,
): void {
  const written = both((side) => operations[side].parameters.map(({ value }) => value));
  if (operations.older.path === operations.newer.path && exchange.isUnchanged(written.older, written.newer)) return;
  const fields = both((side) => parametersOf(exchange, side, operations[side]));
  for (const field of fields.older.values()) {
    const values = field.place === 'path' ? valuesLeft?.get(field.name) : undefined;
    if (values) field.schema = field.schema.derive({ ...intersectionOf([field.schema]), enum: values });
  }
  spreadQueryString(exchange, fields);
  gatherDeepObjects(exchange, fields);
  compareExplodedObjects(exchange, fields);
  compareFields(exchange, fields, 'parameter', {});
}

/** The `headers` of a response, or of a part of a multipart body. */
export function compareHeaders(
  exchange: Exchange,
  holders: Both<Located<Json | undefined>>,
  place: Partial<Place>,
): void {
  if (exchange.isUnchanged(holders.older.value, holders.newer.value)) return;
  const fields = both((side) => {
    const headers: Fields = new Map();
    for (const [name, value] of membersOf(holders[side].value)) {
      const header = follow(exchange.documents[side], value, childPointer(holders[side].pointer, name));
      if (header && name.toLowerCase() !== 'content-type')
        headers.set(name.toLowerCase(), fieldOf(exchange, side, header, name, 'header'));
    }
    return headers;
  });
  compareFields(exchange, fields, 'header', place);
}
