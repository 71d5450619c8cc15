// Redoc reads descriptions as Markdown with HTML and Markdoc tags. This keeps the Markdown, and makes the rest text.
// No "<", "{%" or "![" of the author's is left, so misjudging what is code spoils looks, never safety.
import { isObject, type Json, type JsonObject, membersOf, type OpenApiDocument, setMember } from '../../json/value.js';
import { walkStructure } from '../../schema/reading/document-structure.js';

const ACTIVE = /<|\{%|!\[/;
const FENCE_OR_SPAN = /^[ \t]*(`{3,}|~{3,})[^`\n]*\n([\s\S]*?)\n[ \t]*\1[ \t]*$|(?<![`\\])(`+)([^`\n]+)\3(?!`)/gm;

function references(text: string): string {
  return text.replace(/[^\p{L}\p{N} ]/gu, (character) => `&#${character.codePointAt(0)};`);
}

function inertProse(prose: string): string {
  return prose
    .replace(/<(https?:\/\/[^\s<>()[\]]+)>/g, '[$1]($1)')
    .replace(/!(?=\[[^\]\n]*\]\()/g, '')
    .replace(/\\?(<|\{(?=%)|!(?=\[))/g, (_, character: string) => references(character));
}

function inertMarkdown(markdown: string): string {
  if (!ACTIVE.test(markdown)) return markdown;
  const text = markdown.replaceAll('\r\n', '\n');
  let result = '';
  let end = 0;
  for (const { 0: whole, 2: block, 4: span = '', index } of text.matchAll(FENCE_OR_SPAN)) {
    result += inertProse(text.slice(end, index));
    end = index + whole.length;
    // Markdown does not decode character references inside code, so such code is written as HTML of our own.
    if (!ACTIVE.test(whole)) result += whole;
    else if (block === undefined) result += `<code>${references(span)}</code>`;
    else result += `\n<pre><code>${references(block)}</code></pre>\n`;
  }
  return result + inertProse(text.slice(end));
}

const PROSE = new Set(['description', 'x-summary']);
const DATA = ['example', 'default', 'enum', 'const'];
/** These make Redoc fetch a picture. */
const PICTURES = ['x-logo', 'x-badges', 'x-icon'];

/** Changes `document` in place. Example values stay exact: Redoc shows them as code. */
export function makeInert(document: OpenApiDocument): OpenApiDocument {
  const data = new Set<Json | undefined>();
  walkStructure(document, 'document', (object, kind) => {
    if (kind.endsWith('{}') || kind === 'responses') return;
    for (const key of PICTURES) delete object[key];
    if (kind === 'other') return;
    for (const key of kind === 'example' ? ['value', 'dataValue'] : DATA) data.add(object[key]);
    if (kind === 'schema') data.add(object.examples);
    if (kind === 'example' && object.externalValue !== undefined) {
      object.value ??= object.externalValue;
      delete object.externalValue;
    }
  });
  const visitObject = (object: JsonObject, isAllProse: boolean): void => {
    for (const [key, value] of membersOf(object)) {
      const isProse = isAllProse || PROSE.has(key);
      if (typeof value === 'string' && isProse) setMember(object, key, inertMarkdown(value));
      // Redoc would take these for Markdown that is already parsed.
      else if (isProse && (Array.isArray(value) || (isObject(value) && '$$mdtype' in value))) delete object[key];
      else visit(value, key === 'x-enumDescriptions' || key === 'scopes');
    }
  };
  const visit = (value: Json, isAllProse = false): void => {
    if (data.has(value)) return;
    if (Array.isArray(value)) for (const item of value) visit(item);
    else if (isObject(value)) visitObject(value, isAllProse);
  };
  visit(document);
  return document;
}
