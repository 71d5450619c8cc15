// The only ways in which users' text enters generated code.
import { stringifyJson } from '../../json/text.js';

/** A value as a JavaScript expression. */
export function literal(value: unknown): string {
  return stringifyJson(value).replace(/[\u2028\u2029]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16)}`);
}

const PLAIN_NAME = /^[A-Za-z_$][\w$]*$/;

/** A key in a type. */
export function typeKey(name: string): string {
  return PLAIN_NAME.test(name) ? name : literal(name);
}

/** A key in an object literal, where `__proto__` would otherwise set the prototype. */
export function objectKey(name: string): string {
  return name === '__proto__' ? `[${literal(name)}]` : typeKey(name);
}

/** Text that is safe inside a comment: it cannot end it, nor act as a directive or a tag such as `@internal`. */
export function commentText(text: string): string {
  return text
    .replace(/\r\n|[\r\u2028\u2029]/g, '\n')
    .replace(/[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu, ' ')
    .replaceAll('*/', '*\\/')
    .replace(/(^|[\s*/])@/g, '$1\\@')
    .replace(/[@#](?=__|ts-|jsx|internal|deprecated|license|preserve)/g, '$&\u200b')
    .trim();
}

/** A JSDoc comment and its line end, or nothing. Users' text must have been through `commentText`. */
export function docComment(paragraphs: (string | false | undefined)[], indent = ''): string {
  const lines = paragraphs.filter(Boolean).join('\n\n').split('\n');
  if (lines.length === 1) return lines[0] ? `${indent}/** ${lines[0]} */\n` : '';
  return `${indent}/**\n${lines.map((line) => `${`${indent} * ${line}`.trimEnd()}\n`).join('')}${indent} */\n`;
}

export function indented(code: string): string {
  return code.replace(/^(?=.)/gm, '  ');
}

/** Tells bundlers that a call at the top of a module can be dropped when its result is unused. */
export const PURE = '/* @__PURE__ */';

/** A regular expression as a call, since a literal is held to the consumer's compile target. */
export function regExpCode({ source, flags }: RegExp): string {
  return `${PURE} new RegExp(${literal(source)}${flags && `, ${literal(flags)}`})`;
}
