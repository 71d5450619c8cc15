// Undoes an honest mistake. The wrong entry stays in its log, and a later entry by a root cancels its effect.

import type { EntryBody } from '../registry/entries/entry.js';
import { append, type Receipt, type SigningKey, signDraft } from '../registry/logs/append.js';
import { contractLog, contractOfLog, entryNumberOf, entryPath, isLogName, TRUST_LOG } from '../registry/names.js';
import type { Registry } from '../registry/registry.js';
import { hasEffect, type JudgedEntry } from '../registry/trust/authority.js';
import { InputError } from '../support/errors.js';
import { checkIsRoot } from './trust-log.js';

export interface SetAsideOptions {
  /** A root. */
  key: SigningKey;
  reason: string;
}

export interface SetAsideOutcome extends Partial<Receipt> {
  /** The entry that has no effect now, and what it says. */
  target: string;
  body: EntryBody;
  /** The entry had no effect already, so nothing was recorded. */
  unchanged: boolean;
}

/** Takes the path as `verify` prints it, or as a shell completes it in a checkout. */
function parseEntryPath(path: string): { log: string; number: number } {
  const [, log = '', file = ''] = /((?:contracts\/)?[^/]+)\/([^/]+)$/.exec(path.replaceAll('\\', '/')) ?? [];
  const number = entryNumberOf(file);
  if (!number || !isLogName(log)) {
    throw new InputError('unknown-entry', `"${path}" is not the path of an entry`, {
      remedy: `Write it as ${entryPath(contractLog('freight'), 5)}, with the number from "waybill log".`,
    });
  }
  if (log !== TRUST_LOG) return { log, number };
  throw new InputError('cannot-set-aside', `${entryPath(log, number)}: an entry of the trust log cannot be set aside`, {
    remedy: 'To undo a grant, revoke the key. To undo a revocation, grant a new key.',
  });
}

/** Takes the effect of one entry away, for good. A release that is set aside counts as yanked. */
export async function setAside(
  registry: Registry,
  path: string,
  { key, reason }: SetAsideOptions,
): Promise<SetAsideOutcome> {
  const { log, number } = parseEntryPath(path);
  const [target, name] = [entryPath(log, number), contractOfLog(log)];
  if (reason.trim() === '') {
    throw new InputError('usage', 'setting an entry aside needs a reason', { remedy: 'Say why with --reason.' });
  }
  let body: EntryBody | undefined;
  const receipt = await append(registry, async () => {
    const trust = await registry.trust();
    checkIsRoot(registry, trust, key);
    // A checkpoint's log is read by itself, since the checkpoint may be wrong about the others.
    const entries: JudgedEntry[] =
      name === undefined ? await registry.checkpointLog(trust) : (await registry.contractOrEmpty(name, trust)).entries;
    const entry = entries[number - 1];
    if (!entry) {
      throw new InputError('unknown-entry', `${registry.location} has no ${target}`, {
        remedy:
          name === undefined ? 'See the latest with: waybill verify' : `See the entries with: waybill log ${name}`,
      });
    }
    if (entry.body.kind === 'set-aside') {
      throw new InputError('cannot-set-aside', `${target} sets another entry aside, and that is for good`, {
        remedy: 'Record again what that other entry said.',
      });
    }
    body = entry.body;
    if (!hasEffect(entry)) return undefined;
    const position = { registryId: trust.registryId, log, entries, time: new Date().toISOString(), trust };
    return signDraft(position, { kind: 'set-aside', target: number, reason }, [key]);
  });
  return { target, body: body as EntryBody, unchanged: !receipt, ...receipt };
}
