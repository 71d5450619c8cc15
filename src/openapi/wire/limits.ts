// What a contract asks for on the wire and the runtime does not do, in words for a warning.
import { type Json, member, membersOf, textOf } from '../../json/value.js';
import type { Content, Parameter } from '../../runtime/wire/operation.js';
import { possibleSchemas } from '../../schema/composition.js';
import { propertySchemas, type Schema } from '../../schema/normal-form.js';
import { kindsMeant } from '../../schema/types.js';
import { isStyledPart, listFormatsOf } from '../serialization.js';
import { isJsonType, partTypeOf } from './content.js';

const isScalar = (schemas: Schema[]) => !kindsMeant(schemas).some((type) => type === 'array' || type === 'object');

function itemSchemas(schemas: Schema[]): Schema[] {
  return possibleSchemas(schemas).flatMap(({ keywords }) => keywords.items ?? []);
}

function nestedList(name: string): string {
  return `"${name}" holds lists, which are sent as JSON`;
}

/** `media` is the parameter's Media Type Object, if it has one. */
export function parameterLimit(
  source: Json,
  parameter: Parameter<Schema>,
  media: Json | undefined,
): string | undefined {
  const { name, style, json, validate } = parameter;
  if (member(source, 'in') === 'querystring') {
    return membersOf(member(media, 'encoding')).length > 0 ? `the encoding of "${name}" is not applied` : undefined;
  }
  if (!validate || json || isScalar([validate])) return undefined;
  const [mediaType] = membersOf(member(source, 'content'))[0] ?? [];
  if (mediaType !== undefined) return `"${name}" is not sent as ${mediaType}, but in the style ${style}`;
  const stated = textOf(member(source, 'style')) ?? style;
  if (stated !== style)
    return `"${name}" cannot have the style ${stated} in a ${parameter.in}, and is sent as ${style}`;
  const isNested = style !== 'deepObject' && kindsMeant(itemSchemas([validate])).includes('array');
  return isNested ? nestedList(name) : undefined;
}

export function formLimits({ mediaType, validate, encoding }: Content<Schema>, media: Json | undefined): string[] {
  return membersOf(member(media, 'encoding')).flatMap(([name, stated]) => {
    if (listFormatsOf(stated).length > 1) return nestedList(name);
    if (encoding?.[name]?.style) return [];
    if (isStyledPart(mediaType, stated))
      return `OpenAPI 3.0 ignores the style of "${name}" in multipart, as does the SDK`;
    const schemas = possibleSchemas(validate ? [validate] : []).flatMap((part) => propertySchemas(part, name));
    const type = partTypeOf(stated);
    const holdsObjects = kindsMeant([...schemas, ...itemSchemas(schemas)]).includes('object');
    return type !== undefined && holdsObjects && !isJsonType(type)
      ? `"${name}" is not sent as ${type}, but as JSON`
      : [];
  });
}
