import { ANYTHING, type Schema } from '../normal-form.js';

const known = new WeakMap<Schema, (readonly Schema[])[]>();

/** The choices that a schema's own keywords leave. A condition is a choice between meeting it and not. */
export function choicesIn(schema: Schema): (readonly Schema[])[] {
  const { oneOf, anyOf, if: condition, then = ANYTHING, else: otherwise = ANYTHING } = schema.keywords;
  if (!oneOf && !anyOf && !condition) return [];
  const branches = condition && [
    schema.derive({ allOf: [condition, then] }),
    schema.derive({ not: condition, allOf: [otherwise] }),
  ];
  const unions = known.get(schema) ?? [oneOf, anyOf, branches].filter((each) => each !== undefined);
  known.set(schema, unions);
  return unions;
}
