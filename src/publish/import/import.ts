// Records a team's earlier releases under the numbers that it really used. No number is held to the policy, so a
// contract takes imports only until its first real release. All is read and compared before anything is written.
import { rm } from 'node:fs/promises';
import type { SourceWarning } from '../../openapi/source-document.js';
import { type UpgradeNotice, upgradeNoticeFor } from '../../registry/entries/additions.js';
import type { PublishEvent } from '../../registry/entries/entry.js';
import { checkReleaseInfo } from '../../registry/entries/release-info.js';
import { appendToContract, checkMayWrite, type SigningKey, storeDocument } from '../../registry/logs/append.js';
import { checkName, contractLog } from '../../registry/names.js';
import { Registry } from '../../registry/registry.js';
import { type Contract, endsImports, replayContract } from '../../registry/state/contract.js';
import { checkLabelFree } from '../../registry/state/releases.js';
import { FolderStorage } from '../../storage/folder.js';
import { ContractError, InputError } from '../../support/errors.js';
import { temporaryFolder } from '../../support/temporary.js';
import { baseFor } from '../numbering.js';
import { type NamedPolicy, policiesToCompare } from './policies.js';
import type { ReleaseToImport } from './release-to-import.js';
import { candidatesOf, type ImportedRelease, Replay, type ReplayOptions } from './replay.js';

export type ImportOptions = ReplayOptions;

export interface ImportPlan extends UpgradeNotice {
  contract: string;
  /** In the order in which they came out. */
  releases: ImportedRelease[];
  /** How many releases each policy would have refused, and how many of those for a breaking or unproven change. */
  policies: (NamedPolicy & { blocked: number; forBreaks: number })[];
  warnings: SourceWarning[];
}

function checkTakesImports({ name, releases, policy }: Contract): void {
  const published = releases.find(endsImports);
  if (published) {
    const problem = `${name}@${published.version} was published under the policy, so ${name} takes no more imports`;
    throw new ContractError('already-published', problem, {
      remedy: `Publish newer releases with: waybill publish ${name} <source>. Older ones can be imported under another name.`,
    });
  }
  if (policy.signersNeeded === 1) return;
  throw new InputError(
    'needs-approval',
    `the policy of ${name} demands ${policy.signersNeeded} signers, and an import has one`,
    {
      remedy: `Have them agree to "waybill policy ${name} --signers 1 --propose <file>", import, and raise it again.`,
    },
  );
}

function eventOf(release: ImportedRelease): PublishEvent {
  const { version, digest, comparedWith, releasedAt } = release;
  const breaks = comparedWith === undefined ? undefined : release.breaks;
  return {
    kind: 'publish',
    version,
    digest,
    comparedWith,
    breaks,
    imported: { releasedAt },
    info: checkReleaseInfo(release),
  };
}

function tally(policy: NamedPolicy, releases: ImportedRelease[]): ImportPlan['policies'][number] {
  const refusals = releases.flatMap(({ blockedBy }) => blockedBy.filter((each) => each.policy === policy.name));
  return { ...policy, blocked: refusals.length, forBreaks: refusals.filter(({ needs }) => needs === 'major').length };
}

/** Documents wait in a temporary folder, since a long history of a large API does not fit in memory. */
async function withStaging<Result>(work: (staging: Registry) => Promise<Result>): Promise<Result> {
  const folder = await temporaryFolder('import');
  try {
    return await work(new Registry(new FolderStorage(folder)));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function planInto(
  staging: Registry,
  registry: Registry | undefined,
  name: string,
  history: ReleaseToImport[],
  options: ImportOptions,
): Promise<ImportPlan> {
  checkName('contract', name);
  const contract = (await registry?.contractOrEmpty(name)) ?? {
    name,
    root: '',
    heads: {},
    entries: [],
    ...replayContract([]),
  };
  const candidates = await candidatesOf(contract, history);
  if (candidates.some(({ held }) => !held)) checkTakesImports(contract);
  for (const release of contract.releases) {
    if (registry && !release.disowned) await storeDocument(staging, await registry.documentBytes(release));
  }
  const policies = policiesToCompare(contract.policy.compatibility);
  const replay = new Replay(contract, staging, policies);
  const releases = await replay.run(candidates, options);
  const first = releases.find(({ unchanged }) => !unchanged);
  return {
    contract: name,
    releases,
    policies: policies.map((policy) => tally(policy, releases)),
    warnings: [...replay.warnings.values()],
    ...(first && upgradeNoticeFor(eventOf(first), contract.entries)),
  };
}

/** What `importHistory` would record, and what each policy would have said. Needs no key, and no registry. */
export function planImport(
  registry: Registry | undefined,
  contract: string,
  history: ReleaseToImport[],
  options: ImportOptions = {},
): Promise<ImportPlan> {
  return withStaging((staging) => planInto(staging, registry, contract, history, options));
}

/** Returns the entry that holds the release. Another run of the same import may have written it meanwhile. */
async function record(registry: Registry, staging: Registry, name: string, release: ImportedRelease, key: SigningKey) {
  const { version, digest, comparedWith, label, source } = release;
  let entry: string | undefined;
  const receipt = await appendToContract(registry, name, key, async (contract) => {
    const held = contract.releases.find((each) => each.version.toLowerCase() === version.toLowerCase());
    entry = held?.entry;
    if (held?.digest === digest) return undefined;
    checkTakesImports(contract);
    checkLabelFree(contract, label);
    if (held || baseFor(contract.releases, version)?.version !== comparedWith) {
      throw new InputError('too-busy', `another writer changed the releases of ${name} during the import`, {
        remedy: 'Run the command again: it goes on where it stopped.',
      });
    }
    return { event: eventOf(release), document: await staging.documentBytes({ digest, entry: source }) };
  });
  return receipt?.entry ?? entry;
}

/** Signs the releases that the registry lacks into it, in the order given. After an interruption, call it again. */
export function importHistory(
  registry: Registry,
  contract: string,
  history: ReleaseToImport[],
  options: ImportOptions & { key: SigningKey },
): Promise<ImportPlan> {
  return withStaging(async (staging) => {
    const { key } = options;
    checkMayWrite(await registry.trust(), key, {
      action: 'publish',
      log: contractLog(checkName('contract', contract)),
    });
    const plan = await planInto(staging, registry, contract, history, options);
    for (const release of plan.releases) release.entry ??= await record(registry, staging, contract, release, key);
    return plan;
  });
}
