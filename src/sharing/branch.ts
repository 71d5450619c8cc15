// Publishing by pull request: what a reviewer's CI proves about a registry in a checkout.
import { type HistoryOptions, type HistoryVerification, verifyHistory } from '../audit/checkpoints/verify-history.js';
import { describeEntry, describeTrustEntry } from '../registry/entries/describe.js';
import type { Heads, TrustEvent } from '../registry/entries/entry.js';
import { fault } from '../registry/faults.js';
import { readSingleEntry } from '../registry/logs/chain.js';
import {
  CHECKPOINT_LOG,
  CONTRACTS_FOLDER,
  contractLog,
  contractOfLog,
  entryNumberOf,
  entryPath,
  isName,
  TRUST_LOG,
} from '../registry/names.js';
import type { Pin, Registry } from '../registry/registry.js';
import { localGit, revParse } from '../storage/git/run-git.js';
import { GitTree } from '../storage/git/tree.js';
import { digestOf } from '../support/bytes.js';
import { InputError } from '../support/errors.js';
import { isSystemFile } from '../support/system-files.js';
import { type BranchRelease, recheckBranchReleases } from './branch-releases.js';

export interface BranchVerification extends HistoryVerification {
  base: string;
  /** The entries that the base does not hold. */
  added: string[];
  /** The new versions, each of which was compared again. */
  releases: BranchRelease[];
  /** The added entries that change who may write, what a release must keep to, or which entries count. Imports too. */
  ruleChanges: { entry: string; kind: string; summary: string }[];
}

async function resolveBase(folder: string, base: string): Promise<string> {
  const { ok, output, complaint } = await revParse(folder, `${base}^{commit}`);
  if (ok) return output.toString().trim();
  throw new InputError('unknown-revision', `git cannot find the revision "${base}" from ${folder}: ${complaint}`, {
    remedy: 'Run this in a checkout. A shallow clone, as in CI, has to fetch the base first.',
  });
}

/**
 * The root and heads that the base holds. Undefined when the registry itself is new. The base is not verified, since
 * the branch may be the one that repairs it. The hash of each log's last file pins all earlier ones.
 */
async function pinAt(folder: string, commit: string, base: string): Promise<Pin | undefined> {
  const prefix = (await localGit(['-C', folder, 'rev-parse', '--show-prefix'])).toString().trim();
  const tree = new GitTree(['-C', folder], commit, prefix);
  const first = await tree.read(entryPath(TRUST_LOG, 1));
  if (!first) return undefined;
  const heads: Heads = {};
  const contractLogs = (await tree.list(CONTRACTS_FOLDER)).filter(isName).map(contractLog);
  for (const log of [TRUST_LOG, CHECKPOINT_LOG, ...contractLogs]) {
    const number = (await tree.list(log)).reduce((highest, name) => Math.max(highest, entryNumberOf(name) ?? 0), 0);
    const bytes = await tree.read(entryPath(log, number));
    if (bytes) heads[log] = { number, hash: await digestOf(bytes) };
  }
  const { body } = await readSingleEntry(entryPath(TRUST_LOG, 1), TRUST_LOG, first);
  return { source: `the base ${base}`, root: body.signer, heads };
}

async function ruleChangesIn(
  registry: Registry,
  log: string,
  known: number,
): Promise<BranchVerification['ruleChanges']> {
  return (await registry.chain(log)).slice(known).flatMap(({ path, body }) => {
    const { kind } = body;
    if (log === TRUST_LOG) return [{ entry: path, kind, summary: describeTrustEntry(body as TrustEvent) }];
    const changesRules = kind === 'policy' || kind === 'set-aside' || (kind === 'publish' && body.imported);
    return changesRules ? [{ entry: path, kind, summary: describeEntry(body) }] : [];
  });
}

/** `verifyHistory`, and that a checkout only adds to the registry at `base`, each version as large as its changes. */
export async function verifyBranch(
  registry: Registry,
  base: string,
  options: HistoryOptions = {},
): Promise<BranchVerification> {
  const { folder } = registry.storage;
  if (folder === undefined) {
    throw new InputError('usage', '--base needs a registry in a folder of a git checkout', {
      remedy: 'Check the branch out.',
    });
  }
  const commit = await resolveBase(folder, base);
  const pin = await pinAt(folder, commit, base);
  const verification = await verifyHistory(registry, {
    ...options,
    pins: [...(options.pins ?? []), ...(pin ? [pin] : [])],
  });

  // The pinned heads protect every old entry. They do not protect these folders, so git is asked what changed there.
  const unchained = ['documents', 'timestamps'];
  const diff = [
    'diff',
    '--name-only',
    '-z',
    '--relative',
    '--no-renames',
    '--diff-filter=DMT',
    commit,
    '--',
    ...unchained,
  ];
  const paths = (await localGit(['-C', folder, ...diff])).toString().split('\0');
  const lost = paths.find((path) => !isSystemFile(path.slice(path.lastIndexOf('/') + 1)));
  if (lost)
    throw fault(
      'rewritten',
      lost,
      `it is in the base ${base}, and was changed or removed`,
      'Restore it: a registry only grows.',
    );

  const result: BranchVerification = { ...verification, base, added: [], releases: [], ruleChanges: [] };
  for (const [log, head] of Object.entries(verification.heads)) {
    const known = pin?.heads?.[log]?.number ?? 0;
    if (known === head.number) continue;
    for (let number = known + 1; number <= head.number; number++) result.added.push(entryPath(log, number));
    result.ruleChanges.push(...(await ruleChangesIn(registry, log, known)));
    const name = contractOfLog(log);
    if (name === undefined) continue;
    result.releases.push(...(await recheckBranchReleases(registry, await registry.currentContract(name), known)));
  }

  // Once merged, an entry dated in the future would block every writer of its log.
  const ahead = verification.fromTheFuture.find(({ entry }) => result.added.includes(entry));
  if (!ahead) return result;
  const remedy = "Set the signer's clock, drop the entry from the branch, and record it again.";
  throw fault('future-entry', ahead.entry, `it claims the time ${ahead.recordedAt}, which is in the future`, remedy);
}
