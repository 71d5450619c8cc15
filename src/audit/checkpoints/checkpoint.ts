import type { Heads } from '../../registry/entries/entry.js';
import { joinEntryFile } from '../../registry/entries/entry-file.js';
import { append, checkMayWrite, type Receipt, type SigningKey, signDraft } from '../../registry/logs/append.js';
import { CLOCK_TOLERANCE, nextTime } from '../../registry/logs/clock.js';
import { CHECKPOINT_LOG, timestampPath } from '../../registry/names.js';
import type { Registry } from '../../registry/registry.js';
import { verifyRegistry } from '../../registry/verify.js';
import { digestOf } from '../../support/bytes.js';
import { InputError } from '../../support/errors.js';
import { replaceFile } from '../../support/files.js';
import { parseDuration, timeSpanOf } from '../../support/time.js';
import type { Checkpoint } from './freshness.js';
import { requestTimestamp, verifyTimestamp } from './rfc3161.js';

export interface CheckpointOptions {
  key: SigningKey;
  /** A length of time such as "24h", which is the default, or a time. */
  expires?: string | Date;
  /** The address of an RFC 3161 timestamp authority. */
  tsa?: string;
  /** A PEM file with that authority's root certificate. With it, a timestamp that does not verify is not recorded. */
  tsaCa?: string;
  /** Also writes the checkpoint to this file, to keep outside the registry. */
  output?: string;
}

export interface NewCheckpoint extends Checkpoint {
  /** Without `tsaCa` it is not `verified`, and the time is only what the server claimed. */
  timestamp?: { file: string; time: string; verified: boolean };
}

const CHECKPOINT_ACTION = { action: 'checkpoint', log: CHECKPOINT_LOG } as const;

function expiryOf(expires: string | Date, from: string): string {
  const isLength = typeof expires === 'string' && /^\s*\d{1,6}(\.\d+)? ?[a-z]*\s*$/i.test(expires);
  const { last } = timeSpanOf(isLength ? new Date(Date.parse(from) + parseDuration(expires)) : expires);
  if (last > from) return last;
  throw new InputError('bad-time', `the checkpoint would have expired already, at ${last}`, {
    remedy: 'Give a later time, or a length of time such as 24h.',
  });
}

/** Verifies the whole registry, and signs the heads of all its logs. */
export async function createCheckpoint(registry: Registry, options: CheckpointOptions): Promise<NewCheckpoint> {
  const { key, expires = '24h', tsa, tsaCa, output } = options;
  if (tsa === undefined && tsaCa !== undefined) {
    throw new InputError('usage', '"tsaCa" is given without "tsa"', { remedy: "Give the authority's address too." });
  }
  let made: { file: Uint8Array; checkpoint: Omit<NewCheckpoint, keyof Receipt> } | undefined;
  const receipt = await append(registry, async () => {
    const entries = await registry.checkpointLog();
    // A checkpoint's time has to be true, so it refuses to follow one that is dated in the future.
    const time = await nextTime(entries, CLOCK_TOLERANCE);
    const expiry = expiryOf(expires, time);
    checkMayWrite(await registry.trust(), key, CHECKPOINT_ACTION);
    const { heads: all } = await verifyRegistry(registry, { keepsBadRegistrations: true });
    const heads: Heads = Object.fromEntries(Object.entries(all).filter(([log]) => log !== CHECKPOINT_LOG));

    const trust = await registry.trust();
    checkMayWrite(trust, key, CHECKPOINT_ACTION);
    const position = { registryId: trust.registryId, log: CHECKPOINT_LOG, entries, time, trust };
    const draft = await signDraft(position, { kind: 'checkpoint', expires: expiry, heads }, [key]);
    const file = joinEntryFile(draft);
    const signers = [{ name: trust.keys.get(key.publicKey)?.name ?? '', fingerprint: key.fingerprint }];
    made = { file, checkpoint: { signers, expires: expiry, heads } };
    if (tsa === undefined) return draft;

    // Like a document, the timestamp goes first: a crash leaves at most an unused file.
    const digest = await digestOf(file);
    const { reply, time: stamped } = await requestTimestamp(tsa, digest);
    if (tsaCa !== undefined) await verifyTimestamp("the authority's answer", reply, digest, tsaCa);
    if (Date.parse(time) - Date.parse(stamped) > CLOCK_TOLERANCE) {
      const problem = `this machine's clock says ${time}, and the timestamp authority's says ${stamped}`;
      throw new InputError('clock-ahead', problem, { remedy: 'Set this clock. Nothing was recorded.' });
    }
    await registry.storage.create(timestampPath(digest), reply);
    made.checkpoint.timestamp = { file: timestampPath(digest), time: stamped, verified: tsaCa !== undefined };
    return draft;
  });
  const { file, checkpoint } = made as NonNullable<typeof made>;
  if (output !== undefined) await replaceFile(output, file);
  return { ...(receipt as Receipt), ...checkpoint };
}
