import type { OpenApiDocument } from '../json/value.js';
import { ownerKey } from '../openapi/operations.js';
import { type Finding, isSevere } from './engine/change.js';
import type { EngineOptions } from './engine/compare.js';

export const ENGINE_NAMES = ['waybill', 'oasdiff', 'both'] as const;
export type EngineName = (typeof ENGINE_NAMES)[number];

/** Finds what changed for a client of `older`. It throws when it could not compare. */
type Engine = (older: OpenApiDocument, newer: OpenApiDocument, options: EngineOptions) => Promise<Finding[]>;

const waybill: Engine = async (...inputs) => (await import('./engine/compare.js')).compareDocuments(...inputs);
const oasdiff: Engine = async (older, newer) => (await import('./oasdiff.js')).oasdiffFindings(older, newer);

/** The engines' rules do not correspond, so they are held to agree on an operation when both block it. */
function attributed(engine: 'waybill' | 'oasdiff', findings: Finding[], others: Finding[]): Finding[] {
  const blocked = new Set(others.flatMap(({ level, operations }) => (isSevere(level) ? operations.map(ownerKey) : [])));
  return findings.map((finding) => {
    const disputed = isSevere(finding.level) ? finding.operations.filter((label) => !blocked.has(ownerKey(label))) : [];
    return { ...finding, engine, ...(disputed.length > 0 && { disputed }) };
  });
}

const both: Engine = async (...inputs) => {
  const theirs = await oasdiff(...inputs);
  const ours = await waybill(...inputs);
  const severe = theirs.filter(({ level }) => isSevere(level));
  return [...attributed('waybill', ours, severe), ...attributed('oasdiff', severe, ours)];
};

export const ENGINES: Record<EngineName, Engine> = { waybill, oasdiff, both };
