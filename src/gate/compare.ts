// Compares one consumer's slice with each version that it is checked against.

import type { ContractConfig } from '../consumer/config.js';
import { readExpected } from '../consumer/expected-document.js';
import type { Project } from '../consumer/project.js';
import type { Change } from '../diff/engine/change.js';
import type { SourceDocument } from '../openapi/source-document.js';
import type { Registry } from '../registry/registry.js';
import type { Contract, Release } from '../registry/state/contract.js';
import { compareVersions, majorOf } from '../registry/state/versions.js';
import { mapInBatches } from '../support/batches.js';
import { breaksOf, countBreaks, relianceOnDocument, relianceOnSlice } from './breaks.js';
import { deprecationsIn } from './deprecations.js';
import type { Documents } from './documents.js';
import type { Locator } from './locator.js';
import type { GateFinding, TargetCheck } from './result.js';
import type { Target } from './targets.js';

export interface ConsumerUnderCheck {
  project: Project;
  config: ContractConfig;
  registry: Registry;
  contract: Contract;
  locked: Release;
  documents: Documents;
}

function nextStep(
  { contract, config, locked }: ConsumerUnderCheck,
  { release, environment }: Target,
  all: Target[],
  change: Change,
): string {
  const { version } = release;
  const isOlder = compareVersions(version, locked.version) < 0;
  if (config.expects !== undefined) {
    return `bring your code and ${config.expects} in line with: waybill show ${contract.name}@${version}`;
  }
  const major = majorOf(locked.version);
  if (environment && majorOf(version) !== major && all.some((each) => majorOf(each.release.version) === major)) {
    return `${environment} runs several majors. If you call only yours: waybill check --against env:${environment}@${major}`;
  }
  // An environment runs one exact version, which a range could overshoot.
  const range = isOlder || environment ? version : `^${version}`;
  const losesNames =
    change.rule === 'operation-removed' || (config.fields !== undefined && !change.rule.startsWith('enum-'));
  const update = `waybill update ${contract.name}@${range}${losesNames ? ' --prune' : ''}`;
  return isOlder && environment
    ? `wait until ${environment} runs ${locked.version}, or go back with: ${update}`
    : update;
}

/** The name that the consumer's code most likely spells out. */
function fieldOf({ sites = [], witness, location }: Change): string | undefined {
  const [site] = sites;
  const last = site?.path.findLast((step) => typeof step === 'string' && step !== '*');
  return (
    (last as string | undefined) ?? site?.name ?? witness?.name ?? /\/properties\/([^/~]+)$/.exec(location.pointer)?.[1]
  );
}

/** Each operation with listed fields has its own copy of a shared schema, so one edit can show once in each. */
function editsBehind(changes: Change[], { fields }: ContractConfig): number {
  if (fields === undefined) return changes.length;
  const editOf = (change: Change) => `${change.rule} ${fieldOf(change)} ${change.message.replace(/^.*?: /, '')}`;
  return new Set(changes.map(editOf)).size;
}

/** `source` is the locked version's document. */
export async function compareWithTargets(
  subject: ConsumerUnderCheck,
  targets: Target[],
): Promise<{ targets: TargetCheck[]; findings: GateFinding[]; source: SourceDocument }> {
  const { project, config, registry, contract, documents } = subject;
  const read = (release: Release): Promise<SourceDocument> =>
    documents.read(registry, `${contract.name}@${release.version}`, release);
  // Read together, so that one is hashed while another is parsed.
  const releases = [...new Set([subject.locked, ...targets.map(({ release }) => release)])];
  const sources = await mapInBatches(releases, 4, read);
  const sourceOf = (release: Release) => sources[releases.indexOf(release)] as SourceDocument;
  const locked = sourceOf(subject.locked);
  const expected = config.expects === undefined ? undefined : await readExpected(project.folder, config.expects);
  const reliance = expected ? relianceOnDocument(expected) : relianceOnSlice(locked, config);

  let locator: Locator | undefined;
  const locate = async (...clues: Parameters<Locator>) => {
    locator ??= await (await import('./locator.js')).locatorFor(project, contract.name, config, expected ?? locked);
    return locator(...clues);
  };
  const checks: TargetCheck[] = [];
  const findings: GateFinding[] = [];
  const warned = new Set<string>();
  for (const target of targets) {
    const { version, digest } = target.release;
    const isLocked = digest === subject.locked.digest;
    const source = sourceOf(target.release);
    const changes = isLocked && !expected ? [] : await breaksOf(reliance, source);
    const total =
      isLocked || reliance.isWhole
        ? 0
        : await countBreaks(contract, { release: subject.locked, source: locked }, { release: target.release, source });
    const breaksOutside = Math.max(0, total - editsBehind(changes, config));
    checks.push({ version, environment: target.environment, breaksOutside });

    for (const change of changes) {
      const { level: code, message, fingerprint, operations } = change;
      const places = await locate(operations, fieldOf(change));
      const next = nextStep(subject, target, targets, change);
      findings.push({ code, level: 'error', message, places, next, target: version, change, fingerprint });
    }
    for (const { what, labels, field } of deprecationsIn(reliance, config, source.document)) {
      if (warned.has(what)) continue;
      warned.add(what);
      const message = `${what} deprecated in ${source.name}`;
      findings.push({
        code: 'deprecated',
        level: 'warning',
        message,
        places: await locate(labels, field),
        target: version,
      });
    }
  }
  return { targets: checks, findings, source: locked };
}
