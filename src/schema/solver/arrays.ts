// Finds an array for settled constraints. It works out what each position must meet and must fail, takes the shortest
// length that has room for all of that, and then makes the items distinct if they have to be.

import type { Json } from '../../json/value.js';
import { canonical } from '../../runtime/validation/keywords.js';
import { itemSchema, Schema } from '../normal-form.js';
import {
  type Answer,
  type Constraints,
  factsOf,
  firstFound,
  found,
  type Goal,
  NONE,
  type Oracle,
  sizeRange,
  unknown,
} from './answer.js';

const MAX_STEPS = 110_000;

/** From `least` to `greatest` of the items at or after `from` must meet `hit`. The others meet `miss`. */
interface Counter {
  from: number;
  least: number;
  greatest: number;
  hit: Goal;
  miss: Goal;
}

interface Slot {
  goal: Goal;
  value: Json;
}

interface Layout {
  least: number;
  greatest: number;
  /** From this index on, all positions are alike. */
  uniformFrom: number;
  counters: Counter[];
  goalAt(index: number): Goal;
}

const FREE: Goal = { yes: [], no: [] };

function both(left: Goal, right: Goal): Goal {
  return { yes: [...left.yes, ...right.yes], no: [...left.no, ...right.no] };
}

function layoutOf(constraints: Constraints): Layout {
  const { atoms } = constraints;
  const [least, greatest] = sizeRange(constraints, 'Items');
  const failing = factsOf(constraints, 'item');
  const counters = factsOf(constraints, 'some-item').map(
    ({ from, fails }): Counter => ({ from, least: 1, greatest: Infinity, hit: { yes: [], no: [fails] }, miss: FREE }),
  );
  for (const { keywords } of atoms) {
    const { contains, minContains = 1, maxContains = Infinity } = keywords;
    if (!contains) continue;
    const miss = maxContains === Infinity ? FREE : { yes: [], no: [contains] };
    counters.push({ from: 0, least: minContains, greatest: maxContains, hit: { yes: [contains], no: [] }, miss });
  }
  const needed = Math.max(0, ...failing.map(({ index }) => index + 1));
  const prefixes = atoms.map(({ keywords }) => keywords.prefixItems?.length ?? 0);
  return {
    least: Math.max(least, needed),
    greatest,
    uniformFrom: Math.max(needed, ...prefixes, ...counters.map(({ from }) => from)),
    counters,
    goalAt: (index) => ({
      yes: atoms.flatMap((atom) => itemSchema(atom, index) ?? []),
      no: failing.filter((fact) => fact.index === index).map(({ fails }) => fails),
    }),
  };
}

/** The shortest array that fits, by a breadth-first search over positions and counts. */
function fill(oracle: Oracle, { least, greatest, uniformFrom, counters, goalAt }: Layout): Answer<Slot[]> {
  interface Trail {
    length: number;
    counts: number[];
    slot?: Slot;
    before?: Trail;
  }
  if (least > greatest || counters.some((counter) => counter.least > Math.min(counter.greatest, greatest))) return NONE;
  let failure: Answer<Slot[]> = NONE;
  const slotsByIndex: (Slot & { hits: boolean[] })[][] = [];
  const slotsAt = (index: number) => {
    let options = [{ goal: goalAt(index), hits: [] as boolean[] }];
    for (const { from, hit, miss } of counters) {
      options = options.flatMap(({ goal, hits }) => {
        oracle.tick();
        const missed = { goal: both(goal, miss), hits: [...hits, false] };
        return index < from ? [missed] : [{ goal: both(goal, hit), hits: [...hits, true] }, missed];
      });
    }
    return options.flatMap((option) => {
      const answer = oracle.solve(option.goal);
      if (answer.is === 'unknown') failure = answer;
      return answer.is === 'found' ? [{ ...option, value: answer.value }] : [];
    });
  };

  const seen = new Set<string>();
  const trails: Trail[] = [{ length: 0, counts: counters.map(() => 0) }];
  for (const trail of trails) {
    if (trail.length >= least && counters.every((counter, at) => (trail.counts[at] ?? 0) >= counter.least)) {
      const slots: Slot[] = [];
      for (let at: Trail | undefined = trail; at?.slot; at = at.before) slots.push(at.slot);
      return found(slots.reverse());
    }
    if (trails.length > MAX_STEPS) return unknown('only a very long array would show it');
    if (trail.length >= greatest) continue;
    const index = Math.min(trail.length, uniformFrom);
    slotsByIndex[index] ??= slotsAt(index);
    for (const slot of slotsByIndex[index]) {
      const counts = counters.map((counter, at) => {
        const count = (trail.counts[at] ?? 0) + Number(slot.hits[at]);
        return counter.greatest === Infinity ? Math.min(count, counter.least) : count;
      });
      if (counters.some((counter, at) => (counts[at] ?? 0) > counter.greatest)) continue;
      const key = `${Math.min(trail.length + 1, Math.max(least, uniformFrom))} ${counts}`;
      if (seen.size < seen.add(key).size) trails.push({ length: trail.length + 1, counts, slot, before: trail });
    }
  }
  return failure;
}

/** Gives each slot a value of its own, by bipartite matching. */
function distinguish(oracle: Oracle, slots: Slot[]): Answer {
  const pools = new Map<Goal, { values: Json[]; keys: string[]; isDry: boolean }>();
  const owners = new Map<string, number>();
  const result: Json[] = [];
  let failure: Answer = NONE;
  const place = (index: number, visited: Set<string>): boolean => {
    const { goal, value } = slots[index] as Slot;
    const pool = pools.get(goal) ?? { values: [value], keys: [canonical(value)], isDry: false };
    pools.set(goal, pool);
    let at = pool.keys.findIndex((key) => !owners.has(key));
    while (at === -1 && !pool.isDry) {
      const answer = oracle.solve({ yes: goal.yes, no: [...goal.no, new Schema({ enum: [...pool.values] })] });
      if (answer.is === 'unknown') failure = answer;
      pool.isDry = answer.is !== 'found';
      if (answer.is !== 'found') break;
      pool.values.push(answer.value);
      pool.keys.push(canonical(answer.value));
      if (!owners.has(canonical(answer.value))) at = pool.keys.length - 1;
    }
    if (at === -1) {
      at = pool.keys.findIndex((key) => visited.size < visited.add(key).size && place(owners.get(key) ?? 0, visited));
    }
    if (at === -1) return false;
    owners.set(pool.keys[at] as string, index);
    result[index] = pool.values[at] as Json;
    return true;
  };
  return slots.every((_, index) => place(index, new Set())) ? found(result) : failure;
}

function withDuplicate(oracle: Oracle, layout: Layout): Answer<Slot[]> {
  // Items past the prefix can be reordered, so the two equal ones may as well come first there.
  const end = Math.min(layout.uniformFrom + 2, layout.greatest);
  const pairs = Array.from({ length: end }, (_, second) =>
    Array.from({ length: second }, (_, first) => [first, second] as const),
  );
  return firstFound(pairs.flat(), ([first, second]) => {
    let goals = [both(layout.goalAt(first), layout.goalAt(second))];
    // One value from each class that the counters tell apart stands for its class.
    for (const { hit } of layout.counters) {
      goals = goals.flatMap((goal) => [both(goal, hit), both(goal, { yes: hit.no, no: hit.yes })]);
      for (const _ of goals) oracle.tick();
    }
    return firstFound(goals, (goal) => {
      const twin = oracle.solve(goal);
      if (twin.is !== 'found') return twin;
      const pinned = { yes: [new Schema({ enum: [twin.value] })], no: [] };
      return fill(oracle, {
        ...layout,
        least: Math.max(layout.least, second + 1),
        uniformFrom: Math.max(layout.uniformFrom, second + 1),
        goalAt: (index) => (index === first || index === second ? pinned : layout.goalAt(index)),
      });
    });
  });
}

export function findArray(oracle: Oracle, constraints: Constraints): Answer {
  const layout = layoutOf(constraints);
  const isUnique = constraints.atoms.some(({ keywords }) => keywords.uniqueItems);
  const repeats = factsOf(constraints, 'duplicate').length > 0;
  if (isUnique && repeats) return NONE;
  const slots = repeats ? withDuplicate(oracle, layout) : fill(oracle, layout);
  if (slots.is !== 'found') return slots;
  if (!isUnique) return found(slots.value.map(({ value }) => value));
  const distinct = distinguish(oracle, slots.value);
  // With counters, another arrangement of the items might have had room.
  const isSettled = distinct.is !== 'none' || layout.counters.length === 0;
  if (isSettled) return distinct;
  const needed = Array.from({ length: layout.least }, (_, index) => layout.goalAt(index));
  const bare = fill(oracle, { ...layout, counters: [], goalAt: (index) => needed[index] ?? FREE });
  if (bare.is === 'found' && distinguish(oracle, bare.value).is === 'none') return NONE;
  return unknown('uniqueItems cannot be weighed against the other constraints on the items');
}
