// How schemas are made of other schemas that apply to the same value. Code outside schema/ never reads allOf, anyOf or
// oneOf itself: it asks here, so that every feature sees the same parts and the same alternatives.
import { NUMBER_FORMATS } from './formats.js';
import { ANNOTATIONS, ANYTHING, type Keywords, NOTHING, type Schema } from './normal-form.js';
import { spellOutUnevaluated } from './unevaluated.js';

export const UNION_KEYWORDS = ['anyOf', 'oneOf'] as const;
export const COMPOSITION_KEYWORDS = ['allOf', ...UNION_KEYWORDS] as const;

export interface Union {
  keyword: (typeof UNION_KEYWORDS)[number];
  alternatives: readonly Schema[];
  /** A value must match exactly one alternative, and not at least one. */
  isExclusive: boolean;
}

export function intersectionOf(schemas: readonly Schema[]): Keywords {
  return { allOf: schemas };
}

export function unionOf(schemas: readonly Schema[]): Keywords {
  return { anyOf: schemas };
}

/** The schemas that a value must also match. */
export function includedBy({ allOf = NO_PARTS }: Keywords): readonly Schema[] {
  return allOf;
}

export function unionsOf({ anyOf, oneOf }: Keywords): Union[] {
  const unions: Union[] = anyOf ? [{ keyword: 'anyOf', alternatives: anyOf, isExclusive: false }] : [];
  return oneOf ? [...unions, { keyword: 'oneOf', alternatives: oneOf, isExclusive: true }] : unions;
}

/** A schema's keywords, without what it includes and without its unions. */
export function withoutComposition(schema: Schema): Schema {
  const { allOf, anyOf, oneOf, unevaluatedItems, unevaluatedProperties, ...own } = schema.keywords;
  return (allOf ?? anyOf ?? oneOf) ? schema.derive(own) : schema;
}

/** The included schemas, and then the alternatives. */
export function membersOfComposition({ allOf = [], anyOf = [], oneOf = [] }: Keywords): Schema[] {
  return [...allOf, ...anyOf, ...oneOf];
}

function inPlaceSchemas({ keywords }: Schema): Schema[] {
  const single = [keywords.not, keywords.if, keywords.then, keywords.else].filter((schema) => schema !== undefined);
  return [...membersOfComposition(keywords), ...single, ...(keywords.dependentSchemas?.values() ?? [])];
}

const knownParts = new WeakMap<Schema, readonly Schema[]>();
const NO_PARTS: readonly Schema[] = [];

/** The schemas that must hold beside a schema's own keywords. They take care of number formats and `unevaluated*`. */
export function partsOf(schema: Schema): readonly Schema[] {
  const { allOf = NO_PARTS, format, unevaluatedItems, unevaluatedProperties } = schema.keywords;
  const range = format === undefined ? undefined : NUMBER_FORMATS.get(format);
  if (!range && !unevaluatedItems && !unevaluatedProperties) return allOf;
  const known = knownParts.get(schema);
  if (known) return known;
  const parts = [...allOf, ...(range ? [schema.derive(range)] : [])];
  for (const keyword of ['unevaluatedProperties', 'unevaluatedItems'] as const) {
    const rest = schema.keywords[keyword];
    if (rest && !acceptsEverything(rest)) parts.push(...spellOutUnevaluated(schema, keyword, rest));
  }
  knownParts.set(schema, parts);
  return parts;
}

/** The nodes of `start` and all that `next` leads to, nearest first. Cycles and long chains do it no harm. */
export function reachable<Node>(start: readonly Node[], next: (node: Node) => readonly Node[]): Node[] {
  const reached = new Set(start);
  for (const node of reached) for (const other of next(node)) reached.add(other);
  return [...reached];
}

/** The schemas, and all that must hold with them. */
export function conjunctsOf(schemas: readonly Schema[]): Schema[] {
  return reachable(schemas, partsOf);
}

/** The schemas, all that they include, and every alternative of their unions. */
export function possibleSchemas(schemas: readonly Schema[]): Schema[] {
  return reachable(schemas, ({ keywords }) => membersOfComposition(keywords));
}

/** What a schema's own keywords ask under a condition, with all its parts and alternatives. */
export function consequencesOf({ keywords }: Schema): Schema[] {
  const branches = keywords.if ? [keywords.then ?? [], keywords.else ?? []].flat() : [];
  return possibleSchemas([...branches, ...(keywords.dependentSchemas?.values() ?? [])]);
}

/** As `possibleSchemas`, and also conditions and negations: every subschema that is asked about the same value. */
export function applicableSchemas(schemas: readonly Schema[]): Schema[] {
  return reachable(schemas, inPlaceSchemas);
}

/** As `applicableSchemas`, less the other alternatives of each union that has one of its own among `atoms`. */
export function stillApplicable(atoms: readonly Schema[]): Schema[] {
  const settled = new Set(atoms);
  return reachable(atoms, (schema) => {
    const decided = unionsOf(schema.keywords).filter(({ alternatives }) =>
      alternatives.some((one) => settled.has(one)),
    );
    const passedOver = new Set(decided.flatMap(({ alternatives }) => alternatives));
    // A negation that no document wrote is a part of a goal, and describes no value.
    if (!schema.view && schema.keywords.not) passedOver.add(schema.keywords.not);
    return inPlaceSchemas(schema).filter((inner) => !passedOver.has(inner));
  });
}

/** The alternatives of a schema's union that are not null. */
export function solidAlternatives({ keywords }: Schema): Schema[] {
  return (keywords.oneOf ?? keywords.anyOf ?? []).filter((each) => each.keywords.type?.join() !== 'null');
}

/** A schema and all that holds with it for a value that is not null, seen through allOf and through "or null". */
export function partsBesideNull(schema: Schema): Schema[] {
  return reachable([schema], (part) => {
    const solid = solidAlternatives(part);
    return [...includedBy(part.keywords), ...(solid.length === 1 ? solid : [])];
  });
}

/** A schema's keywords, without any subschema that leads back to it for the same value and so would never end. */
export function withoutLoops(schema: Schema): Keywords {
  const loops = (part: Schema | undefined): boolean =>
    !!part?.isReferenced && applicableSchemas([part]).includes(schema);
  const { keywords } = schema;
  if (!inPlaceSchemas(schema).some(loops)) return keywords;
  const result = { ...keywords, allOf: keywords.allOf?.map((part) => (loops(part) ? ANYTHING : part)) };
  for (const key of ['anyOf', 'oneOf', 'not', 'if', 'then', 'else'] as const) {
    if ([keywords[key]].flat().some(loops)) delete result[key];
  }
  if ([...(keywords.dependentSchemas?.values() ?? [])].some(loops)) delete result.dependentSchemas;
  return result;
}

/** Whether a schema is plainly `true`. */
export function acceptsEverything({ keywords }: Schema): boolean {
  for (const key in keywords) if (!ANNOTATIONS.has(key)) return false;
  return true;
}

/** Whether a schema is plainly `false`. */
export function acceptsNothing(schema: Schema): boolean {
  const { type, not } = schema.keywords;
  return schema === NOTHING || type?.length === 0 || (not !== undefined && acceptsEverything(not));
}
