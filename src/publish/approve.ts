import { upgradeNoticeFor } from '../registry/entries/additions.js';
import type { ContractEvent, Entry, EntryBody } from '../registry/entries/entry.js';
import { joinEntryFile, splitEntryFile } from '../registry/entries/entry-file.js';
import { checkMayWrite, commit, type Receipt, type SigningKey } from '../registry/logs/append.js';
import { extendChain, readSingleEntry } from '../registry/logs/chain.js';
import { isInFuture } from '../registry/logs/clock.js';
import { contractOfLog } from '../registry/names.js';
import type { Registry } from '../registry/registry.js';
import type { Contract } from '../registry/state/contract.js';
import {
  judgeLog,
  needsQuorum,
  type Signer,
  signedActionOf,
  signersOf,
  signingKeys,
  wasGranted,
} from '../registry/trust/authority.js';
import type { Trust, TrustedKey } from '../registry/trust/trust.js';
import { utf8 } from '../support/bytes.js';
import { InputError } from '../support/errors.js';
import { replaceFile } from '../support/files.js';
import { readMailedEntry } from './mailed-entry.js';
import type { ReleasePlan } from './plan.js';
import { checkEnoughKeys } from './policy.js';
import { recheckRelease } from './publish.js';

export interface Approval extends Partial<Receipt> {
  contract: string;
  /** What the signers sign. */
  proposed: EntryBody<ContractEvent>;
  /** For a release: the comparison, worked out again on this machine. */
  plan?: ReleasePlan;
  signers: Signer[];
  signersNeeded: number;
}

function outOfDate(file: string, contract: string): InputError {
  return new InputError('stale-proposal', `${file}: the log of ${contract} has moved on since this was proposed`, {
    remedy: `Signatures cover the entry's place in the log. See "waybill log ${contract}", and propose it again if needed.`,
  });
}

async function readProposal(file: string): Promise<{ name: string; entry: Entry<ContractEvent>; bytes: Uint8Array }> {
  const { log = '', bytes } = await readMailedEntry(file);
  const name = contractOfLog(log);
  if (name === undefined) {
    throw new InputError('bad-proposal', `${file}: this is not a proposal`, {
      remedy: 'Give the file that --propose wrote.',
    });
  }
  const entry = (await readSingleEntry(file, log, bytes)) as Entry<ContractEvent>;
  const { kind } = entry.body;
  if ('imported' in entry.body) {
    throw new InputError('bad-proposal', `${file}: it is an imported release, which skips the check of its number`, {
      remedy: 'Do not sign it. Have the release proposed with: waybill publish --propose',
    });
  }
  if (needsQuorum(kind)) return { name, entry, bytes };
  throw new InputError('bad-proposal', `${file}: a ${kind} entry takes no approval`, {
    remedy: `Run: waybill ${kind}`,
  });
}

/** A signature vouches for the whole log before it, so every signer makes these checks, not only the last. */
function checkProposal(trust: Trust, contract: Contract, entry: Entry<ContractEvent>): void {
  const { path, body } = entry;
  for (const signer of signingKeys(trust, entry)) checkMayWrite(trust, signer, signedActionOf(body.log, body));
  const follows =
    body.number === contract.entries.length + 1 && body.previous === (contract.entries.at(-1)?.hash ?? null);
  if (!follows) throw outOfDate(path, contract.name);
  if (isInFuture(body.time)) {
    throw new InputError(
      'bad-proposal',
      `${path}: it claims the time ${body.time}, which is ahead of this machine's clock`,
      {
        remedy: 'Set the clock that is wrong, and propose it again.',
      },
    );
  }
  if (body.kind === 'policy') checkEnoughKeys(trust, contract.name, body.signersNeeded);
}

/** Readers judge grants as of the trust entry that the author saw. */
function laterSigner(trust: Trust, { path, body }: Entry<ContractEvent>, key: SigningKey): TrustedKey {
  const signer = trust.keys.get(key.publicKey);
  if (signer && wasGranted(signer, signedActionOf(body.log, body), body.trust?.number ?? 0)) return signer;
  throw new InputError('stale-proposal', `${path}: it was proposed before the key ${key.fingerprint} was granted`, {
    remedy: 'Have it proposed again.',
  });
}

/**
 * Checks a proposal and adds `key`'s signature: to the registry once there are enough, and else to the file.
 * With no key it only checks.
 */
export async function approve(registry: Registry, file: string, key?: SigningKey): Promise<Approval> {
  const { name, entry, bytes } = await readProposal(file);
  const { body } = entry;
  const contract = await registry.contractOrEmpty(name);
  checkProposal(await registry.trust(), contract, entry);
  const plan = body.kind === 'publish' ? await recheckRelease(registry, contract, body, file) : undefined;

  // A key may have been ended while the documents were compared.
  const trust = await registry.trust();
  const signers = signingKeys(trust, entry);
  const { json, signatures } = splitEntryFile(file, bytes);
  const isNewSigner = key && !entry.signedBy.includes(key.publicKey);
  for (const signer of isNewSigner ? [...signers, key] : signers)
    checkMayWrite(trust, signer, signedActionOf(body.log, body));
  if (isNewSigner) {
    signers.push(laterSigner(trust, entry, key));
    signatures.push(await key.sign(utf8(json)));
  }
  const { signersNeeded } = contract.policy;
  const notice = upgradeNoticeFor(body, contract.entries);
  const approval = { contract: name, proposed: body, plan, signers: signersOf(signers), signersNeeded, ...notice };
  if (!key) return approval;

  const signed = joinEntryFile({ json, signatures });
  if (signatures.length < signersNeeded) {
    await replaceFile(file, signed);
    return approval;
  }
  // Someone else drafted this entry, so it passes every check of a reader before it becomes permanent.
  const entries = await extendChain(body.log, contract.entries, [signed], 'every');
  judgeLog(trust, body.log, entries as Entry<ContractEvent>[]);
  const receipt = await commit(registry, { body, json, signatures, notice });
  if (!receipt) throw outOfDate(file, name);
  return { ...approval, ...receipt };
}
