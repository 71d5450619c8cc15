// Which changes hurt one consumer. The consumer's gate and the provider's side both ask here, so they agree.

import { namesOfSlice } from '../consumer/config.js';
import { diffDocuments } from '../diff/diff.js';
import type { Change } from '../diff/engine/change.js';
import { isObject, type JsonObject, member, type OpenApiDocument, setMember } from '../json/value.js';
import { type Slice, sliceDocument } from '../openapi/slices/slice.js';
import type { SourceDocument } from '../openapi/source-document.js';
import type { Contract, Release } from '../registry/state/contract.js';
import { compareVersions } from '../registry/state/versions.js';
import { MESSAGE_MARK } from '../sources/messages.js';

/** What a consumer relies on. */
export interface Reliance {
  /** Its slice of the locked version, or the document that it expects. */
  source: SourceDocument;
  /** The locked version, for a slice. */
  unsliced?: OpenApiDocument;
  /** For a slice with fields: its operations with all their fields. */
  uncut?(): SourceDocument;
  /** The named schemas that it decodes. */
  messages: string[];
  /** Nothing of the contract lies outside it. */
  isWhole: boolean;
}

// A consumer is hurt by a break whether or not the provider's policy allows it.
const OPTIONS = { severeOnly: true, policy: { exemptUnstable: false } };

/** The diff compares a schema that no operation uses only when it is marked as a message. */
function withMessages(source: SourceDocument, names: string[]): SourceDocument {
  if (names.length === 0) return source;
  const components = source.document.components as JsonObject | undefined;
  const schemas = { ...(components?.schemas as JsonObject | undefined) };
  for (const name of names) {
    const schema = member(schemas, name);
    if (isObject(schema)) setMember(schemas, name, { ...schema, [MESSAGE_MARK]: schema[MESSAGE_MARK] || 'response' });
  }
  const document: OpenApiDocument = { ...source.document, components: { ...components, schemas } };
  return { ...source, document };
}

export function relianceOnSlice(locked: SourceDocument, slice: Slice): Reliance {
  const { messages = [], fields = {} } = slice;
  const sliced = (part: Slice) => withMessages({ ...locked, document: sliceDocument(locked.document, part) }, messages);
  return {
    source: sliced(slice),
    ...(Object.keys(fields).length > 0 && { uncut: () => sliced({ ...slice, fields: undefined }) }),
    unsliced: locked.document,
    messages,
    isWhole: namesOfSlice(slice).length + Object.keys(fields).length === 0,
  };
}

export function relianceOnDocument(expected: SourceDocument): Reliance {
  return { source: expected, messages: [], isWhole: false };
}

/** The target is not sliced: what it has beyond the slice is a harmless addition, and operations match by route. */
export async function breaksOf(
  { source, uncut, unsliced, messages }: Reliance,
  target: SourceDocument,
): Promise<Change[]> {
  const against = async (older: SourceDocument) =>
    (await diffDocuments(older, withMessages(target, messages), { ...OPTIONS, unsliced })).changes;
  const changes = await against(source);
  if (!uncut || changes.length === 0) return changes;
  // Cutting a union down to some fields can change its meaning. A part of an operation breaks only if the whole does.
  const broken = new Set((await against(uncut())).flatMap(({ operations }) => operations));
  return changes
    .map((change) => ({ ...change, operations: change.operations.filter((operation) => broken.has(operation)) }))
    .filter(({ operations }) => operations.length > 0);
}

/** Adds up the breaks that each release from `locked` to `target` recorded. Undefined if one is missing. */
function recordedBreaks({ releases }: Contract, locked: Release, target: Release): number | undefined {
  let total = 0;
  let at = target;
  while (at !== locked) {
    const { breaks, comparedWith, version } = at;
    const before = releases.find((each) => each.version === comparedWith);
    if (breaks === undefined || !before || compareVersions(before.version, version) >= 0) return undefined;
    total += breaks;
    at = before;
  }
  return total;
}

/** How many changes between two versions break anyone. */
export async function countBreaks(
  contract: Contract,
  locked: { release: Release; source: SourceDocument },
  target: { release: Release; source: SourceDocument },
): Promise<number> {
  return (
    recordedBreaks(contract, locked.release, target.release) ??
    (await diffDocuments(locked.source, target.source, { ...OPTIONS, unconfirmed: true })).changes.length
  );
}
