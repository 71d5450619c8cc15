import type { SourceDocument } from '../../openapi/source-document.js';
import { sourceFromBytes } from '../../sources/in-memory.js';
import type { Registry } from '../registry.js';
import type { Contract, Release } from './contract.js';
import { resolveRelease, splitReference } from './releases.js';

/** A release's verified document, named `<contract>@<version>`. */
export async function readRelease(registry: Registry, contract: Contract, release: Release): Promise<SourceDocument> {
  return sourceFromBytes(`${contract.name}@${release.version}`, await registry.documentBytes(release));
}

/** The verified document of `<contract>@<version>`. The version may be a range or "latest", which is the default. */
export async function loadRelease(registry: Registry, reference: string): Promise<SourceDocument> {
  const { contract: name, version } = splitReference(reference);
  const contract = await registry.currentContract(name);
  return readRelease(registry, contract, await resolveRelease(contract, version));
}
