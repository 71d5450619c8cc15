// Publishing by pull request: what a reviewer's CI proves about a registry in a checkout.
import { type HistoryOptions, type HistoryVerification, verifyHistory } from '../audit/verify-history.js';
import { recheckRelease } from '../publish/publish.js';
import { replayContract } from '../registry/contract.js';
import { fault } from '../registry/faults.js';
import { contractOfLog, entryPath, TRUST_LOG } from '../registry/names.js';
import { type Pin, Registry } from '../registry/registry.js';
import { verifyRegistry } from '../registry/verify.js';
import { localGit, runGit } from '../storage/git/run-git.js';
import { GitTree } from '../storage/git/tree.js';
import { InputError } from '../support/errors.js';

export interface BranchVerification extends HistoryVerification {
  base: string;
  /** The entries that the base does not hold. */
  added: string[];
  /** The new versions, each of which was compared again. */
  releases: { contract: string; version: string; comparedWith?: string; bump: string }[];
}

async function resolveBase(folder: string, base: string): Promise<string> {
  const { ok, output, complaint } = await runGit([
    '-C',
    folder,
    'rev-parse',
    '--verify',
    '--end-of-options',
    `${base}^{commit}`,
  ]);
  if (ok) return output.toString().trim();
  throw new InputError('unknown-revision', `git cannot find the revision "${base}" from ${folder}: ${complaint}`, {
    remedy: 'Run this in a checkout. A shallow clone, as in CI, has to fetch the base first.',
  });
}

/** The root and heads that the base holds. Undefined when the registry itself is new. */
async function pinAt(folder: string, commit: string, base: string): Promise<Pin | undefined> {
  const prefix = (await localGit(['-C', folder, 'rev-parse', '--show-prefix'])).toString().trim();
  const tree = new GitTree(['-C', folder], commit, prefix);
  if (!(await tree.read(entryPath(TRUST_LOG, 1)))) return undefined;
  const create = (): Promise<boolean> => Promise.reject(new Error('a revision is read-only'));
  const old = new Registry({
    location: base,
    read: (path) => tree.read(path),
    list: (path) => tree.list(path),
    create,
  });
  const { root, heads } = await verifyRegistry(old);
  return { source: `the base ${base}`, root, heads };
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

  // The pinned heads fix every old entry. No entry fixes these, or names them all.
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
  const [lost] = (await localGit(['-C', folder, ...diff])).toString().split('\0');
  if (lost)
    throw fault(
      'rewritten',
      lost,
      `it is in the base ${base}, and was changed or removed`,
      'Restore it: a registry only grows.',
    );

  const result: BranchVerification = { ...verification, base, added: [], releases: [] };
  for (const [log, head] of Object.entries(verification.heads)) {
    const known = pin?.heads?.[log]?.number ?? 0;
    for (let number = known + 1; number <= head.number; number++) result.added.push(entryPath(log, number));
    const name = contractOfLog(log);
    if (name === undefined || known === head.number) continue;
    const contract = await registry.contract(name);
    for (const { body, path, disowned } of contract.entries.slice(known)) {
      if (body.kind !== 'publish' || disowned) continue;
      const entries = contract.entries.slice(0, body.number - 1);
      const { version, comparedWith, bump } = await recheckRelease(
        registry,
        { ...contract, entries, ...replayContract(entries) },
        body,
        path,
      );
      result.releases.push({ contract: name, version, comparedWith, bump });
    }
  }
  return result;
}
