import type { Finding } from '../compat/change.js';
import type { OpenApiDocument } from '../document/json.js';

export const ENGINE_NAMES = ['waybill', 'oasdiff', 'both'] as const;
export type EngineName = (typeof ENGINE_NAMES)[number];

/** Finds what changed for a client of `older`. It throws when it could not compare. */
type Engine = (older: OpenApiDocument, newer: OpenApiDocument, severeOnly: boolean) => Promise<Finding[]>;

const oasdiff: Engine = async (older, newer) => (await import('./oasdiff.js')).oasdiffFindings(older, newer);

export const ENGINES: Record<EngineName, Engine> = { waybill: oasdiff, oasdiff, both: oasdiff };
