import type { OpenApiDocument } from '../json/value.js';
import { operationsOf } from '../openapi/operations.js';
import type { Usage } from '../openapi/slices/usage.js';
import type { SourceDocument } from '../openapi/source-document.js';
import { sha256 } from '../support/hash.js';
import { bumpFor, type Change, type Diff, type Finding, isBlocking, isSevere, LEVELS } from './engine/change.js';
import { DEFAULT_POLICY, isUnstable, type Policy, type Waiver } from './engine/policy.js';
import { wordingFindings } from './engine/wording.js';
import { ENGINES, type EngineName } from './engines.js';

export interface DiffOptions {
  engine?: EngineName;
  /** What it leaves out is as in the default policy. `transitive` is for the caller, who has the other versions. */
  policy?: Partial<Policy>;
  waivers?: readonly Waiver[];
  /** Lists only `breaking` and `unproven` changes, and skips the work of finding the others. */
  severeOnly?: boolean;
  /** @internal For counting changes: no witnesses and no lines. */
  unconfirmed?: boolean;
  /** @internal Where `older` is a slice: the version that it was cut from. */
  unsliced?: OpenApiDocument;
  /** @internal Where `older` is a slice: what its consumer reads and sends, by the operation's label. */
  usage?: ReadonlyMap<string, Usage>;
  /** @internal With `severeOnly`: the rules whose compatible changes are listed all the same. */
  alsoListed?: readonly string[];
}

function toChange(finding: Finding, older: SourceDocument, newer: SourceDocument, direction?: 'forward'): Change {
  const { rule, level, message, operations, side, pointer, reason, ...evidence } = finding;
  const identity = JSON.stringify([rule, message, pointer, isSevere(level), direction]);
  const text = reason === undefined ? message : `${message}, which is neither shown safe nor shown to break: ${reason}`;
  return {
    rule,
    level,
    message: direction ? `from the new version back to the old: ${text}` : text,
    operations,
    location: (side === 'older' ? older : newer).locate(pointer),
    ...evidence,
    fingerprint: sha256(identity).slice(0, 12),
    ...(direction && { direction }),
  };
}

function withoutLines(source: SourceDocument): SourceDocument {
  return { ...source, locate: (pointer) => ({ file: source.name, pointer }) };
}

function applyPolicy(changes: Change[], older: SourceDocument, policy: Policy, waivers: readonly Waiver[]): void {
  const unstable = (policy.exemptUnstable ? operationsOf(older.document) : [])
    .filter((operation) => isUnstable(operation.value))
    .map((operation) => operation.label);
  // A callback's label ends with that of its operation.
  const isExempt = (label: string) => unstable.some((own) => label === own || label.endsWith(` of ${own}`));
  for (const change of changes) {
    const level = policy.levels[change.rule];
    const isDirectionOff = policy.mode === 'forward' && !change.direction && isSevere(change.level);
    if (level) change.level = level;
    if (!isSevere(change.level)) continue;
    const waiver = waivers.find(({ fingerprint }) => fingerprint === change.fingerprint);
    if (policy.mode === 'none' || isDirectionOff) change.exempt = 'mode';
    else if (change.operations.length > 0 && change.operations.every(isExempt)) change.exempt = 'unstable';
    else if (waiver) change.waived = { reason: waiver.reason };
  }
}

/** Compares two versions of a contract under a policy. What blocks comes first. */
export async function diffDocuments(
  older: SourceDocument,
  newer: SourceDocument,
  options: DiffOptions = {},
): Promise<Diff> {
  const policy = { ...DEFAULT_POLICY, ...options.policy };
  const engine = ENGINES[options.engine ?? 'waybill'];
  const skipsMild = options.severeOnly === true && !Object.values(policy.levels).some(isSevere);

  const { unconfirmed, unsliced, usage, alsoListed = [] } = options;
  const isTolerant = policy.readers === 'tolerant';
  const [before, after] = unconfirmed ? [withoutLines(older), withoutLines(newer)] : [older, newer];

  const findings = await engine(older.document, newer.document, {
    severeOnly: skipsMild,
    alsoListed,
    unconfirmed,
    unsliced,
    usage,
    isTolerant,
  });
  const wording = skipsMild ? [] : wordingFindings(older.document, newer.document, findings);
  const isWanted = (finding: Finding) => !skipsMild || isSevere(finding.level) || alsoListed.includes(finding.rule);
  const changes = [...findings, ...wording].filter(isWanted).map((finding) => toChange(finding, before, after));
  if (policy.mode === 'forward' || policy.mode === 'full') {
    for (const finding of await engine(newer.document, older.document, { severeOnly: true, unconfirmed, isTolerant })) {
      if (isSevere(finding.level)) changes.push(toChange(finding, after, before, 'forward'));
    }
  }

  applyPolicy(changes, older, policy, options.waivers ?? []);
  const rank = (change: Change) => LEVELS.indexOf(change.level) + (isBlocking(change) ? 0 : LEVELS.length);
  const listed = changes.filter(
    (change) => !options.severeOnly || isSevere(change.level) || alsoListed.includes(change.rule),
  );
  return { bump: bumpFor(listed), changes: listed.sort((left, right) => rank(left) - rank(right)) };
}
