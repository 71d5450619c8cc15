// Compares the schemas of all values that travel in one direction, and proves what it finds.
import { type Json, type OpenApiDocument } from '../../../json/value.js';
import { type Direction, Schema } from '../../../schema/normal-form.js';
import { SchemaReader } from '../../../schema/reading/reader.js';
import { type Answer, type Goal, NONE, unknown } from '../../../schema/solver/answer.js';
import { acceptedAsText } from '../../../schema/solver/as-text.js';
import { Sameness } from '../../../schema/solver/sameness.js';
import { Solver } from '../../../schema/solver/solver.js';
import { type Place } from '../change.js';
import { Findings, type Identity } from '../findings.js';
import { Unchanged } from '../unchanged.js';
import { type Both, both, type Edit, otherSide, type Pair, type Side, senderOf } from './pair.js';
import { PairGraph } from './pair-graph.js';
import { focusOf, type Occurrence, pathOf, type Route, routesTo } from './routes.js';
import { doubtAbout } from './witness.js';
import { subjectAt } from './words.js';

/** The schemas of one whole value, with every place that carries such a value. */
interface Root extends Both<Schema> {
  isText: boolean;
  places: Place[];
  /** All that the receiver can read, if that is more than its schema accepts. */
  readable?: Schema;
  isRefuted?: boolean;
}

interface Group {
  identity: Identity;
  occurrences: Occurrence[];
}

export class SchemaComparison {
  readonly readers: Both<SchemaReader>;
  readonly sameness: Sameness;
  private readonly sender: Side;
  private readonly receiver: Side;
  private readonly graph: PairGraph;
  private readonly solvers: Record<'usual' | 'overlap' | 'reverse', Solver>;
  private readonly roots = new Map<Pair, Root[]>();
  /** Roots that an edit reaches, but where no value was found along its shortest route. */
  private readonly doubtful = new Map<Root, { identity: Identity; route: Route }>();

  constructor(
    private readonly documents: Both<OpenApiDocument>,
    direction: Direction,
    private readonly findings: Findings,
    unchanged: Unchanged,
  ) {
    this.sender = senderOf(direction);
    this.receiver = otherSide(this.sender);
    // A client does not mind a writeOnly property that reaches it, but a server may refuse a readOnly one.
    this.readers = both((side) => {
      const rejectsWithheld = direction === 'request' || side === this.sender;
      return new SchemaReader(documents[side], direction, {
        rejectsWithheld,
        followsSubtypes: true,
        isForComparison: true,
      });
    });
    this.sameness = new Sameness((left, right) => {
      if (!left.isSelfContained || !right.isSelfContained || left.view === right.view) return false;
      return unchanged.has(left.source, right.source);
    });
    this.graph = new PairGraph(direction, this.sameness);
    const [sender, receiver] = [this.readers[this.sender], this.readers[this.receiver]];
    const shared = { sameness: this.sameness, prefersNull: true };
    this.solvers = {
      usual: new Solver({ ...shared, sides: { sender, receiver } }),
      overlap: new Solver({ ...shared, sides: { sender, receiver, keepsToAlternative: true } }),
      reverse: new Solver(shared),
    };
  }

  /** `isText` is for a value that travels as text, such as a parameter. */
  add(schemas: Both<Schema>, place: Place, isText = false): void {
    const pair = this.graph.add(both((side) => [schemas[side]]));
    if (!pair) return;
    const roots = this.roots.get(pair) ?? [];
    this.roots.set(pair, roots);
    const root = roots.find(
      (one) => one.isText === isText && one.older === schemas.older && one.newer === schemas.newer,
    );
    if (root) root.places.push(place);
    else roots.push({ older: schemas.older, newer: schemas.newer, isText, places: [place] });
  }

  /** Judges every edit, once all values have been added. */
  async conclude(): Promise<void> {
    const groups = new Map<string, Group>();
    for (const { pair, edit } of this.graph.edits()) {
      const identity = this.identify(pair, edit);
      const key = JSON.stringify(identity);
      const group = groups.get(key) ?? { identity, occurrences: [] };
      groups.set(key, group);
      group.occurrences.push({ pair, edit });
    }
    for (const group of groups.values()) await this.judge(group);

    // The edits are only the parts of a proof: where one could not be placed, the whole value is in question again.
    for (const [root, { identity, route }] of this.doubtful) {
      if (root.isRefuted) continue;
      const goal = { yes: [root[this.sender]], no: [this.readableBy(root)] };
      await this.record(identity, root, route, this.solvers.usual.find(goal));
    }
  }

  private identify(pair: Pair, { rule, message, spot }: Edit): Identity {
    const subject = subjectAt(this.documents[spot.side], spot.schema.pointer);
    const { older, newer } = both((side) => {
      const schema = pair[side].chosen.at(-1) ?? pair[side].roots[0];
      return schema && subjectAt(this.documents[side], schema.pointer);
    });
    const other = spot.side === 'newer' ? ` (was ${older})` : ` (now ${newer})`;
    const aside = older && newer && older !== newer && subject === (spot.side === 'newer' ? newer : older) ? other : '';
    const separator = /^is /.test(message) ? ' ' : ': ';
    return { rule, message: subject + aside + separator + message, side: spot.side, pointer: spot.pointer };
  }

  private solverFor({ rule }: Edit): Solver {
    return rule === 'alternatives-overlap' ? this.solvers.overlap : this.solvers.usual;
  }

  private mayExist(solver: Solver, goal: Goal | undefined): boolean {
    return goal !== undefined && solver.find(goal).is !== 'none';
  }

  private *reach(occurrences: Occurrence[]): Generator<[Root, Route]> {
    for (const route of routesTo(occurrences)) for (const root of this.roots.get(route.pair) ?? []) yield [root, route];
  }

  private async judge({ identity, occurrences }: Group): Promise<void> {
    const severe: Occurrence[] = [];
    const mild: Occurrence[] = [];
    for (const occurrence of occurrences) {
      const { edit } = occurrence;
      const goal = edit.only?.[this.sender];
      if (this.mayExist(this.solverFor(edit), goal)) occurrence.goal = goal;
      if (occurrence.goal || edit.breaksWithoutWitness) severe.push(occurrence);
      else if (this.findings.severeOnly) continue;
      else if (edit.isNotable || this.mayExist(this.solvers.reverse, edit.only?.[this.receiver])) mild.push(occurrence);
    }

    const judged = new Set<Root>();
    let settled: Answer | undefined;
    for (const [root, route] of this.reach(severe)) {
      const { goal, edit } = route.occurrence;
      const isImplied = settled !== undefined && route.isDirect && !root.isText;
      const answer = !goal ? NONE : isImplied ? (settled as Answer) : this.prove(root, route);
      const outcome = await this.record(identity, root, route, answer, isImplied);
      if (outcome.is !== 'none' && (!settled || outcome.is === 'found')) settled = outcome;
      if (outcome.is !== 'none' || edit.breaksWithoutWitness) judged.add(root);
      if (outcome.is !== 'none' || !goal) continue;
      if (!this.doubtful.has(root)) this.doubtful.set(root, { identity, route });
      if (root.isText && !judged.has(root)) this.findings.addAll(identity, 'compatible', root.places);
    }
    for (const [root] of this.reach(mild))
      if (!judged.has(root)) this.findings.addAll(identity, 'compatible', root.places);
  }

  private readableBy(root: Root): Schema {
    if (!root.isText) return root[this.receiver];
    root.readable ??= acceptedAsText(
      new Solver({ sameness: this.sameness }),
      [root[this.sender]],
      [root[this.receiver]],
    );
    return root.readable;
  }

  /** A whole value that shows the edit at the end of the route. */
  private prove(root: Root, route: Route): Answer {
    const solver = this.solverFor(route.occurrence.edit);
    const yes = [root[this.sender], focusOf(route)];
    const answer = solver.find({ yes, no: [] });
    if (answer.is === 'none') return answer;
    const readable = this.readableBy(root);
    const alone = answer.is === 'found' && solver.find({ yes: [new Schema({ enum: [answer.value] })], no: [readable] });
    return alone && alone.is === 'found' ? answer : solver.find({ yes, no: [readable] });
  }

  /** Returns the answer as it stands after Ajv has been asked. */
  private async record(
    identity: Identity,
    root: Root,
    route: Route,
    found: Answer,
    isImplied = false,
  ): Promise<Answer> {
    const { breaksWithoutWitness } = route.occurrence.edit;
    let answer = found;
    let witness: Json | undefined;
    if (answer.is === 'found' && !isImplied && this.findings.wantsWitness(identity)) {
      const doubt = await doubtAbout(answer.value, root[this.sender], root[this.receiver]);
      if (doubt === undefined) witness = answer.value;
      else answer = unknown(doubt);
    }
    if (answer.is === 'none' && !breaksWithoutWitness) return answer;
    root.isRefuted ||= answer.is !== 'none';
    const reason = answer.is === 'unknown' && !breaksWithoutWitness ? answer.reason : undefined;
    const level = reason === undefined ? 'breaking' : 'unproven';
    this.findings.addAll(identity, level, root.places, { path: pathOf(route), witness, reason });
    return answer;
  }
}
