// Unions. Each side is spread into its alternatives, and those that correspond become pairs.

import { applicableSchemas, UNION_KEYWORDS } from '../../../schema/composition.js';
import { listedValues, NORMAL_FORM } from '../../../schema/listed-values.js';
import { describedProperties, type Schema } from '../../../schema/normal-form.js';
import { match } from './matching.js';
import { areApart } from './outline.js';
import { Overlaps } from './overlap.js';
import {
  type AppliedSchemas,
  type Both,
  both,
  type Edit,
  type Inspection,
  otherSide,
  type Pair,
  rejected,
  type Side,
  senderOf,
  spotAmong,
  spotOf,
} from './pair.js';
import { type Alternative, componentOf, type HeldUnion, spread, unionsIn } from './spread.js';
import { shownList } from './words.js';

function describe(alternative: Alternative): string {
  const { kinds, values, tags, required } = alternative.outline;
  const [name, tag] = [...tags].find(([own, list]) => required.has(own) && list.length === 1) ?? [];
  const names = required.size > 0 ? ` with ${shownList([...required])}` : '';
  const component = alternative.chosen.length > 0 ? componentOf(alternative) : undefined;
  if (component !== undefined || values) return component ?? shownList(values ?? []);
  return tag ? `${name} ${shownList(tag)}` : `${kinds.length > 2 ? 'any value' : kinds.join(' or ')}${names}`;
}

function namesIn(atoms: readonly Schema[]): string[] {
  return atoms.flatMap(({ keywords }) => describedProperties(keywords).map(([name]) => name));
}

/** `known` are the properties that the other version describes. */
function unmatchedEdit(pair: Pair, side: Side, alternative: Alternative, known: Set<string>): Edit {
  const own = namesIn(alternative.atoms).filter((name) => !known.has(name));
  const isAdded = side === 'newer';
  const union = alternative.unions.at(-1);
  const index = union?.alternatives.indexOf(alternative.core as Schema);
  const spot = union
    ? spotOf(side, union.holder, union.keyword, ...UNION_KEYWORDS)
    : spotAmong(both((one) => pair[one].roots));
  if (union && spot.pointer !== union.holder.pointer) spot.pointer += `/${index}`;
  const isNull = alternative.outline.kinds.join() === 'null';
  const listsValues = (one: Schema) => listedValues(NORMAL_FORM, one)?.some((value) => value !== null);
  const isConstant =
    !isNull && alternative.outline.values && applicableSchemas(pair[otherSide(side)].roots).some(listsValues);
  const [rule, nullRule] = isAdded
    ? (['alternative-added', 'type-widened'] as const)
    : (['alternative-removed', 'type-narrowed'] as const);
  return {
    rule: isNull ? nullRule : rule,
    ...(isConstant && { countsAs: isAdded ? 'enum-value-added' : 'enum-value-removed' }),
    message: isNull
      ? `null is ${isAdded ? 'now' : 'no longer'} allowed`
      : `the alternative ${describe(alternative)} was ${isAdded ? 'added' : 'removed'}`,
    spot,
    only: { [side]: rejected(pair, side, { yes: alternative.chosen }) },
    ...(own.length > 0 && { isNotable: true, ownProperties: !isAdded || known.size > 0 ? own : [] }),
  };
}

export interface AlternativePair extends Both<AppliedSchemas> {
  unmatched: Both<AppliedSchemas[]>;
  /** Whether the receiver's other alternatives plainly take none of the sender's values. */
  isDistinct(): boolean;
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
    const known = new Set(left[side].size > 0 ? namesIn(applicableSchemas(pair[otherSide(side)].roots)) : []);
    const removed = [...left.older];
    for (const alternative of left[side]) {
      inspection.report({
        ...unmatchedEdit(pair, side, alternative, known),
        ...(side === 'newer' && { alternative, removed }),
      });
    }
  }
  const sender = senderOf(direction);
  const received = sender === 'older' ? newer : older;
  const overlaps = new Overlaps(inspection, matches);
  const unmatched = both((side) => [...left[side]]);
  return matches.map((matched) => {
    overlaps.report(matched);
    const isOther = (alternative: Alternative) => alternative !== matched[otherSide(sender)];
    const isDistinct = () => received.every((one) => !isOther(one) || areApart(matched[sender].outline, one.outline));
    return { older: matched.older, newer: matched.newer, unmatched, isDistinct };
  });
}
