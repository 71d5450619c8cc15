// Finds an object for settled constraints. It starts from the properties that must be there, picks a name for each
// demand that some property fail a schema, and adds others only to reach minProperties. Each value is a goal of its own.

import { type Json, type JsonObject, setMember } from '../../json/value.js';
import { propertySchemas, regExpOf, Schema } from '../normal-form.js';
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
  sizeRange,
  unknown,
} from './answer.js';

const MAX_PATTERNS = 8;
const MAX_PROPERTIES = 5000;
const NO_SCHEMAS: readonly Schema[] = [];
const STRING = new Schema({ type: ['string'] });
const READABLE_NAMES = new Schema({ enum: ['extra', 'extra2', 'extra3'] });

/** The properties that must be present, each with the schemas that its value must fail. */
type Members = ReadonlyMap<string, readonly Schema[]>;
type Wish = Extract<Fact, { is: 'some-property' | 'some-name' }>;

function patternsOf({ keywords }: Schema): string[] {
  return [...(keywords.patternProperties?.keys() ?? [])];
}

function suits(wish: Wish, name: string): boolean {
  if (wish.is === 'some-name') return !accepts(wish.fails, name);
  const isMatched = (pattern: string) => regExpOf(pattern)?.test(name) === true;
  if (wish.pattern !== undefined) return isMatched(wish.pattern);
  return !wish.holder.keywords.properties?.has(name) && !patternsOf(wish.holder).some(isMatched);
}

class ObjectSearch {
  private readonly least: number;
  private readonly greatest: number;
  private readonly absent: Set<string>;
  private readonly nameSchemas: Schema[];
  private readonly wishes: Wish[];
  private readonly holders: Schema[];
  private readonly describers: Schema[];

  constructor(
    private readonly oracle: Oracle,
    private readonly constraints: Constraints,
    private readonly isUnsent: (name: string) => boolean,
  ) {
    [this.least, this.greatest] = sizeRange(constraints, 'Properties');
    this.absent = new Set(factsOf(constraints, 'absent').map(({ name }) => name));
    this.nameSchemas = constraints.atoms.flatMap(({ keywords }) => keywords.propertyNames ?? []);
    const anywhere = factsOf(constraints, 'some-property');
    this.wishes = [...factsOf(constraints, 'some-name'), ...anywhere];
    this.describers = constraints.atoms.filter(
      ({ keywords }) => keywords.properties ?? keywords.patternProperties ?? keywords.additionalProperties,
    );
    this.holders = [...constraints.atoms, ...anywhere.map(({ holder }) => holder)];
  }

  run(): Answer {
    const members = new Map<string, readonly Schema[]>();
    for (const { keywords } of this.constraints.atoms)
      for (const name of keywords.required ?? []) members.set(name, NO_SCHEMAS);
    const failing = factsOf(this.constraints, 'property');
    for (const { name, fails } of failing) members.set(name, [...(members.get(name) ?? []), fails]);
    if (this.least > this.greatest || members.size > this.greatest) return NONE;
    for (const name of members.keys()) if (this.absent.has(name) || this.isUnsent(name)) return NONE;
    // The latest demand is the likeliest to be impossible.
    for (const { name } of failing.toReversed()) if (this.valueOf(name, members.get(name)).is === 'none') return NONE;
    return this.grant(members, this.wishes);
  }

  private valueOf(name: string, no = NO_SCHEMAS): Answer {
    if (this.absent.has(name) || !this.nameSchemas.every((schema) => accepts(schema, name))) return NONE;
    let yes = NO_SCHEMAS;
    for (const atom of this.describers)
      yes = yes.length === 0 ? propertySchemas(atom, name) : [...yes, ...propertySchemas(atom, name)];
    return this.oracle.solve({ yes, no });
  }

  private listedNames(): string[] {
    return [...new Set(this.holders.flatMap(({ keywords }) => [...(keywords.properties?.keys() ?? [])]))];
  }

  /** Names that nothing lists differ only in the patterns that they match, so one of each combination will do. */
  private nameClasses(): Goal[] | undefined {
    const patterns = [...new Set(this.holders.flatMap(patternsOf))].filter(regExpOf);
    let classes: Goal[] = [{ yes: [STRING, ...this.nameSchemas], no: [] }];
    for (const pattern of patterns) {
      const schema = new Schema({ pattern });
      classes = classes
        .flatMap(({ yes, no }) => [
          { yes, no: [...no, schema] },
          { yes: [...yes, schema], no },
        ])
        .filter((goal) => this.oracle.solve(goal).is !== 'none');
      if (classes.length > 2 ** MAX_PATTERNS) return undefined;
    }
    return classes;
  }

  private freshName({ yes, no }: Goal, used: Iterable<string>): Answer {
    const others = [...no, new Schema({ enum: [...this.listedNames(), ...this.absent, ...used] })];
    const readable = this.oracle.solve({ yes: [...yes, READABLE_NAMES], no: others });
    return readable.is === 'found' ? readable : this.oracle.solve({ yes, no: others });
  }

  /** Chooses a property for each wish: one that is there, a listed one, or a new one. */
  private grant(members: Members, [wish, ...rest]: Wish[]): Answer {
    if (!wish) return this.complete(members);
    const { fails } = wish;
    const attempt = (name: string): Answer => {
      if (!suits(wish, name) || (!members.has(name) && members.size >= this.greatest)) return NONE;
      this.oracle.tick();
      const all = [...(members.get(name) ?? []), ...(wish.is === 'some-property' ? [fails] : [])];
      const answer = this.valueOf(name, all);
      return answer.is === 'found' ? this.grant(new Map(members).set(name, all), rest) : answer;
    };
    const attemptFresh = ({ yes, no }: Goal): Answer => {
      const name = this.freshName({ yes, no: wish.is === 'some-name' ? [...no, fails] : no }, members.keys());
      return name.is === 'found' ? attempt(String(name.value)) : name;
    };
    const known = new Set([...members.keys(), ...this.listedNames().filter((name) => !this.isUnsent(name))]);
    const answer = firstFound([true, false], (isKnown) => {
      if (isKnown) return firstFound(known, attempt);
      const classes = this.nameClasses();
      return classes ? firstFound(classes, attemptFresh) : unknown('too many patternProperties overlap');
    });
    if (answer.is !== 'none') return answer;
    if (wish.is === 'some-property' && wish.pattern !== undefined && !regExpOf(wish.pattern)) {
      return unknown(`the pattern ${wish.pattern} is not an ECMAScript regular expression`);
    }
    // Two wishes about names may need the very same new name, which is not searched for.
    const mayShare = rest[0]?.is === 'some-name' && this.greatest !== Infinity;
    return mayShare ? unknown('propertyNames cannot be weighed against maxProperties') : answer;
  }

  /** Builds the object, and adds properties until there are enough. */
  private complete(members: Members): Answer {
    if (this.least > MAX_PROPERTIES) return unknown(`only an object of ${this.least} properties would show it`);
    const values = new Map<string, Json>();
    let failure: Answer = NONE;
    const add = (name: string): boolean => {
      const answer = this.valueOf(name, members.get(name));
      if (answer.is === 'found') values.set(name, answer.value);
      else if (answer.is === 'unknown') failure = answer;
      return answer.is === 'found';
    };
    for (const [name, fails] of members) {
      const answer = this.valueOf(name, fails);
      if (answer.is === 'none') return answer;
      if (answer.is === 'found') values.set(name, answer.value);
      else failure = answer;
    }
    if (values.size < members.size) return failure;
    for (const name of values.size < this.least ? this.listedNames() : []) {
      if (values.size < this.least && !values.has(name) && !this.isUnsent(name)) add(name);
    }
    const classes = values.size < this.least ? this.nameClasses() : [];
    if (!classes) return unknown('too many patternProperties overlap');
    for (const goal of classes) {
      while (values.size < this.least) {
        const name = this.freshName(goal, values.keys());
        if (name.is === 'unknown') failure = name;
        if (name.is !== 'found' || !add(String(name.value))) break;
      }
    }
    if (values.size < this.least) return failure;
    const object: JsonObject = {};
    for (const [name, value] of values) setMember(object, name, value);
    return found(object);
  }
}

/** `isUnsent` names the properties that the object is taken not to have. */
export function findObject(oracle: Oracle, constraints: Constraints, isUnsent: (name: string) => boolean): Answer {
  return new ObjectSearch(oracle, constraints, isUnsent).run();
}
