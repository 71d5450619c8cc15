// From what the code reads to the paths in waybill.json. The schema says which reads are of fields at all.

import type ts from 'typescript';
import { type FieldStep, ITEMS, VALUES } from '../../../runtime/validation/field-paths.js';
import { applicableSchemas } from '../../../schema/composition.js';
import { schemasBelow } from '../../../schema/field-lookup.js';
import { formatFieldPath } from '../../../schema/field-paths.js';
import type { Schema } from '../../../schema/normal-form.js';
import { typesMeant } from '../../../schema/types.js';
import { EACH, type Key, startsWith, type Usage, type Value } from './value.js';

interface Read {
  steps: FieldStep[];
  isWhole: boolean;
}

/** The step that a key is in a value of these schemas. Undefined if they do not explain it. */
export function stepFor(schemas: Schema[], key: Key): FieldStep | undefined {
  const parts = applicableSchemas(schemas).map(({ keywords }) => keywords);
  const isList = mayBeList(schemas);
  const isMap = parts.some(
    ({ additionalProperties: others, patternProperties }) =>
      patternProperties || (others && others.keywords.type?.length !== 0),
  );
  const hasNames = parts.some(({ properties }) => properties?.size);
  if (key !== EACH && parts.some(({ properties }) => properties?.has(key))) return key === '' ? undefined : key;
  if (isList && !isMap && !hasNames && (key === EACH || /^\d+$/.test(key))) return ITEMS;
  return isMap && !isList ? VALUES : undefined;
}

export function mayBeList(schemas: Schema[]): boolean {
  return applicableSchemas(schemas).some(({ keywords }) => typesMeant(keywords)?.includes('array'));
}

/** A key that the schema does not explain makes all of its holder used. */
function resolved(roots: Schema[], path: Key[], isWhole: boolean): Read {
  const steps: FieldStep[] = [];
  let schemas = roots;
  for (const key of path) {
    const step = stepFor(schemas, key);
    if (step === undefined) return { steps, isWhole: !(key === 'length' && mayBeList(schemas)) };
    steps.push(step);
    schemas = schemasBelow(schemas, step);
  }
  return { steps, isWhole };
}

/** Where the code reads a member of the whole body that the schemas do not explain. */
export function strayRead(usages: Usage[], roots: Schema[]): ts.Node | undefined {
  const isStray = ({ path }: Value) => path.length === 1 && resolved(roots, path, false).isWhole;
  return usages.flatMap(({ visited }) => [...visited]).find(([, values]) => values.some(isStray))?.[0];
}

/** Undefined when all of it is used. */
export function fieldsOf(usages: Usage[], roots: Schema[]): string[] | undefined {
  const [reached, whole] = [usages.flatMap((each) => each.reached), usages.flatMap((each) => each.whole)];
  const all = [
    ...reached.map((path) => resolved(roots, path, false)),
    ...whole.map(({ path }) => resolved(roots, path, true)),
  ];
  const reads = [...new Map(all.map((read) => [`${read.isWhole} ${formatFieldPath(read.steps)}`, read])).values()];
  if (roots.length === 0 || reads.some(({ steps, isWhole }) => isWhole && steps.length === 0)) return undefined;
  const isBelow = (inner: Read, outer: Read) =>
    inner.steps.length > outer.steps.length && startsWith(inner.steps, outer.steps);
  // A path in waybill.json means all below it, so one that was only passed through must not be listed.
  const ends = reads.filter(
    (read) => read.steps.length > 0 && (read.isWhole || !reads.some((other) => isBelow(other, read))),
  );
  const outermost = ends.filter((read) => !ends.some((other) => isBelow(read, other)));
  return [...new Set(outermost.map(({ steps }) => formatFieldPath(steps)))].sort();
}
