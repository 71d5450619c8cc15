// enums.ts: the values that schemas list, under the names that their types and functions have.
import type { Json } from '../../json/value.js';
import { GROUPS } from '../../runtime/wire/operation.js';
import { partsBesideNull, possibleSchemas } from '../../schema/composition.js';
import { listedValues, NORMAL_FORM } from '../../schema/listed-values.js';
import type { Schema } from '../../schema/normal-form.js';
import { typedValues } from '../../schema/types.js';
import type { Project } from '../typescript/project.js';
import { indented, literal, objectKey } from '../typescript/text.js';

type Member = [name: string, code: string | undefined];

/** Only the values that are of the schema's type count, as in its validator. */
const TYPED: typeof NORMAL_FORM = { ...NORMAL_FORM, values: ({ keywords }) => keywords.enum && typedValues(keywords) };

function objectCode(members: Member[]): string | undefined {
  const lines = members.flatMap(([name, code]) => (code ? `${objectKey(name)}: ${code},` : []));
  return lines.length > 0 ? `{\n${indented(lines.join('\n'))}\n}` : undefined;
}

function valuesOf(schema: Schema): readonly Json[] {
  return (
    partsBesideNull(schema)
      .map((part) => listedValues(TYPED, part))
      .find((list) => list) ?? []
  );
}

function listCode(values: Json[]): string | undefined {
  const codes = new Set(values.filter((value) => value !== null).map(literal));
  return codes.size > 0 ? `[${[...codes].join(', ')}]` : undefined;
}

/** The values of these schemas, or by property those within them. A list stands for its items. */
function valuesCode(schemas: Schema[], above: Schema[] = []): string | undefined {
  const listed = listCode(schemas.flatMap(valuesOf));
  if (listed) return listed;
  const parts = possibleSchemas(schemas).filter((part) => !above.includes(part));
  const within = (inner: Schema[]) => {
    // A named object has an entry of its own.
    const own = inner.filter((schema) => !possibleSchemas([schema]).some(({ isReferenced }) => isReferenced));
    return listCode(inner.flatMap(valuesOf)) ?? (own.length > 0 ? valuesCode(own, [...above, ...parts]) : undefined);
  };
  const names = new Set(parts.flatMap(({ keywords }) => [...(keywords.properties?.keys() ?? [])]));
  const members = [...names].map((name): Member => {
    const common = schemas.map((schema) => listedValues(TYPED, schema, name));
    // Where every alternative limits the property, a subtype's narrower list replaces that of its base.
    if (common.every((list) => list !== undefined)) return [name, listCode(common.flat())];
    return [name, within(parts.flatMap(({ keywords }) => keywords.properties?.get(name) ?? []))];
  });
  return objectCode(members) ?? within(parts.flatMap(({ keywords }) => keywords.items ?? []));
}

export function printEnums({ definitions, operations }: Project): string {
  const codeOf = (schema: Schema | undefined) => schema && valuesCode([schema]);
  const ofOperations = operations.map(({ description: { id, parameters = [], body } }): Member => {
    const groups = Object.entries(GROUPS).map(([place, group]): Member => {
      const own = parameters.filter((parameter) => parameter.in === place);
      return [group, objectCode(own.map(({ name, validate }) => [name, codeOf(validate)]))];
    });
    return [id, objectCode([...groups, ['body', codeOf(body?.content[0]?.validate)]])];
  });
  const members = [
    ...definitions.components.map(({ name, schema }): Member => [name, codeOf(schema)]),
    ...ofOperations,
  ];
  const constants = members.flatMap(([name, code]) => (code ? `export const ${name} = ${code} as const;\n` : []));
  return constants.join('\n') || 'export {};\n';
}
