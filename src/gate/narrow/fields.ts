// From what the code reads to the paths in waybill.json. The schema says which reads are of fields at all.

import { type FieldStep, ITEMS, VALUES } from '../../runtime/validation/field-paths.js';
import { applicableSchemas } from '../../schema/composition.js';
import { schemasBelow } from '../../schema/field-lookup.js';
import { formatFieldPath } from '../../schema/field-paths.js';
import type { Schema } from '../../schema/normal-form.js';
import { typesMeant } from '../../schema/types.js';
import { EACH, type Key, startsWith, type Usage } from './value.js';

interface Read {
  steps: FieldStep[];
  isWhole: boolean;
}

/** A key that the schema does not explain makes all of its holder used. */
function resolved(roots: Schema[], path: Key[], isWhole: boolean): Read {
  const steps: FieldStep[] = [];
  let schemas = roots;
  for (const key of path) {
    const parts = applicableSchemas(schemas).map(({ keywords }) => keywords);
    const isList = parts.some((keywords) => typesMeant(keywords)?.includes('array'));
    const isMap = parts.some(
      ({ additionalProperties: others, patternProperties }) =>
        patternProperties || (others && others.keywords.type?.length !== 0),
    );
    const hasNames = parts.some(({ properties }) => properties?.size);
    let step: FieldStep | undefined;
    if (key !== EACH && parts.some(({ properties }) => properties?.has(key))) step = key;
    else if (isList && key === 'length') return { steps, isWhole: false };
    else if (isList && !isMap && !hasNames && (key === EACH || /^\d+$/.test(key))) step = ITEMS;
    else if (isMap && !isList) step = VALUES;
    if (step === undefined || step === '') return { steps, isWhole: true };
    steps.push(step);
    schemas = schemasBelow(schemas, step);
  }
  return { steps, isWhole };
}

/** Undefined when all of it is used. */
export function fieldsOf({ reached, whole }: Usage, roots: Schema[]): string[] | undefined {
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
