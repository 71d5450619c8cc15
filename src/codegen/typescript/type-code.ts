// TypeScript's type syntax as text. It knows nothing of schemas, only where parentheses are needed.
import { type Json, membersOf } from '../../json/value.js';
import { indented, literal, typeKey } from './text.js';

export type TypeCode =
  { form: 'simple' | 'object' | 'intersection'; text: string } | { form: 'union'; text: string; members: TypeCode[] };

/** A type that needs no parentheses anywhere, such as a name or a literal. */
export function simple(text: string): TypeCode {
  return { form: 'simple', text };
}

export const UNKNOWN = simple('unknown');
export const NEVER = simple('never');
export const EMPTY_OBJECT = simple('Record<string, never>');

function operand({ form, text }: TypeCode): string {
  return form === 'union' || form === 'intersection' ? `(${text})` : text;
}

function distinct(types: TypeCode[]): TypeCode[] {
  return types.length < 2 ? types : [...new Map(types.map((type) => [type.text, type])).values()];
}

export function union(types: TypeCode[]): TypeCode {
  if (types.includes(UNKNOWN)) return UNKNOWN;
  const flat = types.flatMap((type) => (type.form === 'union' ? type.members : type));
  const members = distinct(flat.filter((type) => type !== NEVER));
  if (members.length < 2) return members[0] ?? NEVER;
  return { form: 'union', text: members.map(operand).join(' | '), members };
}

export function intersection(types: TypeCode[]): TypeCode {
  const members = distinct(types.filter((type) => type !== UNKNOWN));
  if (members.length < 2) return members[0] ?? UNKNOWN;
  return { form: 'intersection', text: members.map(operand).join(' & ') };
}

export function listOf(item: TypeCode): TypeCode {
  return simple(`${operand(item)}[]`);
}

/** The first `required` items must be there. Any number of `rest` may follow the last. */
export function tupleOf(items: TypeCode[], required = items.length, rest = NEVER): TypeCode {
  const head = items.map((item, index) => (index < required ? item.text : `${operand(item)}?`));
  return simple(`[${(rest === NEVER ? head : [...head, `...${listOf(rest).text}`]).join(', ')}]`);
}

export interface Property {
  name: string;
  type: TypeCode;
  isRequired: boolean;
  /** As `docComment` gives it. */
  comment?: string;
}

function braced(members: string[]): TypeCode {
  return { form: 'object', text: `{\n${indented(members.join('\n'))}\n}` };
}

export function objectOf(properties: Property[]): TypeCode {
  const code = ({ name, type, isRequired, comment = '' }: Property) =>
    `${comment}${typeKey(name)}${isRequired ? '' : '?'}: ${type.text};`;
  return properties.length === 0 ? EMPTY_OBJECT : braced(properties.map(code));
}

/** An object that may have any of `keys`, or by default any key at all. */
export function mapOf(value: TypeCode, keys?: string[]): TypeCode {
  return braced([`${keys ? `[key in ${oneOfValues(keys).text}]?` : '[key: string]'}: ${value.text};`]);
}

function exactly(value: Json): TypeCode {
  if (Array.isArray(value)) return value.length === 0 ? listOf(NEVER) : tupleOf(value.map(exactly));
  if (typeof value !== 'object' || value === null) return simple(literal(value));
  return objectOf(membersOf(value).map(([name, each]) => ({ name, type: exactly(each), isRequired: true })));
}

export function oneOfValues(values: readonly Json[]): TypeCode {
  return union(values.map(exactly));
}
