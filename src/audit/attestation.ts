// A release as an in-toto Statement, version 1 (https://github.com/in-toto/attestation), in a DSSE envelope.

import { createPublicKey } from 'node:crypto';
import { checkMayWrite, type SigningKey } from '../registry/logs/append.js';
import { contractLog } from '../registry/names.js';
import type { Registry } from '../registry/registry.js';
import { jwkOf } from '../registry/signatures/public-key.js';
import { findRelease, refuseDisowned } from '../registry/state/releases.js';
import { type Envelope, preAuthenticationEncoding } from '../runtime/audit/dsse.js';
import { toBase64, utf8 } from '../support/bytes.js';
import { InputError } from '../support/errors.js';

const PAYLOAD_TYPE = 'application/vnd.in-toto+json';

export interface Attestation {
  envelope: Envelope;
  /** The signer's public key, in the form that DSSE verifiers take. */
  publicKeyPem: string;
}

/** Signs a statement that a document is this release. The key must be one that may publish the contract. */
export async function attestRelease(
  registry: Registry,
  name: string,
  version: string,
  { key }: { key: SigningKey },
): Promise<Attestation> {
  const contract = await registry.thorough().contract(name);
  const release = refuseDisowned(contract, findRelease(contract, version));
  await registry.documentBytes(release);
  checkMayWrite(await registry.trust(), key, { action: 'publish', log: contractLog(name) });
  if (!key.signBare) {
    throw new InputError(
      'cannot-sign',
      'DSSE needs a bare signature, which ssh-keygen and ssh-agent do not give here',
      {
        remedy: 'Give --key a private key that has no passphrase, such as the one that your CI publishes with.',
      },
    );
  }
  const { entry, recordedAt, signers, digest, yanked, deprecated, imported, label, commit } = release;
  const statement = {
    _type: 'https://in-toto.io/Statement/v1',
    subject: [{ name: `${name}@${release.version}`, digest: { sha256: digest.slice('sha256:'.length) } }],
    predicateType: 'urn:waybill:release:v1',
    predicate: {
      contract: name,
      version: release.version,
      root: contract.root,
      entry,
      entryDigest: contract.entries.find(({ path }) => path === entry)?.hash,
      recordedAt,
      signers,
      deprecated: deprecated !== undefined,
      yanked: yanked !== undefined,
      heads: contract.heads,
      imported,
      label,
      commit,
    },
  };
  const payload = utf8(JSON.stringify(statement));
  const sig = toBase64(key.signBare(preAuthenticationEncoding(PAYLOAD_TYPE, payload)));
  return {
    envelope: { payloadType: PAYLOAD_TYPE, payload: toBase64(payload), signatures: [{ keyid: key.fingerprint, sig }] },
    publicKeyPem: String(createPublicKey(jwkOf(key.publicKey)).export({ type: 'spki', format: 'pem' })),
  };
}
