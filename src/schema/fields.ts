// The properties that can be named on every object of a schema, whichever of its alternatives the object is.

import { intersectionOf, partsBesideNull, solidAlternatives, unionOf } from './composition.js';
import { describedProperties, type Schema } from './normal-form.js';

const MAX_DEPTH = 4;

export interface Field {
  schema: Schema;
  isRequired: boolean;
}

function combined(holder: Schema, schemas: Schema[], combine: typeof unionOf): Schema {
  const [first = holder, ...others] = new Set(schemas);
  return others.length === 0 ? first : holder.derive(combine([first, ...others]));
}

function commonFields(holder: Schema, alternatives: Schema[], depth: number): [string, Field][] {
  const each = depth < MAX_DEPTH ? alternatives.map((alternative) => fieldsOf(alternative, depth + 1)) : [];
  return [...(each[0]?.keys() ?? [])].flatMap((name) => {
    const fields = each.flatMap((own) => own.get(name) ?? []);
    if (fields.length < each.length) return [];
    const schemas = fields.map(({ schema }) => schema);
    const isRequired = fields.every((field) => field.isRequired);
    return [[name, { schema: combined(holder, schemas, unionOf), isRequired }]];
  });
}

export function fieldsOf(schema: Schema, depth = 0): Map<string, Field> {
  const parts = partsBesideNull(schema);
  const found = new Map<string, Field[]>();
  for (const part of parts) {
    const alternatives = solidAlternatives(part);
    const own = describedProperties(part.keywords).map(
      ([name, inner]) => [name, { schema: inner, isRequired: false }] as const,
    );
    for (const [name, field] of [...own, ...(alternatives.length > 1 ? commonFields(part, alternatives, depth) : [])]) {
      found.set(name, [...(found.get(name) ?? []), field]);
    }
  }
  const required = new Set(parts.flatMap(({ keywords }) => keywords.required ?? []));
  return new Map(
    [...found].map(([name, fields]) => {
      const schemas = fields.map((field) => field.schema);
      const isRequired = required.has(name) || fields.some((field) => field.isRequired);
      return [name, { schema: combined(schema, schemas, intersectionOf), isRequired }];
    }),
  );
}
