// A `oneOf` refuses a value that matches two alternatives. So a new or wider alternative can break its siblings.

import { conjunctsOf, stillApplicable, unionOf } from '../../../schema/composition.js';
import { Schema } from '../../../schema/normal-form.js';
import { schemaOfGoal } from '../../../schema/solver/search.js';
import { describes } from '../../../schema/solver/unsent-properties.js';
import { areApart, type Outline, outlineOf } from './outline.js';
import {
  apartFromUnions,
  type Both,
  type Inspection,
  otherSide,
  rejected,
  type Side,
  senderOf,
  spotOf,
} from './pair.js';
import { type Alternative, type HeldUnion, unionsIn } from './spread.js';

/** An alternative of the receiver's `oneOf` that may take values which the sender's had for its siblings alone. */
interface Rival {
  branch: Schema;
  outline: Outline;
  /** The properties that it lists and requires. */
  needed: string[];
  /** What it is in the sender's `oneOf`, where it is there. */
  counterpart: Schema | undefined;
}

/** The unions that lead to an alternative. */
function layoutOf({ unions }: Alternative): string {
  return unions.map(({ keyword, alternatives }) => `${keyword} ${alternatives.length}`).join();
}

export class Overlaps {
  private readonly sender: Side;
  private readonly counterparts = new Map<Schema, Schema>();
  private readonly rivals = new Map<string, Rival[]>();

  constructor(
    private readonly inspection: Inspection,
    matches: Both<Alternative>[],
  ) {
    this.sender = senderOf(inspection.direction);
    for (const matched of matches) {
      const [sent, received] = [matched[this.sender].chosen, matched[otherSide(this.sender)].chosen];
      if (sent.length !== received.length) continue;
      for (const [at, branch] of received.entries()) this.counterparts.set(branch, sent[at] as Schema);
    }
  }

  /** Found once for each union, so that a wide union with one edit costs time in proportion to its width. */
  private rivalsIn(union: HeldUnion, senders: HeldUnion[]): Rival[] {
    const key = [union, ...senders].map(({ holder }) => holder.id).join();
    const known = this.rivals.get(key);
    if (known) return known;
    const excluded = new Set(senders.flatMap(({ alternatives }) => alternatives));
    const rivals = union.alternatives.flatMap((branch) => {
      const matched = this.counterparts.get(branch);
      const counterpart = matched && excluded.has(matched) ? matched : undefined;
      if (counterpart && this.inspection.sameness.same(counterpart, branch)) return [];
      const atoms = conjunctsOf([branch]);
      const outline = outlineOf(atoms);
      const isListed = (name: string) => atoms.some(({ keywords }) => keywords.properties?.has(name));
      return {
        branch,
        counterpart,
        outline,
        needed: outline.kinds.join() === 'object' ? [...outline.required].filter(isListed) : [],
      };
    });
    this.rivals.set(key, rivals);
    return rivals;
  }

  report(matched: Both<Alternative>): void {
    const { pair, report } = this.inspection;
    const side = this.sender;
    const [sent, received] = [matched[side], matched[otherSide(side)]];
    const exclusive = ({ unions }: Alternative) => unions.filter(({ isExclusive }) => isExclusive);
    let applicable: Schema[] | undefined;
    // The solver would find the same, but only by trying each rival against each alternative.
    const needsUnsent = ({ needed }: Rival) => {
      if (needed.length === 0 || !sent.atoms.some(({ keywords }) => keywords.properties)) return false;
      applicable ??= stillApplicable(sent.atoms);
      return needed.some((name) => !applicable?.some((schema) => describes(schema, name)));
    };
    const rivals = exclusive(received)
      .flatMap((union) => this.rivalsIn(union, exclusive(sent)))
      .filter(({ branch, outline }) => !received.chosen.includes(branch) && !areApart(sent.outline, outline))
      .filter((rival) => !needsUnsent(rival));
    const [union] = exclusive(received);
    if (rivals.length === 0 || !union) return;
    // A chosen alternative that holds a union of its own fails as a whole when that union overlaps.
    const innermost = received.chosen.filter((branch) => unionsIn(conjunctsOf([branch])).length === 0);
    const gained = rivals.map(({ branch, counterpart }) =>
      schemaOfGoal({ yes: [branch], no: counterpart && !sent.chosen.includes(counterpart) ? [counterpart] : [] }),
    );
    const yes = [...innermost, new Schema(unionOf(rivals.map(({ branch }) => branch)))];
    report({
      rule: 'alternatives-overlap',
      message: `a value that ${side === 'older' ? 'was' : 'is now'} valid matches more than one alternative of the ${side === 'older' ? 'new' : 'old'} oneOf`,
      spot: spotOf(otherSide(side), union.holder, union.keyword),
      needsEditBelow: layoutOf(sent) === layoutOf(received),
      precondition: { yes: [apartFromUnions(sent), ...innermost, new Schema(unionOf(gained))], no: [] },
      only: { [side]: rejected(pair, side, { yes: [...sent.chosen, ...yes] }) },
    });
  }
}
