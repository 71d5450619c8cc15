// Walks the two versions of a schema side by side. Each place where they differ is a pair, and each pair lists its own
// edits and the pairs below it. The invariant: a value that one version accepts and the other rejects is covered by
// the goal of some edit, in the root's pair or in one below it. Shared and recursive schemas make this a graph.

import { conjunctsOf } from '../../../schema/composition.js';
import type { Direction, Schema } from '../../../schema/normal-form.js';
import { OutOfBudget } from '../../../schema/solver/answer.js';
import { readAgainst, type Sameness } from '../../../schema/solver/sameness.js';
import { KINDS, type Kind, kindsOf } from '../../../schema/types.js';
import { compareUnions } from './alternatives.js';
import type { Audience, Used } from './audience.js';
import { compareConditionalProperties } from './conditional-properties.js';
import { compareContents } from './content-edits.js';
import { compareExtensibleEnums } from './extensible-enums.js';
import { compareAnnotations, compareEnums, compareFacets, compareTypes } from './keyword-edits.js';
import { compareArrays, compareObjects } from './member-edits.js';
import {
  allAlike,
  type Both,
  both,
  type Edit,
  type Inspection,
  otherSide,
  type Pair,
  rejected,
  senderOf,
  spotAmong,
} from './pair.js';
import { compareDeadValues, compareUnreadKeywords } from './unread-edits.js';

/** Combinations of schemas could multiply without end. Past this many, a pair is left whole to the solver. */
const MAX_PAIRS = 400_000;

/** The pairs that differ, each compared once, for the values that travel in one direction. */
export class PairGraph {
  private readonly found: { pair: Pair; edit: Edit }[] = [];
  private readonly pairs = new Map<Used, Map<string, Pair>>();
  private pairCount = 0;
  private readonly pending: Pair[] = [];

  constructor(
    private readonly direction: Direction,
    private readonly sameness: Sameness,
    private readonly audience: Audience,
  ) {}

  /** Compares the schemas and all below them. Returns nothing if they are identical. */
  add(schemas: Both<readonly Schema[]>, used: Used): Pair | undefined {
    const root = this.pairOf(schemas, used);
    for (let pair = this.pending.pop(); pair; pair = this.pending.pop()) this.inspect(pair);
    return root;
  }

  /** The edits of all pairs, once all have been added. */
  edits(): { pair: Pair; edit: Edit }[] {
    const edited = new Set(this.found.filter(({ edit }) => edit.only && !edit.needsEditBelow).map(({ pair }) => pair));
    for (const pair of edited) for (const parent of pair.parents) edited.add(parent.pair);
    return this.found.filter(({ pair, edit }) => !edit.needsEditBelow || edited.has(pair));
  }

  private pairOf(schemas: Both<readonly Schema[]>, wanted: Used): Pair | undefined {
    if (allAlike(schemas, (one, other) => this.sameness.identical(one, other))) return undefined;
    const roots = both((side) => {
      const [other, ...more] = schemas[otherSide(side)];
      const own = [...new Set(schemas[side])];
      return other && more.length === 0 ? own.map((schema) => readAgainst(schema, other)) : own;
    });
    const key = String(
      Object.values(roots).map((list) =>
        list
          .map(({ id }) => id)
          .sort()
          .join('+'),
      ),
    );
    const used = this.audience.settle(roots.older, wanted);
    const pairs = this.pairs.get(used) ?? new Map<string, Pair>();
    let pair = pairs.get(key);
    if (!pair) {
      const { older, newer } = both((side) => ({ roots: roots[side], atoms: [], chosen: [] }));
      pair = { older, newer, used, parents: [] };
      this.pairs.set(used, pairs.set(key, pair));
      this.pairCount++;
      this.pending.push(pair);
    }
    return pair;
  }

  private inspect(pair: Pair): void {
    const inspection: Inspection = {
      pair,
      direction: this.direction,
      sameness: this.sameness,
      report: (found) => {
        const edit = this.audience.concern(pair, found);
        if (edit) this.found.push({ pair, edit });
      },
      descend: (schemas, step) => {
        for (const used of this.audience.below(pair, step)) this.pairOf(schemas, used)?.parents.push({ pair, step });
      },
    };
    try {
      if (this.pairCount > MAX_PAIRS) throw new OutOfBudget();
      if (pair.unmatched) this.comparePlainly(inspection);
      else this.compare(inspection);
    } catch (error) {
      if (!(error instanceof OutOfBudget)) throw error;
      const spot = spotAmong(both((side) => pair[side].roots));
      const only = both((side) => rejected(pair, side, {}));
      inspection.report({ rule: 'schema-changed', message: 'the schema changed', spot, only });
    }
  }

  private compare(inspection: Inspection): void {
    const { pair } = inspection;
    for (const applied of [pair.older, pair.newer]) applied.atoms = conjunctsOf(applied.roots);
    const alternatives = compareUnions(inspection);
    if (!alternatives) this.comparePlainly(inspection);
    for (const { older, newer, unmatched, isDistinct } of alternatives ?? []) {
      const { chosen } = senderOf(this.direction) === 'older' ? older : newer;
      this.pending.push({
        older,
        newer,
        unmatched,
        used: pair.used,
        parents: [{ pair, step: { to: 'alternative', chosen, isDistinct } }],
      });
    }
  }

  private comparePlainly(inspection: Inspection): void {
    const { pair } = inspection;
    compareAnnotations(inspection);
    compareUnreadKeywords(inspection);
    if (!compareTypes(inspection)) return;
    compareEnums(inspection);
    compareDeadValues(inspection);
    compareExtensibleEnums(inspection);
    const { older, newer } = both((side) => kindsOf(pair[side].atoms));
    const kinds = older.filter((kind) => newer.includes(kind));
    compareFacets(inspection, older.length + newer.length === 0 ? KINDS : kinds);
    if (kinds.includes('string')) compareContents(inspection);
    // Members that both versions describe, and that their type rules out, are compared so that no edit to them is lost.
    const isCompared = (kind: Kind, keyword: 'properties' | 'items') =>
      kinds.includes(kind) ||
      (![...older, ...newer].includes(kind) &&
        [pair.older, pair.newer].every(({ atoms }) => atoms.some(({ keywords }) => keywords[keyword])));
    if (isCompared('object', 'properties')) compareObjects(inspection);
    if (kinds.includes('object')) compareConditionalProperties(inspection);
    if (isCompared('array', 'items')) compareArrays(inspection);
  }
}
