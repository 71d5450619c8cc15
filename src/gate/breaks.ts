// Which changes hurt one consumer. The consumer's gate and the provider's side both ask here, so they agree.
import type { Change } from '../compat/change.js';
import { namesOfSlice } from '../consumer/config.js';
import { diffDocuments } from '../diff/diff.js';
import { isObject, type JsonObject, member, type OpenApiDocument, setMember } from '../document/json.js';
import { type Operation, operationsOf } from '../document/operations.js';
import { type Slice, sliceDocument } from '../document/slice.js';
import type { SourceDocument } from '../document/source.js';
import { MESSAGE_MARK } from '../sources/messages.js';

/** What a consumer relies on. */
export interface Reliance {
  /** Its slice of the locked version, or the document that it expects. */
  source: SourceDocument;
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
    if (isObject(schema)) setMember(schemas, name, { [MESSAGE_MARK]: 'response', ...schema });
  }
  const document: OpenApiDocument = { ...source.document, components: { ...components, schemas } };
  return { ...source, document };
}

export function relianceOnSlice(locked: SourceDocument, slice: Slice): Reliance {
  const { messages = [], fields = {} } = slice;
  const source = withMessages({ ...locked, document: sliceDocument(locked.document, slice) }, messages);
  return { source, messages, isWhole: namesOfSlice(slice).length + Object.keys(fields).length === 0 };
}

export function relianceOnDocument(expected: SourceDocument): Reliance {
  return { source: expected, messages: [], isWhole: false };
}

/** The target stays whole: what it holds beyond the slice is an addition, and operations match as on the wire. */
export async function breaksOf({ source, messages }: Reliance, target: SourceDocument): Promise<Change[]> {
  return (await diffDocuments(source, withMessages(target, messages), OPTIONS)).changes;
}

/** Every break between two versions, to be counted and not shown. */
export async function allBreaks(locked: SourceDocument, target: SourceDocument): Promise<Change[]> {
  return (await diffDocuments(locked, target, { ...OPTIONS, unconfirmed: true })).changes;
}

/** An operation's identity on the wire, where the names of path parameters do not travel. */
export function wireKey(label: Operation['label']): string {
  return label.replace(/\{[^{}]*\}/g, '{}');
}

/** Counted, since a change inside a slice with fields is found at another place than in the whole document. */
export function countOutside({ source, messages }: Reliance, all: Change[], inside: Change[]): number {
  const labels = [
    ...operationsOf(source.document).map(({ label }) => label),
    ...messages.map((name) => `message ${name}`),
  ];
  const used = new Set(labels.map(wireKey));
  // A callback's label ends with that of its operation.
  const isUsed = (label: string) => used.has(wireKey(label.replace(/^callback .* of /, '')));
  const near = all.filter(({ operations }) => operations.length === 0 || operations.some(isUsed)).length;
  return all.length - Math.min(near, inside.length);
}
