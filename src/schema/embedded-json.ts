// A string whose content is JSON, such as the data of a server-sent event.
// https://json-schema.org/draft/2020-12/json-schema-validation#name-contentschema

import { parseJson } from '../json/text.js';
import type { Json } from '../json/value.js';
import type { Keywords, Schema } from './normal-form.js';

/** Undefined if the text is not JSON. */
export function jsonIn(text: string): Json | undefined {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}

/** Content in any other syntax than JSON cannot be checked, and passes. */
export function holdsContent(
  { contentSchema, contentSyntax }: Keywords,
  text: string,
  accepts: (schema: Schema, value: Json) => boolean,
): boolean {
  if (!contentSchema || contentSyntax !== undefined) return true;
  const value = jsonIn(text);
  return value !== undefined && accepts(contentSchema, value);
}
