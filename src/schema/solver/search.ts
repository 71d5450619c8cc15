// Searches one goal, kind by kind. It builds a value from what is settled, and decides only the choices that this
// value does not meet already.

import { partsOf } from '../composition.js';
import { Schema } from '../normal-form.js';
import { KINDS, type Kind, kindOf, typeAdmits } from '../types.js';
import { accepts } from '../validation/accepts.js';
import {
  type Answer,
  type Constraints,
  type Fact,
  factsOf,
  firstFound,
  found,
  type Goal,
  NONE,
  type Oracle,
  unknown,
} from './answer.js';
import { findArray } from './arrays.js';
import { type Choice, choicesOf, choiceToFail, type Option } from './choices.js';
import { withContent } from './content.js';
import { formatFacts, isOpaqueFormat } from './format-facts.js';
import { findNumber } from './numbers.js';
import { findObject } from './objects.js';
import { findString } from './strings.js';

export interface Context extends Oracle {
  /** Whether every value of `met` plainly meets `other` too. */
  implies(met: Schema, other: Schema): boolean;
  isUnsent(atoms: readonly Schema[], name: string): boolean;
}

interface State extends Constraints {
  failed: readonly Schema[];
  choices: readonly Choice[];
}

const BLANK: State = { atoms: [], facts: [], failed: [], choices: [] };

/** The state once an option is taken, or nothing if that plainly contradicts it. */
function assume(context: Context, state: State, option: Option, kind: Kind): State | undefined {
  const [atoms, failed] = [[...state.atoms], new Set(state.failed)];
  const [wanted, unwanted] = [[...(option.yes ?? [])], [...(option.no ?? [])]];
  const open: Choice[] = [];
  for (const schema of wanted) {
    if (atoms.includes(schema)) continue;
    if (!typeAdmits(schema.keywords, kind) || state.failed.some((other) => context.implies(schema, other)))
      return undefined;
    atoms.push(schema);
    wanted.push(...partsOf(schema));
    if (schema.keywords.not) unwanted.push(schema.keywords.not);
    open.push(...choicesOf(schema, kind));
  }
  for (const schema of unwanted) {
    if (!typeAdmits(schema.keywords, kind) || failed.has(schema)) continue;
    if (atoms.some((atom) => context.implies(atom, schema))) return undefined;
    failed.add(schema);
    open.push(choiceToFail(schema, kind));
  }
  const facts: readonly Fact[] = option.fact ? [...state.facts, option.fact] : state.facts;
  return { atoms, facts, failed: [...failed], choices: [...open, ...state.choices] };
}

function findScalar(state: State, kind: 'string' | 'number'): Answer {
  const formats = state.atoms.flatMap(({ keywords }) => keywords.format ?? []);
  const implied = formats.flatMap((format) => [format, ...(formatFacts(format)?.implies ?? [])]);
  const unwanted = factsOf(state, 'not-format').map(({ format }) => format);
  // A format of strings says nothing about a number.
  if (unwanted.some((format) => implied.includes(format) || (kind === 'number' && formatFacts(format)))) return NONE;
  const answer = kind === 'string' ? findString(state) : findNumber(state);
  const opaque = unwanted.find(isOpaqueFormat);
  return opaque === undefined || answer.is === 'none' ? answer : unknown(`Waybill does not know the format ${opaque}`);
}

/** A value for what is settled, whatever the open choices say. */
function candidate(context: Context, state: State, kind: Kind): Answer {
  if (kind === 'object') return findObject(context, state, (name) => context.isUnsent(state.atoms, name));
  if (kind === 'string') return withContent(context, state, findScalar(state, kind));
  return kind === 'array' ? findArray(context, state) : findScalar(state, 'number');
}

const BOOLEANS = [true, false];

function decide(context: Context, goal: Goal, state: State | undefined, kind: Kind): Answer {
  if (!state) return NONE;
  context.tick();
  const listed = state.atoms.find(({ keywords }) => keywords.enum)?.keywords.enum;
  const few = listed ?? (kind === 'null' ? [null] : kind === 'boolean' ? BOOLEANS : undefined);
  if (few) {
    const value = few.find(
      (one) =>
        kindOf(one) === kind &&
        goal.yes.every((schema) => accepts(schema, one)) &&
        !goal.no.some((schema) => accepts(schema, one)),
    );
    return value === undefined ? NONE : found(value);
  }
  const answer = candidate(context, state, kind);
  if (answer.is === 'none') return answer;
  const choice = state.choices.find((one) => answer.is !== 'found' || !one.isMetBy(answer.value));
  if (!choice) return answer;
  const rest = { ...state, choices: state.choices.filter((other) => other !== choice) };
  const attempt = (option: Option) => decide(context, goal, assume(context, rest, option, kind), kind);
  if (answer.is === 'found') return firstFound(choice.options(), attempt);
  // More constraints rarely bring a value into reach, so go on only as long as they might disprove it.
  for (const option of choice.options()) {
    const outcome = attempt(option);
    if (outcome.is !== 'none') return outcome;
  }
  return NONE;
}

/** The kinds that the schemas seem to be about come first. A null, where it is named, keeps a value small. */
function kindsInOrder(schemas: readonly Schema[], prefersNull: boolean): Kind[] {
  const hints: Kind[] = [];
  const reached = new Set(schemas);
  for (const { keywords } of reached) {
    if (prefersNull && keywords.type?.includes('null')) hints.unshift('null');
    if (keywords.properties ?? keywords.required ?? keywords.additionalProperties) hints.push('object');
    if (keywords.items ?? keywords.prefixItems) hints.push('array');
    if (reached.size > 20) continue;
    for (const inner of keywords.allOf ?? keywords.anyOf ?? keywords.oneOf ?? []) reached.add(inner);
  }
  return [...new Set([...hints, ...KINDS])];
}

export function search(context: Context, goal: Goal, prefersNull: boolean): Answer {
  return firstFound(kindsInOrder(goal.yes, prefersNull), (kind) =>
    decide(context, goal, assume(context, BLANK, goal, kind), kind),
  );
}

/** One schema for the values of a goal. */
export function schemaOfGoal({ yes, no }: Goal): Schema {
  return new Schema({ allOf: [...yes, ...no.map((not) => new Schema({ not }))] });
}
