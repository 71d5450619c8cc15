import { COLLECTION_STYLE, DUMP_SCHEMA, type Node, present, SCALAR_STYLE } from 'js-yaml';
import { orderedKeys } from '../../json/key-order.js';
import { stringifyJson } from '../../json/text.js';
import { isObject, type Json, type JsonObject, membersOf } from '../../json/value.js';
import { isStringSchema, TYPED_KEYWORDS } from './yaml-values.js';

/** What a CI runner would obey in a log. Between double quotes it starts no line, and can be escaped. */
const LIKE_A_COMMAND = /^[^\S\n]*::\w|##(vso)?\[/m;

function scalar(type: string, value: string, tagged = false): Node {
  return {
    kind: 'scalar',
    tag: tagged ? `!!${type}` : `tag:yaml.org,2002:${type}`,
    tagged,
    style: LIKE_A_COMMAND.test(value) ? SCALAR_STYLE.DOUBLE_QUOTED : SCALAR_STYLE.PLAIN,
    value,
  };
}

/** `isUnderStringType`: the reader would take a bare number or boolean for text here, so it gets a tag. */
function nodeOf(value: Json, isUnderStringType: boolean): Node {
  const collection = { tagged: false, style: COLLECTION_STYLE.BLOCK };
  if (Array.isArray(value)) {
    const items = value.map((item) => nodeOf(item, isUnderStringType));
    return { kind: 'sequence', tag: 'tag:yaml.org,2002:seq', ...collection, items };
  }
  if (isObject(value)) {
    const items = orderedKeys(value)
      .filter((key) => value[key] !== undefined)
      .map((key) => ({
        key: scalar('str', key),
        value: nodeOf(value[key] ?? null, TYPED_KEYWORDS.has(key) && isStringSchema(value)),
      }));
    return { kind: 'mapping', tag: 'tag:yaml.org,2002:map', ...collection, items };
  }
  if (typeof value === 'string') return scalar('str', value);
  if (value === null) return scalar('null', 'null');
  if (typeof value === 'boolean') return scalar('bool', String(value), isUnderStringType);
  // YAML 1.1 readers only take an exponent after a decimal point.
  const digits = stringifyJson(value).replace(/^(-?\d+)e/, '$1.0e');
  return scalar(digits.includes('.') ? 'float' : 'int', digits, isUnderStringType);
}

function written(value: Json): string {
  const text = present([{ contents: nodeOf(value, false), directives: [] }], { schema: DUMP_SCHEMA, lineWidth: -1 });
  // The marker for the end of a document follows text that ends in blank lines.
  return text.endsWith('\n...\n') ? text.slice(0, -4) : text;
}

/** The top levels are written member by member: the tree of a whole document takes many times its size in memory. */
function* piecesOf(object: JsonObject, depth: number): Generator<string> {
  const indented = (text: string) => text.replace(/(^|\n)(?=[^\n])/g, `$1${'  '.repeat(depth)}`);
  for (const key of orderedKeys(object)) {
    const value = object[key];
    if (value === undefined) continue;
    const isSplit = depth < 2 && isObject(value) && membersOf(value).length > 0 && !isStringSchema(value);
    const [, heading] = (isSplit && /^(.*:) \{\}\n$/.exec(written({ [key]: {} }))) || [];
    yield indented(heading === undefined ? written({ [key]: value }) : `${heading}\n`);
    if (heading !== undefined) yield* piecesOf(value as JsonObject, depth + 1);
  }
}

/** YAML that readers of 1.1 and 1.2 take alike, with keys in their author's order and no aliases. */
export function stringifyYaml(document: JsonObject): string {
  return [...piecesOf(document, 0)].join('') || '{}\n';
}
