// What a schema promises though no validator checks it. Only a comparison of versions reads these keywords.

import { isObject, type Json, type JsonObject, textOf } from '../../json/value.js';
import type { Keywords, Schema } from '../normal-form.js';

/** An entry of `x-extensible-enum` is a value, or an object that gives one with its description. */
function knownValuesOf(source: JsonObject): readonly Json[] | undefined {
  const mark = source['x-extensible-enum'];
  if (mark === true) return Array.isArray(source.enum) ? source.enum : undefined;
  if (!Array.isArray(mark)) return undefined;
  return mark.map((entry) => (isObject(entry) && entry.value !== undefined ? entry.value : entry));
}

/** How a string holds its content, unless that is plain JSON. Authors who name no media type mean JSON. */
function syntaxOf(source: JsonObject): string | undefined {
  const essence = textOf(source.contentMediaType)?.split(';')[0]?.trim().toLowerCase() ?? 'application/json';
  const syntax = /[/+]json$/.test(essence) ? 'JSON' : essence;
  const encoding = textOf(source.contentEncoding)?.toLowerCase();
  if (encoding !== undefined) return `${syntax} in ${encoding}`;
  return syntax === 'JSON' ? undefined : syntax;
}

export function readComparedKeywords(keywords: Keywords, source: JsonObject, child: (keyword: string) => Schema): void {
  const knownValues = knownValuesOf(source);
  if (knownValues) keywords.knownValues = knownValues;
  const { contentSchema } = source;
  if (contentSchema !== false && !(isObject(contentSchema) && Object.keys(contentSchema).length > 0)) return;
  keywords.contentSchema = child('contentSchema');
  const syntax = syntaxOf(source);
  if (syntax !== undefined) keywords.contentSyntax = syntax;
}
