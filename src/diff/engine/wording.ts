// Any difference in content is at least a patch, so what no other finding explains is listed here.

import { sameJson } from '../../json/equality.js';
import { childPointer } from '../../json/pointer.js';
import { isObject, type Json, member, type OpenApiDocument } from '../../json/value.js';
import { operationsOf } from '../../openapi/operations.js';
import type { Finding } from './change.js';

/** How many keys deep each section holds its entries: operations, or named components. */
const ENTRY_DEPTH: Record<string, number> = { paths: 3, webhooks: 3, 'x-webhooks': 3, components: 3, info: 2 };

/** One `docs` finding for each operation, component or section that differs and holds none of `explained`. */
export function wordingFindings(older: OpenApiDocument, newer: OpenApiDocument, explained: Finding[]): Finding[] {
  const covered = new Set<string>();
  for (const { pointer } of explained) {
    const keys = pointer.split('/');
    for (let depth = 2; depth <= 4; depth++) covered.add(keys.slice(0, depth).join('/'));
  }
  const labels = new Map(operationsOf(newer).map(({ pointer, label }) => [pointer, label]));
  const findings: Finding[] = [];

  function visit(before: Json | undefined, after: Json | undefined, pointer: string, keys: string[]): void {
    if (pointer === '/info/version') return;
    if (keys.length < (ENTRY_DEPTH[keys[0] ?? ''] ?? 1) && isObject(before) && isObject(after)) {
      for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
        visit(member(before, key), member(after, key), childPointer(pointer, key), [...keys, key]);
      }
      return;
    }
    if (covered.has(pointer) || sameJson(before, after)) return;
    const label = labels.get(pointer);
    const event = before === undefined ? 'was added' : after === undefined ? 'was removed' : 'was reworded';
    findings.push({
      rule: 'docs-changed',
      level: 'docs',
      message: `${label ?? keys.join('.')} ${event}`,
      operations: label ? [label] : [],
      side: after === undefined ? 'older' : 'newer',
      pointer,
    });
  }

  visit(older, newer, '', []);
  return findings;
}
