import type { OpenApiDocument } from '../../json/value.js';
import type { Usage } from '../../openapi/slices/usage.js';
import type { Finding } from './change.js';
import { Findings, type Thoroughness } from './findings.js';
import { compareOperations } from './http/operations.js';
import type { RuleLevels } from './levels.js';
import { compareMessages, findRenames } from './named-schemas.js';
import { SchemaComparison } from './schemas/comparison.js';
import { Unchanged } from './unchanged.js';

export interface EngineOptions extends Thoroughness {
  /** Where `older` is a slice: the version that it was cut from. */
  unsliced?: OpenApiDocument;
  /** Where `older` is a slice: what its consumer reads and sends, by the operation's label. */
  usage?: ReadonlyMap<string, Usage>;
  /** Whether clients read as the tolerant reader does. */
  isTolerant?: boolean;
  /** The policy's levels. The engine only keeps apart what they will treat differently. */
  levels?: RuleLevels;
}

/** Waybill's own engine: what changes for a client of `older` when the provider follows `newer`. */
export async function compareDocuments(
  older: OpenApiDocument,
  newer: OpenApiDocument,
  { unsliced, usage, levels, isTolerant = false, ...thoroughness }: EngineOptions = {},
): Promise<Finding[]> {
  const documents = { older, newer };
  const findings = new Findings(thoroughness, levels);
  const unchanged = new Unchanged(older, newer);
  const request = new SchemaComparison(documents, 'request', findings, unchanged, isTolerant);
  const response = new SchemaComparison(documents, 'response', findings, unchanged, isTolerant);
  const workspace = { documents, unsliced, usage, isTolerant, findings, unchanged, schemas: { request, response } };
  compareOperations(workspace);
  compareMessages(workspace);
  await request.conclude();
  await response.conclude();
  if (!findings.severeOnly) findRenames(workspace);
  return findings.list();
}
