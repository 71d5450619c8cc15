import { LEVELS } from '../../diff/engine/change.js';
import { MODES, type Policy } from '../../diff/engine/policy.js';
import type { Slice } from '../../openapi/slices/slice.js';
import {
  flag,
  integerFrom,
  listOf,
  mapOf,
  oneOf,
  optional,
  record,
  type Shape,
  text,
  textWhere,
} from '../../support/data-checks.js';
import { CHECKPOINT_LOG, isDigest, isLogName, isName, TRUST_LOG } from '../names.js';
import { isFingerprint, isPublicKey } from '../signatures/public-key.js';
import { isVersion } from '../state/versions.js';
import { ACTIONS, type ConsumerWaiver, FORMAT, type Head, type LogEvent, type NamedKey } from './entry.js';

export function isNamePattern(pattern: string): boolean {
  return /^[a-z0-9._*-]{1,100}$/.test(pattern);
}

/** On a day that every month has. Most times are, and a Date takes far longer to tell. */
const PLAIN_TIME = /^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])T([01]\d|2[0-3]):[0-5]\d:[0-5]\d\.\d{3}Z$/;

function isTime(time: string): boolean {
  return PLAIN_TIME.test(time) || (time.length === 24 && new Date(time).toJSON() === time);
}

export const nameShape = textWhere('a lower-case name', isName);
export const versionShape = textWhere('a version such as 1.2.3', isVersion);
export const digestShape = textWhere('a sha256 digest', isDigest);
export const fingerprintShape = textWhere('a key fingerprint (SHA256:…)', isFingerprint);
export const timeShape = textWhere('a UTC time with milliseconds', isTime);
const logShape = textWhere('the name of a log', isLogName);
const headShape = record<Head>({ number: integerFrom(1), hash: digestShape });
export const headsShape = mapOf(headShape, logShape);

export const SLICE_FIELDS = {
  operations: optional(listOf(text)),
  webhooks: optional(listOf(text)),
  messages: optional(listOf(text)),
  fields: optional(mapOf(listOf(text))),
};

const reasonShape = textWhere('a reason, in words', (reason) => reason.trim() !== '');

export const consumerWaiverShape = record<ConsumerWaiver>({
  fingerprint: text,
  reason: reasonShape,
  expires: textWhere('a date such as 2027-03-31', (date) => isTime(`${date}T00:00:00.000Z`)),
});

const key = record<NamedKey>({ name: text, publicKey: textWhere('an Ed25519 public key', isPublicKey) });
const patterns = listOf(textWhere('a pattern of names', isNamePattern));
const logs = mapOf(record({ head: headShape, lastGood: integerFrom(0) }), logShape);
const policyShape = record<Policy>({
  mode: oneOf(MODES),
  transitive: flag,
  levels: mapOf(oneOf(LEVELS)),
  exemptUnstable: flag,
});
const deployment = { version: versionShape, environment: nameShape, effectiveAt: timeShape };
const setAside = { target: integerFrom(1), reason: reasonShape };

type FieldsByKind = Partial<Record<LogEvent['kind'], Record<string, Shape<unknown>>>>;

function shapesOf(fieldsByKind: FieldsByKind, trust: Shape<unknown>): Map<unknown, Shape<unknown>> {
  const header = {
    format: oneOf([FORMAT]),
    registry: text,
    log: text,
    number: integerFrom(1),
    previous: (value: unknown) => value === null || digestShape(value),
    time: timeShape,
    signer: fingerprintShape,
    trust,
    kind: text,
  };
  return new Map(Object.entries(fieldsByKind).map(([kind, fields]) => [kind, record({ ...header, ...fields })]));
}

const TRUST_SHAPES = shapesOf(
  {
    init: { key },
    'grant-root': { key },
    grant: {
      key,
      contracts: patterns,
      actions: listOf(oneOf(ACTIONS)),
      consumers: optional(patterns),
    },
    rotate: { from: fingerprintShape, key, logs },
    revoke: { fingerprint: fingerprintShape, reason: text, logs },
  },
  oneOf([undefined]),
);

const CONTRACT_SHAPES = shapesOf(
  {
    publish: {
      version: versionShape,
      digest: digestShape,
      comparedWith: optional(versionShape),
      breaks: optional(integerFrom(0)),
      engine: optional(oneOf(['oasdiff', 'both'])),
      waivers: optional(listOf(record({ fingerprint: text, reason: text }))),
    },
    deprecate: {
      version: versionShape,
      reason: optional(text),
      sunset: optional(timeShape),
      successor: optional(versionShape),
    },
    yank: { version: versionShape, reason: text },
    policy: { compatibility: policyShape, signersNeeded: integerFrom(1) },
    deploy: { ...deployment, alongside: optional(oneOf([true])) },
    retire: deployment,
    register: {
      consumer: nameShape,
      environment: optional(nameShape),
      version: versionShape,
      // registration-fault.ts checks it, so that a wrong slice harms only its own consumer.
      slice: (value) => value as Slice,
      expects: optional(digestShape),
      waivers: optional(listOf(consumerWaiverShape)),
    },
    withdraw: { consumer: nameShape, environment: optional(nameShape) },
    'set-aside': setAside,
  },
  headShape,
);

const CHECKPOINT_SHAPES = shapesOf(
  { checkpoint: { expires: timeShape, heads: headsShape }, 'set-aside': setAside },
  headShape,
);

/** The shape of an entry of this kind. Undefined when the log has no such kind. */
export function entryShape(log: string, kind: unknown): Shape<unknown> | undefined {
  if (log === TRUST_LOG) return TRUST_SHAPES.get(kind);
  return (log === CHECKPOINT_LOG ? CHECKPOINT_SHAPES : CONTRACT_SHAPES).get(kind);
}
