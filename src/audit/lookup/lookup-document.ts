// Which release a document is, and one schema or operation of a release.

import { sameJson } from '../../json/equality.js';
import { childPointer } from '../../json/pointer.js';
import { isObject, type Json, member, type OpenApiDocument } from '../../json/value.js';
import { operationsOf } from '../../openapi/operations.js';
import { operationsNamed, sliceDocument } from '../../openapi/slices/slice.js';
import { stampedBytes } from '../../publish/plan.js';
import type { Registry } from '../../registry/registry.js';
import type { Contract, Release } from '../../registry/state/contract.js';
import { readRelease } from '../../registry/state/published.js';
import { digestOf } from '../../support/bytes.js';
import { readBytes } from '../../support/files.js';
import { didYouMean } from '../../support/text.js';
import { lookupDigest, lookupVersion, type ReleaseHistory } from './lookup.js';

export interface DocumentMatch extends ReleaseHistory {
  /** `bytes` for the published file itself; `content` when layout, syntax or `info.version` differ. */
  match: 'bytes' | 'content';
}

export type PartName = { schema: string } | { operation: string };

export interface Part {
  name: string;
  pointer: string;
  definition: Json;
  /** All that the definition refers to. */
  components: Json;
}

function versionOf({ info }: OpenApiDocument): string {
  return String(member(info, 'version'));
}

/** The releases that a file holds: the published bytes, or the same content as JSON or YAML. Runs no code. */
export async function lookupDocument(
  registry: Registry,
  contracts: readonly Contract[],
  file: string,
): Promise<{ digest: string; versions: DocumentMatch[] }> {
  const digest = await digestOf(await readBytes(file));
  const exact = lookupDigest(contracts, digest);
  if (exact.length > 0) return { digest, versions: exact.map((release) => ({ ...release, match: 'bytes' })) };

  const source = await (await import('../../sources/load.js')).loadSource(file, { allowModules: false });
  const holdsSame = async (contract: Contract, release: Release): Promise<boolean> => {
    if ((await digestOf(stampedBytes(source, release.version))) === release.digest) return true;
    // A tool may have sorted the keys. Seeing that takes a download, so only the version that the file names is read.
    if (release.disowned || release.version !== versionOf(source.document)) return false;
    return sameJson(source.document, (await readRelease(registry, contract, release)).document);
  };
  const versions: DocumentMatch[] = [];
  for (const contract of contracts) {
    for (const release of contract.releases) {
      if (!(await holdsSame(contract, release))) continue;
      versions.push({ ...lookupVersion(contract, release.version), match: 'content' });
    }
  }
  return { digest, versions };
}

/** One named schema, operation or webhook. When the document lacks it, `hint` may name one like it. */
export function partOf(document: OpenApiDocument, wanted: PartName): { part?: Part; hint?: string } {
  if ('schema' in wanted) {
    const { schema: name } = wanted;
    const schemas = member(document.components, 'schemas');
    const definition = member(schemas, name);
    if (definition === undefined) return { hint: didYouMean(name, Object.keys(isObject(schemas) ? schemas : {})) };
    const { components } = sliceDocument(document, { messages: [name] });
    const others = Object.entries(member(components, 'schemas') ?? {}).filter(([key]) => key !== name);
    const reached = others.length > 0 ? { schemas: Object.fromEntries(others) } : {};
    return { part: { name, pointer: childPointer('/components/schemas', name), definition, components: reached } };
  }
  const operations = operationsOf(document);
  const [operation] = operationsNamed(operations, wanted.operation);
  if (!operation) {
    const names = operations.flatMap(({ operationId, label }) => [operationId ?? label, label]);
    return { hint: didYouMean(wanted.operation, names) };
  }
  const { kind, label, pointer, value, parameters } = operation;
  const { components = {} } = sliceDocument(document, { [kind === 'path' ? 'operations' : 'webhooks']: [label] });
  // The operation is shown with what it inherits from its path item and from the document.
  const definition = {
    ...value,
    parameters: parameters.length > 0 ? parameters.map((parameter) => parameter.value) : undefined,
    security: value.security ?? (kind === 'path' ? document.security : undefined),
  };
  return { part: { name: label, pointer, definition, components } };
}
