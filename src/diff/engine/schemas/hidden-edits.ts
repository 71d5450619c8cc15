// The net under the diff. An edit that no value shows is harmless only if the two versions mean the same. Two other
// things leave an edit without a value: a schema that accepts nothing, and an alternative that takes whatever its
// sibling refuses. Real programs still tell the versions apart then, so such an edit must not pass as wording.

import { acceptsNothing, intersectionOf } from '../../../schema/composition.js';
import { Schema } from '../../../schema/normal-form.js';
import type { Goal } from '../../../schema/solver/answer.js';
import type { Solver } from '../../../schema/solver/solver.js';
import { apartFromUnions, otherSide, type Pair, type Side, type Step, successorsIn } from './pair.js';
import { focusOf, type Occurrence, type Route } from './routes.js';

/** With a reason, the edit is unproven. Without one, the hidden part is a plain value that the sibling reads as well. */
export interface Hiding {
  reason?: string;
}

const OBJECT = new Schema({ type: ['object'] });
const ARRAY = new Schema({ type: ['array'] });
const SWALLOWED =
  'another alternative accepts the values that show it, but a program that reads them as this alternative may fail';

function holderFor({ to }: Step): Schema[] {
  return to === 'alternative' || to === 'content' ? [] : to === 'item' || to === 'items' ? [ARRAY] : [OBJECT];
}

function isAboutMembers({ edit }: Occurrence): boolean {
  return edit.name !== undefined || !!edit.ownProperties?.length || edit.rule === 'additional-properties-changed';
}

export class HiddenEdits {
  constructor(
    private readonly solvers: { usual: Solver; plain: Solver },
    private readonly sender: Side,
    private readonly nameOf: (side: Side, schema: Schema) => string,
  ) {}

  private exists(goal: Goal): boolean {
    return this.solvers.usual.find(goal).is !== 'none';
  }

  /** An alternative that its holder rules out on purpose is not empty in itself, and hides nothing. */
  private emptiness(pair: Pair, holder: Schema[]): Hiding | undefined {
    const { roots, chosen } = pair[this.sender];
    for (const kind of holder.length > 0 ? [[], holder] : [[]]) {
      for (const schemas of [roots, chosen.slice(-1)]) {
        const [first] = schemas;
        if (!first || this.solvers.plain.find({ yes: [...schemas, ...kind], no: [] }).is !== 'none') continue;
        const what = kind[0]?.keywords.type?.[0] ?? 'value';
        return {
          reason: `${this.nameOf(this.sender, first)} accepts no ${what}, so no value can show what the edit does`,
        };
      }
    }
    return undefined;
  }

  /** For an edit that no value of its own pair shows. */
  atItsPair(occurrence: Occurrence): Hiding | undefined {
    const { pair, edit } = occurrence;
    if (edit.doubt !== undefined) return { reason: edit.doubt };
    const difference = edit.only?.[this.sender];
    if (edit.ownProperties?.length) {
      // A response's alternative that goes is harmless only if its values go with it. Otherwise they lose their properties.
      const former = edit.only?.older;
      const isSwallowed = difference !== undefined || (former !== undefined && !this.exists(former));
      return isSwallowed ? { reason: SWALLOWED } : undefined;
    }
    // By the letter, a provider that can send no value breaks nobody. It will send one all the same.
    const mayBeEmptied = this.sender === 'newer' && edit.only && edit.rule !== 'property-added';
    const emptied = mayBeEmptied && !pair.newer.atoms.some(acceptsNothing) && this.emptiness(pair, []);
    if (emptied) return emptied;
    if (!difference?.ofKeywordsAlone) return undefined;
    if (pair.unmatched && this.exists(difference.withoutSiblings())) {
      return isAboutMembers(occurrence) ? { reason: SWALLOWED } : {};
    }
    const emptiness =
      edit.rule !== 'property-added' && this.emptiness(pair, isAboutMembers(occurrence) ? [OBJECT] : []);
    return emptiness && this.exists(difference.ofKeywordsAlone) ? emptiness : undefined;
  }

  /** For an edit that a value of its own pair shows, and no value at the start of the route. */
  along(start: Route): Hiding | undefined {
    const routes: Route[] = [];
    for (let route = start; route.next; route = route.next.route) routes.unshift(route);
    const [sender, receiver] = [this.sender, otherSide(this.sender)];
    let isInMember = isAboutMembers(start.occurrence);
    for (const route of routes) {
      const { pair, next } = route;
      const holder = next ? holderFor(next.step) : [];
      isInMember ||= holder.includes(OBJECT);
      const emptiness = this.emptiness(pair, holder);
      if (emptiness) return emptiness;
      if (!pair.unmatched) continue;
      const { roots, chosen } = pair[sender];
      const whole = new Schema(intersectionOf(pair[receiver].roots));
      if (this.exists({ yes: [...roots, ...chosen, focusOf(route)], no: [whole] })) continue;
      const alone = { yes: [apartFromUnions(pair[sender]), focusOf(route)], no: successorsIn(pair, receiver) };
      if (!this.exists(alone)) return undefined;
      return isInMember ? { reason: SWALLOWED } : {};
    }
    return undefined;
  }
}
