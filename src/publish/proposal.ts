// An entry that needs several signers travels between them as a file: the entry itself, with the signatures so far.

import type { UpgradeNotice } from '../registry/entries/additions.js';
import { joinEntryFile } from '../registry/entries/entry-file.js';
import {
  appendToContract,
  type Decide,
  draftForContract,
  type Receipt,
  type SigningKey,
  storeDocument,
} from '../registry/logs/append.js';
import type { Registry } from '../registry/registry.js';
import { replaceFile } from '../support/files.js';

export interface Signing {
  key: SigningKey;
  /** Writes the signed entry to this file for others to approve, and does not record it. */
  propose?: string;
}

export interface Proposal extends UpgradeNotice {
  proposal: string;
  signatures: number;
  signersNeeded: number;
}

/** Undefined when there was nothing to record. */
export async function recordOrPropose(
  registry: Registry,
  contract: string,
  { key, propose }: Signing,
  decide: Decide,
): Promise<Receipt | Proposal | undefined> {
  if (propose === undefined) return appendToContract(registry, contract, key, decide);
  const draft = await draftForContract(registry, contract, key, decide);
  if (!draft) return undefined;
  // The approvers read the document from the registry. Until the entry is recorded, nothing refers to it.
  if (draft.document) await storeDocument(registry, draft.document);
  await replaceFile(propose, joinEntryFile(draft));
  return { proposal: propose, signatures: 1, signersNeeded: draft.signersNeeded, ...draft.notice };
}
