// The ways from an edit up to the bodies and parameters that it shows in.

import { intersectionOf, unionOf, unionsOf } from '../../../schema/composition.js';
import { ANYTHING, Schema } from '../../../schema/normal-form.js';
import type { Goal } from '../../../schema/solver/answer.js';
import { schemaOfGoal } from '../../../schema/solver/search.js';
import type { Edit, Pair, Step } from './pair.js';

/** An edit in one of the pairs that have it. */
export interface Occurrence {
  pair: Pair;
  edit: Edit;
  /** The sender's values that the receiver rejects for it, unless there are none. */
  goal?: Goal;
}

export interface Route {
  pair: Pair;
  occurrence: Occurrence;
  next?: { step: Step; route: Route };
  /** Whether nothing on the way could take a value that fails at the end. */
  isDirect: boolean;
  focus?: Schema;
}

function isPlain({ older, newer, unmatched }: Pair): boolean {
  return [...older.atoms, ...newer.atoms].every(
    ({ keywords }) =>
      !keywords.enum &&
      !keywords.not &&
      !keywords.if &&
      (unmatched || !unionsOf(keywords).some(({ isExclusive }) => isExclusive)),
  );
}

/** The shortest route from each pair that leads to one of the occurrences, the shortest first. */
export function routesTo(occurrences: readonly Occurrence[]): Iterable<Route> {
  const routes = new Map<Pair, Route>();
  for (const occurrence of occurrences)
    routes.set(occurrence.pair, { pair: occurrence.pair, occurrence, isDirect: true });
  for (const route of routes.values()) {
    for (const { pair, step } of route.pair.parents) {
      if (routes.has(pair)) continue;
      const isDirect = route.isDirect && (step.to === 'alternative' ? step.isDistinct() : isPlain(pair));
      routes.set(pair, { pair, occurrence: route.occurrence, next: { step, route }, isDirect });
    }
  }
  return routes.values();
}

/** `*` stands for any property of a map. */
export function pathOf(start: Route): (string | number)[] {
  const path: (string | number)[] = [];
  for (let next = start.next; next; next = next.route.next) {
    const { step } = next;
    if (step.to === 'property') path.push(step.name);
    else if (step.to === 'item' || step.to === 'items') path.push(step.to === 'item' ? step.index : step.from);
    else if (step.to !== 'alternative' && step.to !== 'content') path.push('*');
  }
  const { name } = start.occurrence.edit;
  return name === undefined ? path : [...path, name];
}

function anything(names: readonly string[]): Map<string, Schema> {
  return new Map(names.map((name) => [name, ANYTHING]));
}

/** The values that hold a value of `inner` one step down. */
function around(step: Step, inner: Schema): Schema {
  const outside = new Schema({ not: inner });
  const prefix = (length: number) => Array<Schema>(length).fill(ANYTHING);
  switch (step.to) {
    case 'alternative':
      return new Schema(intersectionOf([...step.chosen, inner]));
    case 'property':
      return new Schema({ type: ['object'], required: [step.name], properties: new Map([[step.name, inner]]) });
    case 'item':
      return new Schema({ type: ['array'], minItems: step.index + 1, prefixItems: [...prefix(step.index), inner] });
    case 'items':
      return new Schema({ type: ['array'], not: new Schema({ prefixItems: prefix(step.from), items: outside }) });
    case 'content':
      return new Schema({ type: ['string'], contentSchema: inner });
    case 'pattern':
      return new Schema({
        type: ['object'],
        not: new Schema({ patternProperties: new Map([[step.pattern, outside]]) }),
      });
    case 'others': {
      const listed = { properties: anything(step.names), patternProperties: anything(step.patterns) };
      return new Schema({ type: ['object'], not: new Schema({ ...listed, additionalProperties: outside }) });
    }
  }
}

/** The values that show the edit at the end of a route. Routes that end alike share the work of finding one. */
export function focusOf(start: Route): Schema {
  const unbuilt: Route[] = [];
  for (let route: Route | undefined = start; route && !route.focus; route = route.next?.route) unbuilt.push(route);
  for (const route of unbuilt.reverse()) {
    const { next, occurrence } = route;
    route.focus = next ? around(next.step, next.route.focus as Schema) : schemaOfGoal(occurrence.goal as Goal);
  }
  return start.focus as Schema;
}

/** Every way to one edit, for a value in which the shortest way shows nothing. */
export class AllRoutes {
  private readonly goals: Map<Pair, Goal | undefined>;
  private readonly steps = new Map<Pair, { step: Step; to: Pair }[]>();
  private readonly focuses = new Map<Pair, Schema>();

  constructor(occurrences: readonly Occurrence[]) {
    this.goals = new Map(occurrences.map(({ pair, goal }) => [pair, goal]));
    for (const { pair: to } of routesTo(occurrences)) {
      for (const { pair, step } of to.parents) this.steps.set(pair, [...this.stepsFrom(pair), { step, to }]);
    }
  }

  private stepsFrom(pair: Pair): { step: Step; to: Pair }[] {
    return this.steps.get(pair) ?? [];
  }

  hasOtherThan(shortest: Route): boolean {
    for (let route: Route | undefined = shortest; route; route = route.next?.route) {
      if (this.stepsFrom(route.pair).length > (route.next ? 1 : 0)) return true;
    }
    return false;
  }

  /** The values of a pair that show the edit anywhere in them. */
  focusOf(pair: Pair): Schema {
    let focus = this.focuses.get(pair);
    if (!focus) {
      const goal = this.goals.get(pair);
      const below = () => this.stepsFrom(pair).map(({ step, to }) => around(step, this.focusOf(to)));
      focus = new Schema(() => unionOf([...(goal ? [schemaOfGoal(goal)] : []), ...below()]));
      // Routes can form a cycle.
      focus.isReferenced = true;
      this.focuses.set(pair, focus);
    }
    return focus;
  }
}
