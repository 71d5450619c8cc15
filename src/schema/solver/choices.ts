// Turns what a schema leaves open into choices: among its alternatives, or among the ways to fail it.
import { isObject, type Json, membersOf } from '../../json/value.js';
import { acceptsEverything, partsOf } from '../composition.js';
import { NUMBER_FORMATS } from '../formats.js';
import { ANYTHING, type Keywords, NOTHING, propertySchemas, Schema } from '../normal-form.js';
import { type Kind, kindOf } from '../types.js';
import { accepts } from '../validation/accepts.js';
import type { Fact, Goal } from './answer.js';

export type Option = Partial<Goal> & { fact?: Fact };

/** At least one of the options must hold. */
export interface Choice {
  isMetBy(value: Json): boolean;
  options(): Iterable<Option>;
}

const meets = (keywords: Keywords): Option => ({ yes: [new Schema(keywords)] });

/** The choices that a schema's own keywords leave to a value that meets it. */
export function choicesOf({ keywords }: Schema, kind: Kind): Choice[] {
  const { anyOf, oneOf, if: condition, then = ANYTHING, else: otherwise = ANYTHING } = keywords;
  const choices: Choice[] = [];
  if (anyOf) {
    choices.push({
      isMetBy: (value) => anyOf.some((branch) => accepts(branch, value)),
      options: () => anyOf.map((branch) => ({ yes: [branch] })),
    });
  }
  if (oneOf) {
    choices.push({
      isMetBy: (value) => oneOf.filter((branch) => accepts(branch, value)).length === 1,
      *options() {
        for (const [index, branch] of oneOf.entries()) yield { yes: [branch], no: oneOf.toSpliced(index, 1) };
      },
    });
  }
  if (condition) {
    choices.push({
      isMetBy: (value) => accepts(accepts(condition, value) ? then : otherwise, value),
      options: () => [{ yes: [condition, then] }, { yes: [otherwise], no: [condition] }],
    });
  }
  for (const [name, dependent] of kind === 'object' ? (keywords.dependentSchemas ?? []) : []) {
    choices.push({
      isMetBy: (value) => !isObject(value) || !Object.hasOwn(value, name) || accepts(dependent, value),
      options: () => [{ fact: { is: 'absent', name } }, { yes: [new Schema({ required: [name] }), dependent] }],
    });
  }
  return choices;
}

function* sizeFailures(keywords: Keywords, of: 'Length' | 'Items' | 'Properties'): Generator<Option> {
  const [least, greatest] = [keywords[`min${of}`], keywords[`max${of}`]];
  if (least) yield meets({ [`max${of}`]: least - 1 });
  if (greatest !== undefined) yield meets({ [`min${of}`]: greatest + 1 });
}

function* numberFailures(keywords: Keywords): Generator<Option> {
  if (keywords.type?.includes('integer')) yield { fact: { is: 'not-multiple', of: 1 } };
  if (keywords.maximum !== undefined) yield meets({ exclusiveMinimum: keywords.maximum });
  if (keywords.minimum !== undefined) yield meets({ exclusiveMaximum: keywords.minimum });
  if (keywords.exclusiveMaximum !== undefined) yield meets({ minimum: keywords.exclusiveMaximum });
  if (keywords.exclusiveMinimum !== undefined) yield meets({ maximum: keywords.exclusiveMinimum });
  if (keywords.multipleOf !== undefined) yield { fact: { is: 'not-multiple', of: keywords.multipleOf } };
}

function* arrayFailures(keywords: Keywords): Generator<Option> {
  const { prefixItems = [], items, contains, minContains = 1, maxContains } = keywords;
  for (const [index, fails] of prefixItems.entries()) yield { fact: { is: 'item', index, fails } };
  if (items && !acceptsEverything(items)) yield { fact: { is: 'some-item', from: prefixItems.length, fails: items } };
  if (keywords.uniqueItems) yield { fact: { is: 'duplicate' } };
  if (contains && minContains > 0) yield meets({ contains, minContains: 0, maxContains: minContains - 1 });
  if (contains && maxContains !== undefined) yield meets({ contains, minContains: maxContains + 1 });
  yield* sizeFailures(keywords, 'Items');
}

function* objectFailures(holder: Schema): Generator<Option> {
  const { keywords } = holder;
  for (const name of keywords.required ?? []) yield { fact: { is: 'absent', name } };
  for (const [name, listed] of keywords.properties ?? []) {
    const fails = propertySchemas(holder, name)[0] === NOTHING ? NOTHING : listed;
    if (!acceptsEverything(fails)) yield { fact: { is: 'property', name, fails } };
  }
  for (const [pattern, fails] of keywords.patternProperties ?? []) {
    if (!acceptsEverything(fails)) yield { fact: { is: 'some-property', holder, pattern, fails } };
  }
  const fails = keywords.additionalProperties;
  if (fails && !acceptsEverything(fails)) yield { fact: { is: 'some-property', holder, fails } };
  if (keywords.propertyNames) yield { fact: { is: 'some-name', fails: keywords.propertyNames } };
  for (const [name, dependent] of keywords.dependentSchemas ?? []) {
    yield { ...meets({ required: [name] }), no: [dependent] };
  }
  yield* sizeFailures(keywords, 'Properties');
}

/** A schema for exactly one array or object, in keywords that can be failed one by one. */
function spelledOut(value: Json): Schema {
  const exactly = (item: Json) => new Schema({ enum: [item] });
  if (Array.isArray(value)) {
    return new Schema({ prefixItems: value.map(exactly), minItems: value.length, maxItems: value.length });
  }
  const properties = new Map(membersOf(value).map(([name, item]) => [name, exactly(item)]));
  return new Schema({ properties, required: [...properties.keys()], additionalProperties: NOTHING });
}

/** Every way in which a value of a kind that the schema's `type` admits can fail it. */
function* failuresOf(schema: Schema, kind: Kind): Generator<Option> {
  const { keywords } = schema;
  const { anyOf, oneOf, format } = keywords;
  if (keywords.enum) {
    const values = keywords.enum.filter((value) => kindOf(value) === kind);
    yield kind === 'array' || kind === 'object' ? { no: values.map(spelledOut) } : { fact: { is: 'not-in', values } };
  }
  if (kind === 'number') yield* numberFailures(keywords);
  if (kind === 'array') yield* arrayFailures(keywords);
  if (kind === 'object') yield* objectFailures(schema);
  if (kind === 'string') {
    if (keywords.pattern !== undefined) yield { fact: { is: 'not-pattern', pattern: keywords.pattern } };
    if (keywords.contentSchema) yield { fact: { is: 'not-content', holder: schema } };
    yield* sizeFailures(keywords, 'Length');
  }
  if (format !== undefined && !NUMBER_FORMATS.has(format) && (kind === 'string' || kind === 'number')) {
    yield { fact: { is: 'not-format', format } };
  }
  for (const part of partsOf(schema)) yield { no: [part] };
  if (keywords.not) yield { yes: [keywords.not] };
  if (keywords.if && keywords.then) yield { yes: [keywords.if], no: [keywords.then] };
  if (keywords.if && keywords.else) yield { no: [keywords.if, keywords.else] };
  if (anyOf) yield { no: anyOf };
  if (!oneOf) return;
  yield { no: oneOf };
  for (const [index, branch] of oneOf.slice(0, -1).entries()) {
    yield { yes: [branch, new Schema({ anyOf: oneOf.slice(index + 1) })] };
  }
}

export function choiceToFail(schema: Schema, kind: Kind): Choice {
  return { isMetBy: (value) => !accepts(schema, value), options: () => failuresOf(schema, kind) };
}
