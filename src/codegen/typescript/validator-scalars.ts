// The statements that check a value `v` by the keywords which hold no subschema.
import { canonical } from '../../runtime/validation/keywords.js';
import { type FormatTest, NUMBER_FORMATS, STRING_FORMATS } from '../../schema/formats.js';
import { withoutBigints } from '../../schema/json-schema-writer.js';
import { type JsonType, type Keywords, regExpOf, type Schema } from '../../schema/normal-form.js';
import { literal, PURE, regExpCode } from './text.js';

export interface Emitter {
  /** Imports a function of the runtime, and gives its name. */
  use(helper: string): string;
  /** Declares a constant once, and gives its name. */
  constant(code: string): string;
  /** A statement that returns a fault under a condition. */
  refuse(condition: string, message: string): string;
  warn(message: string): void;
}

export const TYPE_TESTS: Record<JsonType, (emitter: Emitter) => string> = {
  string: () => 'typeof v === "string"',
  integer: () => 'Number.isInteger(v)',
  number: () => 'Number.isFinite(v)',
  boolean: () => 'typeof v === "boolean"',
  object: (emitter) => `${emitter.use('isRecord')}(v)`,
  array: () => 'Array.isArray(v)',
  null: () => 'v === null',
};

function withArticle(type: JsonType): string {
  return type === 'null' ? type : `${/^[aio]/.test(type) ? 'an' : 'a'} ${type}`;
}

function enumCheck(listed: NonNullable<Keywords['enum']>, emitter: Emitter): string {
  const values = listed.map(withoutBigints);
  const isSimple = values.every((value) => typeof value !== 'object' || value === null);
  const inSet = (members: unknown[], value: string) =>
    `!${emitter.constant(`${PURE} new Set(${literal(members)})`)}.has(${value})`;
  let differs: string;
  if (!isSimple) differs = inSet(values.map(canonical), `${emitter.use('canonical')}(v)`);
  else differs = values.length > 8 ? inSet(values, 'v') : values.map((value) => `v !== ${literal(value)}`).join(' && ');
  const shown =
    values.slice(0, 12).map(literal).join(', ') + (values.length > 12 ? ` and ${values.length - 12} more` : '');
  if (values.length === 1) return `if (${differs}) return ${emitter.use('notConstant')}(${literal(shown)});`;
  return emitter.refuse(differs, `must be one of ${shown}`);
}

export function valueChecks({ type, enum: listed }: Keywords, emitter: Emitter): string[] {
  if (type?.length === 0 || listed?.length === 0) return [emitter.refuse('true', 'is not allowed')];
  const lines = listed ? [enumCheck(listed, emitter)] : [];
  if (!type) return lines;
  const tests = type.map((each) => TYPE_TESTS[each](emitter)).join(' || ');
  return [emitter.refuse(`!(${tests})`, `must be ${type.map(withArticle).join(' or ')}`), ...lines];
}

function formatCode(test: FormatTest, emitter: Emitter): string {
  const code = (part?: boolean | RegExp) => (part instanceof RegExp ? emitter.constant(regExpCode(part)) : part);
  if (test instanceof RegExp) return `${code(test)}.test(v)`;
  const [helper, ...rest] = test;
  return `${emitter.use(helper)}(${['v', ...rest.map(code)].join(', ')})`;
}

export function stringChecks({ keywords, pointer }: Schema, emitter: Emitter): string[] {
  const { minLength: min, maxLength: max, pattern, format } = keywords;
  const lines: string[] = [];
  // A character takes one or two UTF-16 units, so `length` alone settles most strings.
  if (min) {
    const short = min === 1 ? 'v === ""' : `v.length < ${min * 2} && ${emitter.use('characters')}(v) < ${min}`;
    lines.push(emitter.refuse(short, min === 1 ? 'must not be empty' : `must have ${min} or more characters`));
  }
  if (max !== undefined) {
    const long = `v.length > ${max} && ${emitter.use('characters')}(v) > ${max}`;
    lines.push(emitter.refuse(long, `must have ${max} or fewer characters`));
  }
  const test = STRING_FORMATS.get(format ?? '');
  if (test) {
    const isMalformed = `!${formatCode(test, emitter)} && ${emitter.use('checksFormats')}`;
    lines.push(emitter.refuse(isMalformed, `must have the format ${format}`));
  }
  if (pattern === undefined) return lines;
  const expression = regExpOf(pattern);
  if (!expression) emitter.warn(`${pointer}: the pattern is not ECMAScript, so it is not checked.`);
  else lines.push(emitter.refuse(`!${emitter.constant(regExpCode(expression))}.test(v)`, `must match ${pattern}`));
  return lines;
}

const BOUNDS = [
  ['minimum', '<', 'at least'],
  ['exclusiveMinimum', '<=', 'more than'],
  ['maximum', '>', 'at most'],
  ['exclusiveMaximum', '>=', 'less than'],
] as const;

export function numberChecks(keywords: Keywords, emitter: Emitter): string[] {
  const { format = '', multipleOf } = keywords;
  const lines = BOUNDS.flatMap(([keyword, beyond, words]) => {
    const bound = keywords[keyword];
    return bound === undefined ? [] : emitter.refuse(`v ${beyond} ${Number(bound)}`, `must be ${words} ${bound}`);
  });
  if (multipleOf !== undefined) {
    lines.push(
      emitter.refuse(`!${emitter.use('isMultiple')}(v, ${Number(multipleOf)})`, `must be a multiple of ${multipleOf}`),
    );
  }
  const range = NUMBER_FORMATS.get(format);
  if (!range) return lines;
  const outside = `${range.multipleOf ? 'v % 1 !== 0 || ' : ''}v < ${Number(range.minimum)} || v > ${Number(range.maximum)}`;
  lines.push(emitter.refuse(outside, `must have the format ${format}`));
  // Its type is `number`, and JSON.parse has already rounded a larger one: an id that is nearly right is wrong.
  if (format.endsWith('int64'))
    lines.push(emitter.refuse('!Number.isSafeInteger(v)', 'is too large to be exact in JavaScript'));
  return lines;
}
