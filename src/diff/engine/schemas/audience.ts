// Whom a comparison is for. By default that is every client of the old version, and this file changes nothing.
// It may instead be a tolerant reader, or one consumer that has said what it reads and sends. The edits stay the same.
// What changes is which pairs are visited, and which of the values that show an edit can do harm.

import { type FieldStep, ITEMS, VALUES } from '../../../runtime/validation/field-paths.js';
import { canonical } from '../../../runtime/validation/keywords.js';
import { type FieldTree, readAt, readsProperty } from '../../../schema/field-paths.js';
import { ANYTHING, type Direction, regExpOf, type Schema } from '../../../schema/normal-form.js';
import { ReadParts } from '../../../schema/read-part.js';
import { isRequiredBy, NEVER_SENT, namesImplied, sentAt, sentPartOf } from '../../../schema/sent-part.js';
import type { Goal } from '../../../schema/solver/answer.js';
import { TolerantReader } from '../../../schema/tolerant-reader.js';
import { apartFromUnions, type Edit, type Pair, type Step } from './pair.js';
import { replacesKnown } from './replacements.js';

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
  private readonly unsent = new WeakMap<Pair, boolean>();

  constructor(private readonly exists: (goal: Goal) => boolean) {}

  settle(_older: readonly Schema[], used: Used): Used {
    return used;
  }

  /** For a pair of alternatives: whether the consumer's list rules that alternative out. */
  private isUnsent(pair: Pair): boolean {
    if (!pair.used || !pair.unmatched) return false;
    const goal = { yes: [...pair.older.roots, ...pair.older.chosen], no: [] };
    const isUnsent = this.unsent.get(pair) ?? (!this.exists(this.harmful(pair, goal)) && this.exists(goal));
    this.unsent.set(pair, isUnsent);
    return isUnsent;
  }

  private sentAs({ used, older }: Pair, name: string): Used {
    return used && sentAt(used, name, namesImplied(older.roots, used).includes(name));
  }

  /** It enters a part that is never sent, for its default, and goes no further. */
  below(pair: Pair, step: Step): Used[] {
    const { used } = pair;
    if (!used || step.to === 'content' || step.to === 'alternative') return [undefined];
    if (used === NEVER_SENT || this.isUnsent(pair)) return [];
    if (step.to === 'property') return [this.sentAs(pair, step.name)];
    if (step.to === 'item' || step.to === 'items') return [sentAt(used, ITEMS)];
    return [sentAt(used, VALUES), ...namesUnder(step, used).map((name) => sentAt(used, name))];
  }

  /** The server will ignore a property that it no longer has, and no validator says so. */
  private removal(pair: Pair, edit: Edit, name: string): Edit | undefined {
    const { deeper = [] } = edit;
    if (deeper.reduce((tree, step) => sentAt(tree, step), this.sentAs(pair, name)) === NEVER_SENT) return undefined;
    const named = [name, ...deeper].reduce((tree: Used, step) => tree?.children.get(step), pair.used);
    const isKnown = (named && named !== NEVER_SENT) || (deeper.length === 0 && isRequiredBy(pair.older.roots, name));
    return isKnown ? { ...edit, breaksWithoutWitness: true } : edit;
  }

  concern(pair: Pair, edit: Edit): Edit | undefined {
    const { used } = pair;
    if (!used) return edit;
    if (used === NEVER_SENT) return edit.rule === 'default-changed' ? edit : undefined;
    if (this.isUnsent(pair)) return undefined;
    if (edit.rule === 'property-removed' && edit.name !== undefined) return this.removal(pair, edit, edit.name);
    const sent = used.values?.map(canonical);
    if (edit.values && sent && !edit.values.some((value) => sent.includes(canonical(value)))) return undefined;
    const ownProperties = edit.ownProperties?.filter((name) => this.sentAs(pair, name) !== NEVER_SENT);
    return { ...edit, ownProperties };
  }

  harmful({ used, older: { roots } }: Pair, goal: Goal): Goal {
    if (!used) return goal;
    const limit = this.limits.get(roots) ?? sentPartOf(roots, used);
    this.limits.set(roots, limit);
    return limit === ANYTHING ? goal : { yes: [...goal.yes, limit], no: goal.no };
  }
}

/** The old keywords that an edit is about, if it has any. A list's type and a tuple's length depend on their neighbours. */
function editedIn({ older }: Pair, { rule, only }: Edit): readonly Schema[] | undefined {
  const isTuple = rule === 'item-count-changed' && older.atoms.some(({ keywords }) => keywords.prefixItems);
  return isTuple || rule === 'enum-value-added' ? [apartFromUnions(older)] : only?.newer?.ofKeywordsAlone?.no;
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
    const isItem = step.to === 'item' || step.to === 'items';
    const steps: FieldStep[] =
      step.to === 'property' ? [step.name] : isItem ? [ITEMS] : [VALUES, ...namesUnder(step, used)];
    const trees = steps.map((each) => readAt(used, each));
    return trees.filter((tree) => tree !== undefined);
  }

  concern(pair: Pair, edit: Edit): Edit | undefined {
    const isRead = (name: string) => !pair.used || readsProperty(pair.used, name);
    const steps = edit.name === undefined ? [] : [edit.name, ...(edit.deeper ?? [])];
    if (pair.used && !steps.reduce((tree: Used, step) => tree && readAt(tree, step), pair.used)) return undefined;
    const mayBeGrowth = this.tolerant !== undefined && !replacesKnown(pair, edit, this.exists);
    const isHandedOn = mayBeGrowth && edit.rule === 'alternative-added';
    if (!mayBeGrowth && !pair.used) return edit;
    return { ...edit, mayBeGrowth, ownProperties: isHandedOn ? [] : edit.ownProperties?.filter(isRead) };
  }

  harmful(pair: Pair, goal: Goal, edit?: Edit): Goal {
    // An edit to a property that is read concerns the reader as a whole.
    const used = edit?.name === undefined ? pair.used : undefined;
    const tolerant = !edit || edit.mayBeGrowth ? this.tolerant : undefined;
    if (!used && !tolerant) return goal;
    const relied = (edit ? editedIn(pair, edit) : undefined) ?? goal.no;
    const no = relied
      .map((schema) => (used ? this.parts.of(schema, used) : schema))
      .map((schema) => tolerant?.of(schema) ?? schema);
    return { yes: goal.yes, no: [...goal.no, ...no] };
  }
}

export function audienceFor(direction: Direction, isTolerant: boolean, exists: (goal: Goal) => boolean): Audience {
  return direction === 'request' ? new Senders(exists) : new Readers(isTolerant, exists);
}
