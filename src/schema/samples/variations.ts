// Values that differ from a valid one in a single place: at each limit of the schema, and just past it.

import { childPointer } from '../../json/pointer.js';
import { isObject, type Json, member } from '../../json/value.js';
import { applicableSchemas, conjunctsOf } from '../composition.js';
import { itemSchema, propertySchemas, Schema } from '../normal-form.js';
import { sizeRange } from '../solver/answer.js';
import { formatFacts } from '../solver/format-facts.js';
import { kindOf } from '../types.js';
import { accepts } from '../validation/accepts.js';
import { choicesIn } from './choices.js';
import type { Random } from './random.js';
import { isExact, type Sampler } from './sampler.js';
import { numberRange, numberStep, tidyNumber } from './scalars.js';

/** It may be valid or not: the caller judges it. */
export interface Variation {
  /** A JSON Pointer to the place. */
  path: string;
  /** What happened there, such as "is left out". */
  change: string;
  value: Json;
}

type Edit = [change: string, value: Json | undefined];
type Guess = (...schemas: Schema[]) => Json | undefined;

/** One place in a value. `put` gives the whole value with something else there. */
interface Place {
  schemas: Schema[];
  value: Json;
  path: string;
  put(value: Json): Json;
}

const MAX_SIZE = { Length: 4096, Items: 200 };
const MAX_LISTED = 12;
const MAX_LEVELS = 5;

function sizesAround(atoms: Schema[], of: keyof typeof MAX_SIZE): number[] {
  const [least, greatest] = sizeRange({ atoms, facts: [] }, of);
  return [...new Set([least, greatest, least - 1, greatest + 1])].filter((size) => size >= 0 && size <= MAX_SIZE[of]);
}

function numberEdits(atoms: Schema[], value: number): Edit[] {
  const step = numberStep(atoms);
  const near = numberRange(atoms).flatMap((bound) => [bound, bound - step, bound + step]);
  // Past 2^53 a server cannot tell a number from its neighbour.
  const numbers = [...near, 0, value + step / 2].filter((number) => Math.abs(number) <= Number.MAX_SAFE_INTEGER);
  return [...new Set(numbers.map(tidyNumber))].map((number) => [`is ${number}`, number]);
}

function stringEdits(atoms: Schema[], value: string, guess: Guess): Edit[] {
  const edits = sizesAround(atoms, 'Length').map((length): Edit => {
    const valid = guess(...atoms, new Schema({ type: ['string'], minLength: length, maxLength: length }));
    return [`has ${length} characters`, valid ?? value.slice(0, length).padEnd(length, 'x')];
  });
  const spellings = atoms.flatMap(({ keywords }) => formatFacts(keywords.format ?? '')?.examples ?? []);
  edits.push(...spellings.map((text): Edit => [`is ${text}`, text]));
  const hasForm = atoms.some(({ keywords }) => keywords.pattern ?? keywords.format);
  return hasForm ? [...edits, ['is not of its form', `!${value.slice(1, -1)} !`]] : edits;
}

function editsAt({ schemas, value }: Place, atoms: Schema[], guess: Guess): Edit[] {
  const kind = kindOf(value);
  const anywhere: Edit[] = [
    ['is of another type', kind === 'string' ? 12345 : 'wrong-type'],
    ['is null', null],
  ];
  const listed = atoms.find(({ keywords }) => keywords.enum)?.keywords.enum;
  if (listed) {
    const each = listed.slice(0, MAX_LISTED).filter(isExact);
    const unlisted: Edit = ['is not a listed value', kind === 'number' ? 987_654 : 'not-listed'];
    return [...each.map((item): Edit => [`is ${JSON.stringify(item)}`, item]), unlisted, ...anywhere];
  }
  if (typeof value === 'number') return [...numberEdits(atoms, value), ...anywhere];
  if (typeof value === 'string') return [...stringEdits(atoms, value, guess), ...anywhere];
  if (typeof value === 'boolean') return [[`is ${!value}`, !value], ...anywhere];
  if (Array.isArray(value)) {
    const sized = sizesAround(atoms, 'Items').map((length): Edit => {
      const valid = guess(...schemas, new Schema({ type: ['array'], minItems: length, maxItems: length }));
      return [`has ${length} items`, valid ?? Array.from({ length }, (_, index) => value[index] ?? value[0] ?? null)];
    });
    const isSet = value.length > 0 && atoms.some(({ keywords }) => keywords.uniqueItems);
    return [...sized, ['repeats an item', isSet ? [...value, ...value.slice(0, 1)] : undefined], ...anywhere];
  }
  const isClosed = isObject(value) && atoms.some(({ keywords }) => keywords.additionalProperties);
  return [['has an unlisted member', isClosed ? { ...value, unlistedMember: true } : undefined], ...anywhere];
}

function placesBelow({ value, path, put }: Place, atoms: Schema[], guess: Guess): Place[] {
  const below = (key: string | number, schemas: Schema[], given: Json | undefined, set: Place['put']): Place[] => {
    const inner = given ?? guess(...schemas);
    if (inner === undefined) return [];
    return [{ schemas, value: inner, path: childPointer(path, key), put: (item) => put(set(item)) }];
  };
  if (Array.isArray(value)) {
    const schemas = atoms.flatMap((atom) => itemSchema(atom, 0) ?? []);
    return below(0, schemas, value[0], (item) => [item, ...value.slice(1)]);
  }
  if (!isObject(value)) return [];
  const withheld = atoms.flatMap(({ keywords }) => keywords.withheld ?? []);
  const names = new Set(atoms.flatMap(({ keywords }) => [...(keywords.properties?.keys() ?? [])]));
  return [...names].flatMap((name) => {
    const schemas = atoms.flatMap((atom) => propertySchemas(atom, name));
    if (withheld.includes(name)) return [];
    return below(name, schemas, member(value, name), (item) => ({ ...value, [name]: item }));
  });
}

/** The outer places come first, so that a caller who takes only some has seen every member of the top level. */
export function* variationsOf(sampler: Sampler, schema: Schema, start: Json, random: Random): Generator<Variation> {
  const guess: Guess = (...schemas) => sampler.guess(schemas, 'example', random);
  const places: Place[] = [{ schemas: [schema], value: start, path: '', put: (value) => value }];
  for (const place of places) {
    const { schemas, value, path, put } = place;
    const own = conjunctsOf(schemas);
    const atoms = [...new Set([...own, ...conjunctsOf(applicableSchemas(own).filter((each) => accepts(each, value)))])];
    for (const [change, edited] of editsAt(place, atoms, guess)) {
      if (edited !== undefined) yield { path, change, value: put(edited) };
    }
    const members = isObject(value) ? Object.entries(value) : [];
    for (const [index, [name]] of members.entries()) {
      const rest = Object.fromEntries(members.toSpliced(index, 1));
      yield { path: childPointer(path, name), change: 'is left out', value: put(rest) };
    }
    // A place that was made for one alternative holds that alternative among its own parts.
    const unions = own.flatMap(choicesIn);
    const open = unions.filter((alternatives) => !alternatives.some((each) => own.includes(each)));
    for (const [index, alternative] of open.flat().slice(0, MAX_LISTED).entries()) {
      const other = accepts(alternative, value) ? undefined : guess(...schemas, alternative);
      if (other === undefined) continue;
      yield { path, change: `is alternative ${index + 1}`, value: put(other) };
      places.push({ schemas: [...schemas, alternative], value: other, path, put });
    }
    if (path.split('/').length <= MAX_LEVELS) places.push(...placesBelow(place, atoms, guess));
  }
}
