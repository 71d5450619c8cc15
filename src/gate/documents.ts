import type { SourceDocument } from '../openapi/source-document.js';
import type { Registry } from '../registry/registry.js';
import type { Contract } from '../registry/state/contract.js';
import { findRelease, refuseDisowned } from '../registry/state/releases.js';
import { sourceFromBytes } from '../sources/in-memory.js';

interface Stored {
  digest: string;
  entry: string;
}

/** Parses each stored document once, however many consumers and targets need it. */
export class Documents {
  readonly #parsed = new Map<string, SourceDocument>();

  /** The bytes are verified on every call: another registry may hold a changed copy. */
  async read(registry: Registry, name: string, stored: Stored): Promise<SourceDocument> {
    const source = await this.readOnce(registry, name, stored);
    this.#parsed.set(`${name} ${stored.digest}`, source);
    return source;
  }

  /** Like `read`, but a document that was not kept already is not kept now. */
  async readOnce(registry: Registry, name: string, stored: Stored): Promise<SourceDocument> {
    const bytes = await registry.documentBytes(stored);
    return this.#parsed.get(`${name} ${stored.digest}`) ?? sourceFromBytes(name, bytes);
  }
}

/** A contract, and what it takes to read its documents. */
export interface ContractReader {
  registry: Registry;
  contract: Contract;
  documents: Documents;
}

/** A version's verified document, which is kept for later calls. */
export function readVersion(
  { registry, contract, documents }: ContractReader,
  version: string,
): Promise<SourceDocument> {
  return documents.read(
    registry,
    `${contract.name}@${version}`,
    refuseDisowned(contract, findRelease(contract, version)),
  );
}
