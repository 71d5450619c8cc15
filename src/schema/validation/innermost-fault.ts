// Ajv complains about every alternative of a union. This finds the one that the value was meant for.

import { childPointer } from '../../json/pointer.js';
import { type Json, membersOf } from '../../json/value.js';
import { conjunctsOf } from '../composition.js';
import { itemSchema, propertySchemas, type Schema } from '../normal-form.js';
import { kindOf, typeAdmits } from '../types.js';
import { accepts } from './accepts.js';

interface Fault {
  schema: Schema;
  value: Json;
  path: string;
}

/** Whether the value has the alternative's type and all of its constants. */
function isMeantFor(alternative: Schema, value: Json): boolean {
  return conjunctsOf([alternative]).every(
    ({ keywords }) =>
      typeAdmits(keywords, kindOf(value)) &&
      membersOf(value).every(([name, item]) => {
        const tag = keywords.properties?.get(name);
        return tag?.keywords.enum?.length !== 1 || accepts(tag, item);
      }),
  );
}

function stepsFrom({ schema, value, path }: Fault): Fault[] {
  const { allOf = [], anyOf, oneOf } = schema.keywords;
  const meant = [anyOf, oneOf].flatMap((alternatives = []) => {
    const candidates = alternatives.filter((alternative) => isMeantFor(alternative, value));
    return candidates.length === 1 ? candidates : [];
  });
  const members = membersOf(value).flatMap(([name, item]) =>
    propertySchemas(schema, name).map((inner) => ({ schema: inner, value: item, path: childPointer(path, name) })),
  );
  const items = (Array.isArray(value) ? value : []).flatMap((item, index) => {
    const inner = itemSchema(schema, index);
    return inner ? [{ schema: inner, value: item, path: childPointer(path, index) }] : [];
  });
  const inPlace = [...allOf, ...meant].map((inner) => ({ schema: inner, value, path }));
  // A member that may not be there at all is best reported by its holder.
  return [...inPlace, ...members, ...items].filter((step) => step.schema.keywords.type?.length !== 0);
}

/** The innermost schema that refuses a part of an invalid value. */
export function innermostFault(schema: Schema, value: Json, path = ''): Fault {
  const inner = stepsFrom({ schema, value, path }).find((step) => !accepts(step.schema, step.value));
  return inner ? innermostFault(inner.schema, inner.value, inner.path) : { schema, value, path };
}
