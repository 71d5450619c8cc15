// Seeded values for a schema. It guesses, checks the guess, and asks the solver where guesses miss.

import { itemsOf, type Json, type JsonObject, member, setMember } from '../../json/value.js';
import type { ValidationIssue } from '../../runtime/validation/validation.js';
import { conjunctsOf } from '../composition.js';
import { commonValues } from '../listed-values.js';
import { describedProperties, itemSchema, propertySchemas, Schema } from '../normal-form.js';
import { type Answer, found, OutOfBudget, sizeRange, unknown } from '../solver/answer.js';
import { Solver } from '../solver/solver.js';
import { tagsIn } from '../tags.js';
import { type Kind, kindsOf, typesMeant } from '../types.js';
import { accepts } from '../validation/accepts.js';
import { innermostFault } from '../validation/innermost-fault.js';
import { issueOf } from '../validation/issues.js';
import { SingleValueValidator } from '../validation/single-value-validator.js';
import { lettersOf, validUnderStrictReading } from '../validation/strict-reading.js';
import { choicesIn } from './choices.js';
import { Random } from './random.js';
import { guessNumber, guessString } from './scalars.js';

/**
 * `example` takes the document's examples and fills the rest with readable values. `random` also leaves members out,
 * and tries nulls and awkward text. `smallest` has only what is required.
 */
export type SampleStyle = 'example' | 'random' | 'smallest';

interface Drawing {
  style: SampleStyle;
  random: Random;
  /** How many more values may be guessed. It bounds the time and the size of a sample. */
  budget: number;
}

const BUDGET = 3000;
const TRIES = 4;
const OPTIONAL_DEPTH = 4;
const MAX_DEPTH = 12;
const NOT_NULL = new Schema({ not: new Schema({ type: ['null'] }) });

/** Whether JSON.stringify can write it. An example with a larger integer is passed over, and not rounded. */
export function isExact(value: Json | undefined): boolean {
  return typeof value === 'object' && value !== null ? Object.values(value).every(isExact) : typeof value !== 'bigint';
}

function examplesIn(atoms: readonly Schema[]): Json[] {
  const given = (key: string) => atoms.map(({ source }) => member(source, key));
  const all = [...given('example'), ...given('examples').flatMap(itemsOf), ...given('default')];
  return all.filter((value) => value !== undefined).filter(isExact);
}

/** The kind to try first for a schema that allows several. */
function likeliestKind(atoms: readonly Schema[]): Kind | undefined {
  const meant = atoms.flatMap(({ keywords: { type: _, ...others } }) => typesMeant(others) ?? []);
  const isBounded = atoms.some(({ keywords }) => (keywords.minimum ?? keywords.maximum) !== undefined);
  return (['object', 'array'] as const).find((kind) => meant.includes(kind)) ?? (isBounded ? 'number' : undefined);
}

export class Sampler {
  private readonly solver = new Solver();
  private readonly ajv = new SingleValueValidator({ allErrors: false });

  /** Ajv's complaint about a value. A schema that cannot be checked is a complaint too. */
  issueWith(schema: Schema, value: Json): ValidationIssue | undefined {
    try {
      const whole = this.ajv.errorsOf(schema, value).at(-1);
      if (!whole) return undefined;
      const narrow = innermostFault(schema, value);
      const error = this.ajv.errorsOf(narrow.schema, narrow.value).at(-1);
      return error ? issueOf({ ...error, instancePath: narrow.path + error.instancePath }) : issueOf(whole);
    } catch (error) {
      if (error instanceof RangeError) return { path: '', message: 'cannot be checked: its schema includes itself' };
      throw error;
    }
  }

  /** A value that Ajv finds valid under all of the schemas. `examples` are tried first. */
  sample(schemas: readonly Schema[], style: SampleStyle, random = new Random(), examples: Json[] = []): Answer {
    const isValid = (value: Json) => schemas.every((schema) => !this.issueWith(schema, value));
    const example = examples.filter(isExact).find((value) => isValid(value) && validUnderStrictReading(schemas, value));
    if (example !== undefined) return found(structuredClone(example));
    for (const attempt of new Set<SampleStyle>([style, 'smallest'])) {
      const value = this.guess(schemas, attempt, random);
      // Drawn values share parts with the document and with each other.
      if (value !== undefined && isValid(value)) return found(JSON.parse(JSON.stringify(value)));
    }
    const answer = this.solver.find({ yes: schemas, no: [] });
    return answer.is === 'found' ? unknown('no value that was tried passes the validator') : answer;
  }

  /** Like `sample` but quicker, since Ajv has not confirmed it. */
  guess(schemas: readonly Schema[], style: SampleStyle, random: Random): Json | undefined {
    try {
      return this.draw(schemas, { style, random, budget: style === 'smallest' ? 0 : BUDGET }, 0);
    } catch (error) {
      if (error instanceof RangeError || error instanceof OutOfBudget) return undefined;
      throw error;
    }
  }

  private solve(schemas: readonly Schema[]): Json | undefined {
    const solid = this.solver.find({ yes: [...schemas, NOT_NULL], no: [] });
    const answer = solid.is === 'found' ? solid : this.solver.find({ yes: schemas, no: [] });
    return answer.is === 'found' && isExact(answer.value) ? answer.value : undefined;
  }

  private draw(schemas: readonly Schema[], drawing: Drawing, depth: number): Json | undefined {
    const fits = (value: Json | undefined, levels?: number) =>
      value !== undefined &&
      schemas.every((schema) => accepts(schema, value)) &&
      validUnderStrictReading(schemas, value, levels);
    const { style, random } = drawing;
    for (let tries = 0; tries < TRIES && depth < MAX_DEPTH && drawing.budget-- > 0; tries++) {
      const wantsExample = tries === 0 && (style === 'example' || random.chance(0.2));
      const choose = (atoms: readonly Schema[]) =>
        wantsExample ? (style === 'example' ? examplesIn(atoms) : random.shuffled(examplesIn(atoms))) : [];
      const given = choose(conjunctsOf(schemas)).find((example) => fits(example));
      if (given !== undefined) return given;
      const atoms = this.withAlternatives(schemas, drawing, style === 'example' && tries === 0);
      const value = choose(atoms).find((example) => fits(example)) ?? this.guessWhole(atoms, drawing, depth);
      if (fits(value, 0)) return value;
    }
    const literal = conjunctsOf(schemas).flatMap(lettersOf);
    const value = this.solve([...schemas, ...literal]);
    return value === undefined && literal.length > 0 ? this.solve(schemas) : value;
  }

  /** The schemas and their parts, with one alternative of each union. */
  private withAlternatives(schemas: readonly Schema[], { random }: Drawing, isInOrder: boolean): Schema[] {
    const atoms = new Set(conjunctsOf(schemas));
    for (const atom of atoms) {
      for (const alternatives of choicesIn(atom)) {
        const isPossible = (alternative: Schema) =>
          this.solver.find({ yes: [...atoms, alternative, ...(isInOrder ? [NOT_NULL] : [])], no: [] }).is !== 'none';
        const chosen = (isInOrder ? alternatives : random.shuffled(alternatives)).find(isPossible);
        for (const part of conjunctsOf(chosen ? [chosen] : [])) atoms.add(part);
      }
    }
    return [...atoms];
  }

  private guessWhole(atoms: readonly Schema[], drawing: Drawing, depth: number): Json | undefined {
    const { style, random } = drawing;
    const isAwkward = style === 'random' && random.chance(0.25);
    const listed = commonValues(atoms.map(({ keywords }) => keywords.enum))?.filter(isExact);
    if (listed) {
      const allowed = listed.filter((value) => atoms.every((atom) => accepts(atom, value)));
      return style === 'random' ? random.pick(allowed) : (allowed.find((value) => value !== null) ?? allowed[0]);
    }
    const kinds = kindsOf(atoms);
    const implied = likeliestKind(atoms);
    const isTyped = atoms.some(({ keywords }) => keywords.type);
    switch (isAwkward && isTyped ? random.pick(kinds) : implied && kinds.includes(implied) ? implied : kinds[0]) {
      case 'string':
        return guessString(atoms, random, isAwkward);
      case 'number':
        return guessNumber(atoms, random, isAwkward);
      case 'boolean':
        return random.chance(0.5);
      case 'array':
        return this.guessArray(atoms, drawing, depth);
      case 'object':
        return this.guessObject(atoms, drawing, depth);
      default:
        return null;
    }
  }

  private guessArray(atoms: readonly Schema[], drawing: Drawing, depth: number): Json[] | undefined {
    const [least, greatest] = sizeRange({ atoms, facts: [] }, 'Items');
    const usual = depth >= OPTIONAL_DEPTH ? 0 : drawing.style === 'example' ? 1 : drawing.random.integer(0, 3);
    const tuple = Math.max(0, ...atoms.map(({ keywords }) => keywords.prefixItems?.length ?? 0));
    const length = Math.min(greatest, Math.max(least, usual, tuple));
    if (length > BUDGET) return undefined;
    const items: Json[] = [];
    for (let index = 0; index < length; index++) {
      const schemas = atoms.flatMap((atom) => itemSchema(atom, index) ?? []);
      if (index === 0) schemas.push(...atoms.flatMap(({ keywords }) => keywords.contains ?? []));
      const item = this.draw(schemas, drawing, depth + 1);
      if (item === undefined) break;
      items.push(item);
    }
    return items;
  }

  private guessObject(atoms: readonly Schema[], drawing: Drawing, depth: number): JsonObject | undefined {
    const all = atoms.map(({ keywords }) => keywords);
    const required = new Set(all.flatMap((keywords) => keywords.required ?? []));
    const withheld = new Set(all.flatMap((keywords) => keywords.withheld ?? []));
    const listed = all.flatMap(describedProperties).map(([name]) => name);
    const isMap = listed.length === 0 && all.some(({ additionalProperties }) => additionalProperties?.keywords.type);
    const isWanted = (name: string) =>
      !withheld.has(name) &&
      depth < OPTIONAL_DEPTH &&
      // What lies deeper gets less, so that the members of the outer levels are all there.
      drawing.budget > (BUDGET * depth) / OPTIONAL_DEPTH &&
      (drawing.style === 'example' || drawing.random.chance(0.6));
    const tags = tagsIn(atoms);
    const object: JsonObject = {};
    for (const name of new Set([...listed, ...required, ...(isMap ? ['key'] : [])])) {
      if (!required.has(name) && !isWanted(name)) continue;
      const schemas = atoms.flatMap((atom) => propertySchemas(atom, name));
      const tag =
        name === tags?.name ? tags.values.find((each) => schemas.every((schema) => accepts(schema, each))) : undefined;
      const value = tag ?? this.draw(schemas, drawing, depth + 1);
      if (value !== undefined) setMember(object, name, value);
      else if (required.has(name)) return undefined;
    }
    return object;
  }
}

/** Why `sample` gave no value. */
export function whyNone(answer: Exclude<Answer, { is: 'found' }>): string {
  return answer.is === 'none' ? 'its schema accepts no value' : answer.reason;
}
