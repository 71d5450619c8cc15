import { childPointer, pointerKeys, valueAt } from '../json/pointer.js';
import { member, type OpenApiDocument, textOf } from '../json/value.js';
import { COMPOSITION_KEYWORDS } from './composition.js';

const NAMING = new Set(['properties', '$defs', 'definitions', 'patternProperties']);
const NUMBERED = new Set<string>([...COMPOSITION_KEYWORDS, 'dependentSchemas']);

/** How a reader would call the schema at a pointer: `Load.stops[].city`, `body.id`, `limit`. */
export function subjectAt(document: OpenApiDocument, pointer: string): string {
  const keys = pointerKeys(pointer);
  let at = 3;
  let subject = keys[2] ?? 'schema';
  if (keys[0] !== 'components' || keys[1] !== 'schemas') {
    at = keys.findIndex((key, index) => index > 2 && (key === 'schema' || key === 'itemSchema')) + 1 || keys.length;
    const owner = keys.slice(0, keys[at - 3] === 'content' ? at - 3 : at - 1);
    const parameter = textOf(member(valueAt(document, childPointer('', ...owner)), 'name'));
    subject = parameter ?? (owner.at(-2) === 'headers' ? String(owner.at(-1)) : 'body');
  }
  for (; at < keys.length; at++) {
    const key = keys[at] ?? '';
    if (NAMING.has(key)) subject += `.${keys[++at]}`;
    else if (NUMBERED.has(key)) at++;
    else if (key === 'prefixItems') subject += `[${keys[++at]}]`;
    else if (key === 'items' || key === 'unevaluatedItems') subject += '[]';
    else if (key === 'additionalProperties' || key === 'unevaluatedProperties') subject += '.*';
  }
  return subject;
}
