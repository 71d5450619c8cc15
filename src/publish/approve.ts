import { checkMayWrite, commit, type Receipt, type SigningKey } from '../registry/append.js';
import { judgeLog, needsQuorum, type Signer } from '../registry/authority.js';
import { extendChain } from '../registry/chain.js';
import type { ContractEvent, Entry, EntryBody } from '../registry/entry.js';
import { joinEntryFile, parseBody, splitEntryFile } from '../registry/entry-file.js';
import { contractOfLog } from '../registry/names.js';
import type { Registry } from '../registry/registry.js';
import { signatureHolds } from '../registry/ssh-signature.js';
import { utf8 } from '../support/bytes.js';
import { InputError, VerificationError } from '../support/errors.js';
import { readText, replaceFile } from '../support/files.js';
import type { ReleasePlan } from './plan.js';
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

/**
 * Checks a proposal and adds `key`'s signature: to the registry once there are enough, and else to the file.
 * With no key it only checks.
 */
export async function approve(registry: Registry, file: string, key?: SigningKey): Promise<Approval> {
  // The file came by mail or chat, so its encoding and line ends may have changed.
  const text = `${(await readText(file)).replaceAll('\r\n', '\n').trim()}\n`;
  const log = /^ {2}"log": "(.*)",$/m.exec(text)?.[1] ?? '';
  const name = contractOfLog(log);
  if (name === undefined) {
    throw new InputError('bad-proposal', `${file}: this is not a proposal`, {
      remedy: 'Give the file that --propose wrote.',
    });
  }
  const { json, signatures } = splitEntryFile(file, utf8(text));
  for (const signature of signatures) {
    if (await signatureHolds(signature, utf8(json))) continue;
    throw new VerificationError('bad-signature', `${file}: it was changed after it was signed`, {
      remedy: 'Ask for the file again.',
    });
  }
  const body = parseBody(file, log, json) as EntryBody<ContractEvent>;
  if (!needsQuorum(body.kind)) {
    throw new InputError('bad-proposal', `${file}: a ${body.kind} entry takes no approval`, {
      remedy: `Run: waybill ${body.kind}`,
    });
  }

  const contract = await registry.contractOrEmpty(name);
  const trust = await registry.trust();
  if (body.registry === trust.registryId && body.number !== contract.entries.length + 1) throw outOfDate(file, name);
  for (const { publicKey } of signatures) {
    checkMayWrite(
      trust,
      { publicKey, fingerprint: trust.keys.get(publicKey)?.fingerprint ?? publicKey },
      'publish',
      log,
    );
  }
  const plan = body.kind === 'publish' ? await recheckRelease(registry, contract, body, file) : undefined;

  if (key && !signatures.some(({ publicKey }) => publicKey === key.publicKey)) {
    checkMayWrite(trust, key, 'publish', log);
    signatures.push(await key.sign(utf8(json)));
  }
  const signers = signatures.map(({ publicKey }) => {
    const { name: signer = '', fingerprint = '' } = trust.keys.get(publicKey) ?? {};
    return { name: signer, fingerprint };
  });
  const approval = { contract: name, proposed: body, plan, signers, signersNeeded: contract.policy.signersNeeded };
  if (!key) return approval;

  const bytes = joinEntryFile({ json, signatures });
  if (signatures.length < approval.signersNeeded) {
    await replaceFile(file, bytes);
    return approval;
  }
  // Someone else drafted this entry, so it passes every check of a reader before it becomes permanent.
  judgeLog(trust, log, (await extendChain(log, contract.entries, [bytes], 'every')) as Entry<ContractEvent>[]);
  const receipt = await commit(registry, { body, json, signatures });
  if (!receipt) throw outOfDate(file, name);
  return { ...approval, ...receipt };
}
