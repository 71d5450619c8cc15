// Reads a message of any supported version as the current one: validate, then for each step upgrade and validate again.
import type { AbsentWhenLoose } from '../loose-narrowing.js';
import type { MessageEnvelope } from './decode.js';
import {
  type ContractIdentity,
  type DecisionOptions,
  decide,
  isRecord,
  nativeOf,
  own,
  type ValidationError,
  type Validator,
} from './validation.js';

/** A message could not be read. `cause` is the ValidationError, or what a step threw. */
export class MessageError extends Error {
  override readonly name = 'MessageError';
  /** Only `failed-step` is the fault of the reader's own code. */
  readonly reason: 'bad-envelope' | 'unknown-version' | 'invalid-payload' | 'failed-step';
  /** The version that the failed step leads to. */
  readonly step: string | undefined;
  declare readonly cause?: unknown;

  constructor(reason: MessageError['reason'], message: string, details: { step?: string; cause?: unknown } = {}) {
    super(message);
    this.reason = reason;
    this.step = details.step;
    if ('cause' in details) Object.assign(this, { cause: details.cause });
  }
}

export type Upgraded<Value> =
  ({ ok: true; data: Value } & AbsentWhenLoose<'error'>) | { ok: false; error: MessageError };

/** `version` is the one in which the message was sent. */
export type DecodedMessage<Value> =
  | ({ ok: true; data: Value } & Omit<MessageEnvelope, 'payload'> & AbsentWhenLoose<'error'>)
  | { ok: false; error: MessageError };

export interface MessageDecoder<Value> {
  /** Takes a parsed envelope. */
  (envelope: unknown, options?: DecisionOptions): DecodedMessage<Value>;
  /** For a payload whose version you know by other means. */
  upgrade(version: string, payload: unknown, options?: DecisionOptions): Upgraded<Value>;
  /** A JSON Pointer to the message's schema in each published document. */
  readonly schema: string;
  /** Oldest first. The last is the one that `data` has. */
  readonly versions: readonly ContractIdentity[];
}

export type Release = readonly [contract: ContractIdentity, validate: Validator];

const STABLE = /^(0|[1-9]\d*)\.(0|[1-9]\d*)\.(0|[1-9]\d*)$/;

/** Whether a reader of `known` can read what `sent` writes: the later of two releases that promise compatibility. */
function isCompatibleSuccessor(sent: string, known: string): boolean {
  if (!STABLE.test(sent) || !STABLE.test(known)) return false;
  const [major = 0, minor = 0, patch = 0] = sent
    .split('.')
    .map((part, at) => Number(part) - Number(known.split('.')[at]));
  // Below 1.0.0 the minor acts as the major.
  return major === 0 && (minor === 0 ? patch > 0 : minor > 0 && !known.startsWith('0.'));
}

function envelopeFault(envelope: unknown): string | undefined {
  if (!isRecord(envelope)) return 'it must be an object';
  const name = ['version', 'messageId', 'source'].find((key) => typeof envelope[key] !== 'string' || !envelope[key]);
  if (name) return `/${name} must be a string that is not empty`;
  return envelope['payload'] === undefined ? '/payload is required' : undefined;
}

/** `steps` are by the version that each leads to. Releases that share a validator need none between them. */
export function makeMessageDecoder<Value>(schema: string, releases: Release[], steps: object): MessageDecoder<Value> {
  const name = schema.split('/').pop();
  const versions = releases.map(([{ version }]) => version);
  const stepTo = (version: string) => own(steps as Record<string, (older: unknown) => unknown>, version);
  for (const [index, [{ version }, validate]] of releases.entries()) {
    const isChanged = index > 0 && validate !== releases[index - 1]?.[1];
    if (isChanged && typeof stepTo(version) !== 'function') throw new TypeError(`${name} needs a step to ${version}`);
  }
  const stray = Object.keys(steps).find((version) => versions.indexOf(version) < 1);
  if (stray !== undefined) throw new TypeError(`${name} takes no step to ${stray}: it reads ${versions.join(', ')}`);

  function refuse(...details: ConstructorParameters<typeof MessageError>): { ok: false; error: MessageError } {
    return { ok: false, error: new MessageError(...details) };
  }

  function upgrade(version: string, payload: unknown, options?: DecisionOptions): Upgraded<Value> {
    const faultIn = ([contract, validate]: Release, value: unknown): ValidationError | undefined =>
      decide(options, { contract, source: 'decode', schema }, validate(value), validate.codec?.toWire(value) ?? value);

    let start = versions.indexOf(version);
    if (start < 0) start = versions.map((known) => isCompatibleSuccessor(version, known)).lastIndexOf(true);
    const sentAs = releases[start];
    if (!sentAs) {
      const shown = JSON.stringify(String(version).slice(0, 64));
      return refuse('unknown-version', `${name}: version ${shown} is unknown. This reads ${versions.join(', ')}`);
    }
    const invalid = faultIn(sentAs, payload);
    if (invalid) return refuse('invalid-payload', invalid.message, { cause: invalid });

    let data = nativeOf(sentAs[1], payload);
    for (const release of releases.slice(start + 1)) {
      const step = release[0].version;
      const migrate = stepTo(step);
      if (!migrate) continue;
      try {
        data = migrate(data);
      } catch (cause) {
        return refuse('failed-step', `${name}: the step to ${step} threw ${String(cause)}`, { step, cause });
      }
      if (data instanceof Promise) {
        data.catch(() => {});
        return refuse('failed-step', `${name}: the step to ${step} is async, and must give its value at once`, {
          step,
        });
      }
      const cause = faultIn(release, data);
      if (cause) return refuse('failed-step', `After the step to ${step}, ${cause.message}`, { step, cause });
      data = nativeOf(release[1], data);
    }
    return { ok: true, data: data as Value };
  }

  function decode(envelope: unknown, options?: DecisionOptions): DecodedMessage<Value> {
    const fault = envelopeFault(envelope);
    if (fault) return refuse('bad-envelope', `${name}: the envelope is malformed: ${fault}`);
    const { version, messageId, source, payload } = envelope as MessageEnvelope;
    const upgraded = upgrade(version, payload, options);
    return upgraded.ok === true ? { ...upgraded, version, messageId, source } : upgraded;
  }

  return Object.assign(decode, { upgrade, schema, versions: releases.map(([contract]) => contract) });
}
