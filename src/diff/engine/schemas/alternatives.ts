// Unions. Each side is spread into its alternatives, and those that correspond become pairs.

import { jsonKey, sameJson } from '../../../json/equality.js';
import { pointerKeys } from '../../../json/pointer.js';
import { type Json } from '../../../json/value.js';
import {
  applicableSchemas,
  conjunctsOf,
  UNION_KEYWORDS,
  type Union,
  unionOf,
  unionsOf,
} from '../../../schema/composition.js';
import { commonValues } from '../../../schema/listed-values.js';
import { Schema } from '../../../schema/normal-form.js';
import { Sameness } from '../../../schema/solver/sameness.js';
import { type Kind, kindsOf } from '../../../schema/types.js';
import {
  type AppliedSchemas,
  type Both,
  both,
  type Inspection,
  otherSide,
  rejected,
  type Side,
  senderOf,
  spotAmong,
  spotOf,
} from './pair.js';
import { shownList } from './words.js';

const MAX_ALTERNATIVES = 2000;
const MAX_TRAITS = 600;
const MAX_TRAIT_DEPTH = 5;

type HeldUnion = Union & { holder: Schema };

/** What tells values apart at a glance. */
interface Outline {
  kinds: Kind[];
  values: readonly Json[] | undefined;
  /** The properties that are limited to a list. */
  tags: Map<string, readonly Json[]>;
  required: Set<string>;
}

interface Alternative extends AppliedSchemas {
  /** The unions from which `chosen` were taken, in the same order. */
  unions: HeldUnion[];
  outline: Outline;
  /** Its innermost schema. */
  core: Schema | undefined;
}

function unionsIn(atoms: readonly Schema[]): HeldUnion[] {
  return atoms.flatMap((holder) => unionsOf(holder.keywords).map((union) => ({ ...union, holder })));
}

function outlineOf(atoms: readonly Schema[]): Outline {
  const listed = (schemas: readonly Schema[]) => commonValues(schemas.map(({ keywords }) => keywords.enum));
  const properties = atoms.flatMap(({ keywords }) => [...(keywords.properties ?? [])]);
  const tags = new Map<string, readonly Json[]>();
  for (const [name, schema] of properties) {
    const values = listed(conjunctsOf([schema]));
    if (values && values.length < (tags.get(name)?.length ?? Infinity)) tags.set(name, values);
  }
  return {
    kinds: kindsOf(atoms),
    values: listed(atoms),
    tags,
    required: new Set(atoms.flatMap(({ keywords }) => keywords.required ?? [])),
  };
}

function shareNothing(left: readonly Json[] | undefined, right: readonly Json[] | undefined): boolean {
  return left !== undefined && right !== undefined && !left.some((one) => right.some((other) => sameJson(one, other)));
}

/** True only if no value fits both. */
function areApart(left: Outline, right: Outline): boolean {
  const common = left.kinds.filter((kind) => right.kinds.includes(kind));
  if (common.length === 0 || shareNothing(left.values, right.values)) return true;
  if (common.some((kind) => kind !== 'object')) return false;
  for (const [name, values] of left.tags) {
    if ((left.required.has(name) || right.required.has(name)) && shareNothing(values, right.tags.get(name)))
      return true;
  }
  return false;
}

/** Undefined if there are too many. */
function spread(shape: AppliedSchemas, open: HeldUnion[]): Alternative[] | undefined {
  const done: Alternative[] = [];
  let visits = 0;
  const visit = (
    atoms: readonly Schema[],
    chosen: Schema[],
    unions: HeldUnion[],
    [union, ...rest]: HeldUnion[],
  ): void => {
    if (++visits > 2 * MAX_ALTERNATIVES || kindsOf(atoms).length === 0) return;
    if (!union) {
      const core = chosen.at(-1) ?? shape.roots[0];
      done.push({ roots: shape.roots, atoms, chosen, unions, outline: outlineOf(atoms), core });
      return;
    }
    for (const branch of union.alternatives) {
      const added = conjunctsOf([branch]).filter((atom) => !atoms.includes(atom));
      visit([...atoms, ...added], [...chosen, branch], [...unions, union], [...unionsIn(added), ...rest]);
    }
  };
  visit(shape.atoms, [], [], open);
  return visits > 2 * MAX_ALTERNATIVES ? undefined : done;
}

function componentOf({ core }: Alternative): string | undefined {
  const [section, kind, name, ...deeper] = pointerKeys(core?.pointer ?? '');
  return section === 'components' && kind === 'schemas' && deeper.length === 0 ? name : undefined;
}

/** The types, names and listed values near the top of a schema, each with the way to it. */
function traitsOf(atoms: readonly Schema[]): Set<string> {
  const traits = new Set<string>();
  const places: [path: string, depth: number, atoms: readonly Schema[]][] = [['', 0, atoms]];
  for (const [path, depth, here] of places) {
    if (traits.size > MAX_TRAITS) break;
    traits.add(`${path} ${kindsOf(here)}`).add(path);
    for (const { keywords } of here) {
      const { properties = [], items, additionalProperties, required = [], enum: values = [] } = keywords;
      for (const trait of [...required, ...values.slice(0, 10), keywords.format, keywords.pattern]) {
        if (trait !== undefined) traits.add(`${path} ${jsonKey(trait)}`);
      }
      for (const [name, inner] of [...properties, ['[]', items], ['*', additionalProperties]] as const) {
        if (inner && depth < MAX_TRAIT_DEPTH) places.push([`${path}/${name}`, depth + 1, applicableSchemas([inner])]);
      }
    }
  }
  return traits;
}

function likeness(left: Set<string>, right: Set<string>): number {
  let shared = 0;
  for (const trait of left) if (right.has(trait)) shared++;
  return shared / (left.size + right.size - shared);
}

/** Pairs alternatives off, one to one. What is left over stays in `left`. */
function match(left: Both<Set<Alternative>>, sameness: Sameness): Both<Alternative>[] {
  const matches: Both<Alternative>[] = [];
  const take = (older: Alternative, newer: Alternative | undefined) => {
    if (!newer || !left.older.has(older) || !left.newer.delete(newer)) return;
    left.older.delete(older);
    matches.push({ older, newer });
  };
  const byName = new Map([...left.newer].map((newer) => [componentOf(newer), newer]));
  byName.delete(undefined);
  const alike = (older: Alternative, newer: Alternative | undefined) =>
    older.core && newer?.core && sameness.same(older.core, newer.core) && !areApart(older.outline, newer.outline);
  for (const older of left.older)
    if (alike(older, byName.get(componentOf(older)))) take(older, byName.get(componentOf(older)));
  for (const older of left.older)
    take(
      older,
      [...left.newer].find((newer) => alike(older, newer)),
    );
  for (const older of left.older) take(older, byName.get(componentOf(older)));
  const known = new Map<Alternative, Set<string>>();
  const traits = (one: Alternative) => known.set(one, known.get(one) ?? traitsOf(one.atoms)).get(one) as Set<string>;
  const isOnly = left.older.size === 1 && left.newer.size === 1;
  const candidates = [...left.older].flatMap((older) =>
    [...left.newer]
      .filter((newer) => !areApart(older.outline, newer.outline))
      .map((newer) => ({ older, newer, score: isOnly ? 0 : likeness(traits(older), traits(newer)) })),
  );
  for (const { older, newer } of candidates.sort((one, other) => other.score - one.score)) take(older, newer);
  return matches;
}

function describe(alternative: Alternative): string {
  const { kinds, values, tags, required } = alternative.outline;
  const [name, tag] = [...tags].find(([own, list]) => required.has(own) && list.length === 1) ?? [];
  const names = required.size > 0 ? ` with ${shownList([...required])}` : '';
  const component = alternative.chosen.length > 0 ? componentOf(alternative) : undefined;
  if (component !== undefined || values) return component ?? shownList(values ?? []);
  return tag ? `${name} ${shownList(tag)}` : `${kinds.length > 2 ? 'any value' : kinds.join(' or ')}${names}`;
}

function reportUnmatched({ pair, report }: Inspection, side: Side, alternative: Alternative): void {
  const isAdded = side === 'newer';
  const union = alternative.unions.at(-1);
  const index = union?.alternatives.indexOf(alternative.core as Schema);
  const spot = union ? spotOf(side, union.holder, union.keyword) : spotAmong(both((one) => pair[one].roots));
  if (union && spot.pointer !== union.holder.pointer) spot.pointer += `/${index}`;
  const isNull = alternative.outline.kinds.join() === 'null';
  const [rule, nullRule] = isAdded
    ? (['alternative-added', 'type-widened'] as const)
    : (['alternative-removed', 'type-narrowed'] as const);
  report({
    rule: isNull ? nullRule : rule,
    message: isNull
      ? `null is ${isAdded ? 'now' : 'no longer'} allowed`
      : `the alternative ${describe(alternative)} was ${isAdded ? 'added' : 'removed'}`,
    spot,
    only: { [side]: rejected(pair, side, { yes: alternative.chosen }) },
  });
}

/** The alternatives that a value of this one must not match. */
function rivalsOf({ unions, chosen }: Alternative): Schema[] {
  return unions.flatMap(({ isExclusive, alternatives }, at) =>
    isExclusive ? alternatives.toSpliced(alternatives.indexOf(chosen[at] as Schema), 1) : [],
  );
}

/** The unions that lead to an alternative. */
function layoutOf({ unions }: Alternative): string {
  return unions.map(({ keyword, alternatives }) => `${keyword} ${alternatives.length}`).join();
}

const branchOutlines = new WeakMap<Schema, Outline>();

function reportOverlap({ pair, direction, sameness, report }: Inspection, matched: Both<Alternative>): void {
  const side = senderOf(direction);
  const [sent, received] = [matched[side], matched[otherSide(side)]];
  const near = rivalsOf(received).filter((rival) => {
    const outline = branchOutlines.get(rival) ?? outlineOf(conjunctsOf([rival]));
    branchOutlines.set(rival, outline);
    return !areApart(sent.outline, outline);
  });
  const excluded = near.length > 0 ? rivalsOf(sent) : [];
  const rivals = near.filter((rival) => !excluded.some((own) => sameness.same(own, rival)));
  const union = received.unions.find(({ isExclusive }) => isExclusive);
  if (rivals.length === 0 || !union) return;
  // A chosen alternative that holds a union of its own fails as a whole when that union overlaps.
  const innermost = received.chosen.filter((branch) => unionsIn(conjunctsOf([branch])).length === 0);
  report({
    rule: 'alternatives-overlap',
    message: `a value that ${side === 'older' ? 'was' : 'is now'} valid matches more than one alternative of the ${side === 'older' ? 'new' : 'old'} oneOf`,
    spot: spotOf(otherSide(side), union.holder, union.keyword),
    needsEditBelow: layoutOf(sent) === layoutOf(received),
    only: {
      [side]: rejected(pair, side, { yes: [...sent.chosen, ...innermost, new Schema(unionOf(rivals))] }),
    },
  });
}

export interface AlternativePair extends Both<AppliedSchemas> {
  newcomers: AppliedSchemas[];
  /** Whether the receiver's other alternatives plainly take none of the sender's values. */
  isDistinct: boolean;
}

/** The pairs of alternatives, or nothing if the pair has no unions other than those that both sides share. */
export function compareUnions(inspection: Inspection): AlternativePair[] | undefined {
  const { pair, direction, sameness } = inspection;
  const all = both((side) => unionsIn(pair[side].atoms));
  const alike = (one: HeldUnion, other: HeldUnion) =>
    one.keyword === other.keyword &&
    one.alternatives.length === other.alternatives.length &&
    one.alternatives.every((branch, at) => sameness.identical(branch, other.alternatives[at] as Schema));
  const open = {
    older: all.older.filter((one) => !all.newer.some((other) => alike(one, other))),
    newer: all.newer.filter((other) => !all.older.some((one) => alike(one, other))),
  };
  if (open.older.length + open.newer.length === 0) return undefined;

  const { older, newer } = both((side) => spread(pair[side], open[side]));
  if (!older || !newer) {
    const spot = spotAmong(
      both((side) => open[side].map(({ holder }) => holder)),
      ...UNION_KEYWORDS.toReversed(),
    );
    const only = both((side) => rejected(pair, side, {}));
    inspection.report({ rule: 'schema-changed', message: 'the alternatives changed', spot, only });
    return [];
  }
  const left = { older: new Set(older), newer: new Set(newer) };
  const matches = match(left, sameness);
  for (const side of ['older', 'newer'] as const) {
    for (const alternative of left[side]) reportUnmatched(inspection, side, alternative);
  }
  const sender = senderOf(direction);
  const received = sender === 'older' ? newer : older;
  return matches.map((matched) => {
    reportOverlap(inspection, matched);
    const isOther = (alternative: Alternative) => alternative !== matched[otherSide(sender)];
    const isDistinct = received.every((one) => !isOther(one) || areApart(matched[sender].outline, one.outline));
    return { older: matched.older, newer: matched.newer, newcomers: [...left.newer], isDistinct };
  });
}
