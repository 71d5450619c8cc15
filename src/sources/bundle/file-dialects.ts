// A schema from another file loses the `$schema` around it when it joins the bundle, so it is rewritten to mean the
// same there. The source's own schemas stay as written: the reader finds their declarations.

import { childPointer } from '../../json/pointer.js';
import type { JsonObject, OpenApiDocument } from '../../json/value.js';
import { keepingReferences } from '../../openapi/conversion/keep-references.js';
import { dropIgnoredSiblings, upgradeDraft } from '../../schema/dialects.js';
import {
  type Dialect,
  dialectAt,
  ignoresSiblingsAt,
  isBefore2019,
  keepSiblings,
} from '../../schema/reading/declared-dialects.js';
import { walkStructure } from '../../schema/reading/document-structure.js';

/** Where a part of the bundle was written. */
export interface Provenance {
  dialect: Dialect | undefined;
  /** Whether that is the source's own file. */
  isOwn: boolean;
}

/** These constrain nothing, so no warning says that they are ignored. */
const IDENTIFIER = /^(\$schema|\$?id)$/;

function ignoredBesideReference(schema: JsonObject): string[] {
  return dropIgnoredSiblings({ ...schema }).filter((keyword) => !IDENTIFIER.test(keyword));
}

export function settleDialects(
  document: JsonObject,
  provenanceOf: (pointer: string) => Provenance,
  warn: (pointer: string, message: string) => void,
): void {
  const [host, hostIgnoresSiblings] = [dialectAt(document, ''), ignoresSiblingsAt(document, '')];
  const upgraded: [JsonObject, Dialect][] = [];
  const wrapped: JsonObject[] = [];
  walkStructure(document, 'document', (schema, kind, path) => {
    if (kind !== 'schema') return;
    const pointer = childPointer('', ...path);
    const { dialect, isOwn } = provenanceOf(pointer);
    if (dialect === undefined) return;
    const ignored = isBefore2019(dialect) ? ignoredBesideReference(schema) : [];
    if (ignored.length > 0)
      warn(pointer, `this draft ignores ${ignored.join(', ')} beside $ref; put the $ref in an allOf`);
    if (isOwn || dialect === host) return;
    if (hostIgnoresSiblings && !isBefore2019(dialect)) wrapped.push(schema);
    else if (!hostIgnoresSiblings && dialect !== '2020-12') upgraded.push([schema, dialect]);
  });
  for (const schema of wrapped) keepSiblings(schema);
  if (upgraded.length === 0) return;
  keepingReferences(document as OpenApiDocument, () => {
    for (const [schema, dialect] of upgraded) {
      delete schema.$schema;
      if (isBefore2019(dialect)) dropIgnoredSiblings(schema);
      upgradeDraft(schema);
    }
  });
}
