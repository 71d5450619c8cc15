import { LEVELS } from '../../diff/engine/change.js';
import { isGraceDays, MODES, type Policy } from '../../diff/engine/policy.js';
import type { Sends, Slice } from '../../openapi/slices/slice.js';
import {
  type DataCheck,
  flag,
  integerFrom,
  listOf,
  mapOf,
  matching,
  oneOf,
  optional,
  record,
  text,
  textWhere,
} from '../../support/data-checks.js';
import { CHECKPOINT_LOG, isDigest, isLogName, isName, TRUST_LOG } from '../names.js';
import { isFingerprint, isPublicKey } from '../signatures/public-key.js';
import { isVersion } from '../state/versions.js';
import {
  ACTIONS,
  type ConsumerWaiver,
  FORMAT,
  type Head,
  type Imported,
  type LogEvent,
  type NamedKey,
} from './entry.js';

export function isNamePattern(pattern: string): boolean {
  return /^[a-z0-9._*-]{1,100}$/.test(pattern);
}

/** Matches times on days 1 to 28, which need no calendar check. Checking with a Date is far slower. */
const PLAIN_TIME = /^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])T([01]\d|2[0-3]):[0-5]\d:[0-5]\d\.\d{3}Z$/;

function isTime(time: string): boolean {
  return PLAIN_TIME.test(time) || (time.length === 24 && new Date(time).toJSON() === time);
}

export const nameCheck = textWhere('a lower-case name', isName);
export const versionCheck = textWhere('a version such as 1.2.3', isVersion);
export const digestCheck = textWhere('a sha256 digest', isDigest);
export const fingerprintCheck = textWhere('a key fingerprint (SHA256:…)', isFingerprint);
export const timeCheck = textWhere('a UTC time with milliseconds', isTime);
const logCheck = textWhere('the name of a log', isLogName);
const headCheck = record<Head>({ number: integerFrom(1), hash: digestCheck });
export const headsCheck = mapOf(headCheck, logCheck);

const sentValuesCheck = matching<Sends[string]>(
  'true, or a list of strings, numbers, booleans and null',
  (value) =>
    value === true || (Array.isArray(value) && value.every((item) => item === null || typeof item !== 'object')),
);

export const SLICE_FIELDS = {
  operations: optional(listOf(text)),
  webhooks: optional(listOf(text)),
  messages: optional(listOf(text)),
  fields: optional(mapOf(listOf(text))),
  errorFields: optional(mapOf(listOf(text))),
  sends: optional(mapOf(mapOf(sentValuesCheck))),
  readers: optional(oneOf(['strict', 'tolerant'])),
};

export const reasonCheck = textWhere('a reason, in words', (reason) => reason.trim() !== '');

export const consumerWaiverCheck = record<ConsumerWaiver>({
  fingerprint: text,
  reason: reasonCheck,
  expires: textWhere('a date such as 2027-03-31', (date) => isTime(`${date}T00:00:00.000Z`)),
});

const key = record<NamedKey>({ name: text, publicKey: textWhere('an Ed25519 public key', isPublicKey) });
const patterns = listOf(textWhere('a pattern of names', isNamePattern));
const logs = mapOf(record({ head: headCheck, lastGood: integerFrom(0) }), logCheck);
const policyCheck = record<Policy>({
  mode: oneOf(MODES),
  transitive: flag,
  levels: mapOf(oneOf(LEVELS)),
  exemptUnstable: flag,
  readers: optional(oneOf(['tolerant'])),
  exemptPaths: optional(listOf(text)),
  exemptTags: optional(listOf(text)),
  exemptInternal: optional(oneOf([true])),
  graceDays: optional(matching<number>('a number of days', isGraceDays)),
  removeAfterSunset: optional(oneOf([true])),
});
const deployment = { version: versionCheck, environment: nameCheck, effectiveAt: timeCheck };
const setAside = { target: integerFrom(1), reason: reasonCheck };

type FieldsByKind = Partial<Record<LogEvent['kind'], Record<string, DataCheck<unknown>>>>;

function checksOf(fieldsByKind: FieldsByKind, trust: DataCheck<unknown>): Map<unknown, DataCheck<unknown>> {
  const header = {
    format: oneOf([FORMAT]),
    registry: text,
    log: text,
    number: integerFrom(1),
    previous: (value: unknown) => value === null || digestCheck(value),
    time: timeCheck,
    signer: fingerprintCheck,
    trust,
    kind: text,
    info: optional(mapOf((value) => value)),
  };
  return new Map(Object.entries(fieldsByKind).map(([kind, fields]) => [kind, record({ ...header, ...fields })]));
}

const TRUST_CHECKS = checksOf(
  {
    init: { key },
    'grant-root': { key },
    grant: {
      key,
      contracts: patterns,
      actions: listOf(oneOf(ACTIONS)),
      consumers: optional(patterns),
    },
    rotate: { from: fingerprintCheck, key, logs },
    revoke: { fingerprint: fingerprintCheck, reason: text, logs },
  },
  oneOf([undefined]),
);

const CONTRACT_CHECKS = checksOf(
  {
    publish: {
      version: versionCheck,
      digest: digestCheck,
      comparedWith: optional(versionCheck),
      breaks: optional(integerFrom(0)),
      engine: optional(oneOf(['oasdiff', 'both'])),
      waivers: optional(listOf(record({ fingerprint: text, reason: text }))),
      imported: optional(record<Imported>({ releasedAt: optional(timeCheck) })),
    },
    deprecate: {
      version: versionCheck,
      reason: optional(text),
      sunset: optional(timeCheck),
      successor: optional(versionCheck),
    },
    yank: { version: versionCheck, reason: text },
    policy: { compatibility: policyCheck, signersNeeded: integerFrom(1), directedLevels: optional(oneOf([true])) },
    deploy: { ...deployment, alongside: optional(oneOf([true])) },
    retire: deployment,
    register: {
      consumer: nameCheck,
      environment: optional(nameCheck),
      version: versionCheck,
      // registration-fault.ts checks it, so that a wrong slice harms only its own consumer.
      slice: (value) => value as Slice,
      expects: optional(digestCheck),
      waivers: optional(listOf(consumerWaiverCheck)),
    },
    withdraw: { consumer: nameCheck, environment: optional(nameCheck) },
    'set-aside': setAside,
  },
  headCheck,
);

const CHECKPOINT_CHECKS = checksOf(
  { checkpoint: { expires: timeCheck, heads: headsCheck }, 'set-aside': setAside },
  headCheck,
);

/** The shape of an entry of this kind. Undefined when the log has no such kind. */
export function entryCheck(log: string, kind: unknown): DataCheck<unknown> | undefined {
  if (log === TRUST_LOG) return TRUST_CHECKS.get(kind);
  return (log === CHECKPOINT_LOG ? CHECKPOINT_CHECKS : CONTRACT_CHECKS).get(kind);
}
