import type { Finding, Level, Place, Witness } from './change.js';
import type { RuleId } from './rules.js';

/** What makes an edit the same one, wherever it is reached from. */
export interface Identity extends Pick<Finding, 'message' | 'side' | 'pointer'> {
  rule: RuleId;
}

/** The work that a caller can do without. */
export interface Thoroughness {
  severeOnly?: boolean;
  /** With `severeOnly`: the rules whose compatible changes are wanted all the same. */
  alsoListed?: readonly string[];
  /** No witnesses, and so no Ajv. */
  unconfirmed?: boolean;
}

export interface Evidence {
  path: (string | number)[];
  witness: Omit<Witness, keyof Place> | undefined;
  /** Why it is unproven. */
  reason: string | undefined;
}

/** Collects findings, so that one edit is one finding with every operation that it reaches. */
export class Findings {
  private readonly entries = new Map<string, { finding: Finding; operations: Set<string> }>();

  readonly severeOnly: boolean;
  readonly unconfirmed: boolean;
  private readonly alsoListed: readonly string[];

  constructor({ severeOnly = false, alsoListed = [], unconfirmed = false }: Thoroughness) {
    this.alsoListed = alsoListed;
    this.severeOnly = severeOnly;
    this.unconfirmed = unconfirmed;
  }

  /** Whether a compatible change under this rule is wanted. */
  lists(rule: RuleId): boolean {
    return !this.severeOnly || this.alsoListed.includes(rule);
  }

  private keyOf({ rule, message, side, pointer }: Identity, level: Level): string {
    return `${level} ${rule} ${side} ${pointer.length} ${pointer} ${message}`;
  }

  add(identity: Identity, level: Level, operations: readonly string[]): Finding {
    const key = this.keyOf(identity, level);
    const entry = this.entries.get(key) ?? { finding: { ...identity, level, operations: [] }, operations: new Set() };
    this.entries.set(key, entry);
    for (const operation of operations) entry.operations.add(operation);
    return entry.finding;
  }

  addAll(identity: Identity, level: Level, places: readonly Place[], evidence?: Evidence): void {
    const finding = this.add(
      identity,
      level,
      places.map(({ operation }) => operation),
    );
    if (!evidence) return;
    const { path, witness, reason } = evidence;
    if (witness !== undefined) finding.witness ??= { ...(places[0] as Place), ...witness };
    if (reason !== undefined) finding.reason ??= reason;
    finding.sites ??= [];
    for (const place of places) finding.sites.push({ ...place, path });
  }

  wantsWitness(identity: Identity): boolean {
    return !this.unconfirmed && !this.entries.get(this.keyOf(identity, 'breaking'))?.finding.witness;
  }

  list(): Finding[] {
    return [...this.entries.values()].map(({ finding, operations }) => ({ ...finding, operations: [...operations] }));
  }
}
