// Whom a comparison is for. By default that is every client of the old version, and this file changes nothing.
// It may instead be a tolerant reader, or one consumer that has said what it reads and sends. The edits stay the same.
// What changes is which pairs are visited, and which of the values that show an edit can do harm.

import { ITEMS, VALUES } from '../../../runtime/validation/field-paths.js';
import { canonical } from '../../../runtime/validation/keywords.js';
import { applicableSchemas, unionsOf } from '../../../schema/composition.js';
import { type FieldTree, readsProperty } from '../../../schema/field-paths.js';
import { listedValues, NORMAL_FORM } from '../../../schema/listed-values.js';
import { ANYTHING, type Direction, regExpOf, type Schema } from '../../../schema/normal-form.js';
import { ReadParts } from '../../../schema/read-part.js';
import { isKnownToBeSent, isRequiredBy, NEVER_SENT, sentAt, sentPartOf } from '../../../schema/sent-part.js';
import type { Goal } from '../../../schema/solver/answer.js';
import { tagOfUnion } from '../../../schema/tags.js';
import { TolerantReader } from '../../../schema/tolerant-reader.js';
import type { Edit, Pair, Step } from './pair.js';

/** The parts of a value that a consumer reads or sends. Undefined stands for all of it. */
export type Used = FieldTree | undefined;

export interface Audience {
  /** What is used of a value, now that its schemas in the old version are known. */
  settle(older: readonly Schema[], used: Used): Used;
  /** What is used one step down from a pair. Nothing, if the step leads to no part that matters. */
  below(pair: Pair, step: Step): Used[];
  /** The edit as it concerns the audience. Undefined if it does not. */
  concern(pair: Pair, edit: Edit): Edit | undefined;
  /** Of the values that show an edit, those that do harm. The same object, if all do. */
  harmful(pair: Pair, goal: Goal, edit?: Edit): Goal;
}

/** The named children of a tree that a step for several properties covers. */
function namesUnder(step: Step & { to: 'pattern' | 'others' }, { children }: FieldTree): string[] {
  const matches = (pattern: string, name: string) => regExpOf(pattern)?.test(name) ?? true;
  return [...children.keys()]
    .filter((name) => typeof name === 'string')
    .filter((name) => (step.to === 'pattern' ? matches(step.pattern, name) : !step.names.includes(name)));
}

/** Those who send requests. */
export class Senders implements Audience {
  private readonly limits = new WeakMap<readonly Schema[], Schema>();

  settle(_older: readonly Schema[], used: Used): Used {
    return used?.isWhole && used.children.size === 0 ? undefined : used;
  }

  /** It enters a part that is never sent, for its default, and goes no further. */
  below({ used, older }: Pair, step: Step): Used[] {
    if (!used || step.to === 'content' || step.to === 'alternative') return [undefined];
    if (used === NEVER_SENT) return [];
    if (step.to === 'property') return [sentAt(used, step.name, isRequiredBy(older.roots, step.name))];
    if (step.to === 'item' || step.to === 'items') return [sentAt(used, ITEMS)];
    return [VALUES, ...namesUnder(step, used)].map((name) => sentAt(used, name as typeof VALUES));
  }

  concern({ used, older }: Pair, edit: Edit): Edit | undefined {
    if (!used) return edit;
    if (used === NEVER_SENT) return edit.rule === 'default-changed' ? edit : undefined;
    const isSent = (name: string) => sentAt(used, name, isRequiredBy(older.roots, name)) !== NEVER_SENT;
    if (edit.rule === 'property-removed' && edit.name !== undefined) {
      if (!isSent(edit.name)) return undefined;
      // The server will ignore it, and no validator says so.
      return isKnownToBeSent(used, edit.name) ? { ...edit, breaksWithoutWitness: true } : edit;
    }
    const sent = used.values?.map(canonical);
    if (edit.values && sent && !edit.values.some((value) => sent.includes(canonical(value)))) return undefined;
    return edit.ownProperties ? { ...edit, ownProperties: edit.ownProperties.filter(isSent) } : edit;
  }

  harmful({ used, older: { roots } }: Pair, goal: Goal): Goal {
    if (!used) return goal;
    const limit = this.limits.get(roots) ?? sentPartOf(roots, used);
    this.limits.set(roots, limit);
    return limit === ANYTHING ? goal : { yes: [...goal.yes, limit], no: goal.no };
  }
}

/** Whether a tag gains a value by which the old version knows another alternative. */
function takesKnownTag({ parents }: Pair, { values }: Edit): boolean {
  return parents.some(({ pair, step }) => {
    if (step.to !== 'property' || !pair.unmatched) return false;
    const known = applicableSchemas(pair.older.roots).flatMap((holder) =>
      unionsOf(holder.keywords)
        .filter(({ alternatives }) => tagOfUnion(holder, alternatives) === step.name)
        .flatMap(({ alternatives }) => alternatives.flatMap((one) => listedValues(NORMAL_FORM, one, step.name) ?? [])),
    );
    // With no list, the tag can now be anything.
    const tags = new Set(known.map(canonical));
    return values ? values.some((value) => tags.has(canonical(value))) : tags.size > 0;
  });
}

/** Those who read responses, webhooks and messages. */
export class Readers implements Audience {
  private readonly parts = new ReadParts();
  private readonly tolerant: TolerantReader | undefined;

  constructor(
    isTolerant: boolean,
    private readonly exists: (goal: Goal) => boolean,
  ) {
    this.tolerant = isTolerant ? new TolerantReader() : undefined;
  }

  settle(older: readonly Schema[], used: Used): Used {
    return !used || used.isWhole ? undefined : this.parts.withSelectors(older, used);
  }

  below({ used }: Pair, step: Step): Used[] {
    if (!used || step.to === 'content' || step.to === 'alternative') return [undefined];
    const { children } = used;
    const trees =
      step.to === 'property'
        ? [children.get(step.name) ?? children.get(VALUES)]
        : step.to === 'item' || step.to === 'items'
          ? [children.get(ITEMS)]
          : [children.get(VALUES), ...namesUnder(step, used).map((name) => children.get(name))];
    return trees.filter((tree) => tree !== undefined);
  }

  concern({ used }: Pair, edit: Edit): Edit | undefined {
    const isRead = (name: string) => !used || readsProperty(used, name);
    if (edit.name !== undefined && !isRead(edit.name)) return undefined;
    if (edit.ownProperties) {
      const isHandedOn = this.tolerant !== undefined && edit.rule === 'alternative-added' && !this.replaces(edit);
      return { ...edit, ownProperties: isHandedOn ? [] : edit.ownProperties.filter(isRead) };
    }
    return edit;
  }

  private replaces({ insteadOf = [] }: Edit): boolean {
    return insteadOf.some(this.exists);
  }

  /** A value that replaces another, or that has a known tag, is not growth. */
  private mayBeGrowth(pair: Pair, edit: Edit): boolean {
    const isAboutValues = edit.rule === 'enum-value-added' || edit.rule === 'enum-removed';
    return !this.replaces(edit) && !(isAboutValues && takesKnownTag(pair, edit));
  }

  harmful(pair: Pair, goal: Goal, edit?: Edit): Goal {
    // An edit to a property that is read concerns the reader as a whole.
    const used = edit?.name === undefined ? pair.used : undefined;
    const tolerant = this.tolerant && (!edit || this.mayBeGrowth(pair, edit)) ? this.tolerant : undefined;
    if (!used && !tolerant) return goal;
    const relied = (edit?.only?.newer?.ofKeywordsAlone ?? goal).no
      .map((schema) => (used ? this.parts.of(schema, used) : schema))
      .map((schema) => tolerant?.of(schema) ?? schema);
    return { yes: goal.yes, no: [...goal.no, ...relied] };
  }
}

export function audienceFor(direction: Direction, isTolerant: boolean, exists: (goal: Goal) => boolean): Audience {
  return direction === 'request' ? new Senders() : new Readers(isTolerant, exists);
}
