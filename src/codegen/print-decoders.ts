import { member } from '../document/json.js';
import type { Schema } from '../document/normal-form.js';
import { valueAt } from '../document/pointer.js';
import type { Component } from './definitions.js';
import type { Project } from './project.js';
import { literal, objectKey, PURE } from './text.js';

/** How many levels of a message `only` can choose among. Other schemas offer one. */
const MESSAGE_DEPTH = 3;

/** The fields that can be checked alone, by dotted path. */
function fieldChecks(project: Project, schema: Schema, depth: number, prefix = ''): [string, string][] {
  const parts = new Set([schema]);
  for (const part of parts) for (const inner of part.keywords.allOf ?? []) parts.add(inner);
  const all = [...parts].map(({ keywords }) => keywords);
  if (all.some(({ anyOf, oneOf }) => anyOf ?? oneOf)) return [];
  const names = new Set(all.flatMap(({ properties }) => [...(properties?.keys() ?? [])]));
  return [...names].flatMap((name): [string, string][] => {
    if (name.includes('.') || name in Object.prototype || all.some(({ withheld }) => withheld?.includes(name)))
      return [];
    const [first = schema, ...others] = all.flatMap(({ properties }) => properties?.get(name) ?? []);
    const field = others.length === 0 ? first : schema.derive({ allOf: [first, ...others] });
    const required = all.some((keywords) => keywords.required?.includes(name));
    const check = `[$checks.${project.validators.nameOf(field)}${required ? ', true' : ''}]`;
    return [[prefix + name, check], ...(depth > 1 ? fieldChecks(project, field, depth - 1, `${prefix}${name}.`) : [])];
  });
}

function printDecoder(project: Project, { name, pointer, schema }: Component, isMessage: boolean): string {
  const fields = fieldChecks(project, schema, isMessage ? MESSAGE_DEPTH : 1);
  const paths = fields.length > 0 ? `, ${fields.map(([path]) => literal(path)).join(' | ')}` : '';
  const table = fields.map(([path, check]) => `  ${objectKey(path)}: ${check},\n`).join('');
  const check = `$checks.${project.validators.nameOf(schema)}`;
  return `export const ${project.names.values.claim(`decode${name}`, 'Schema')}: $Decoder<$types.${name}${paths}> = ${PURE} $decoder($contract, ${literal(pointer)}, ${check}, {${table && `\n${table}`}});\n`;
}

/** decoders.ts. `messages` are the keys that a slice asks for by name. */
export function printDecoders(project: Project, messages: string[]): string {
  const imports = `import { contract as $contract } from './contract.js';
import { type Decoder as $Decoder, decoder as $decoder } from './runtime/decode.js';
import type * as $types from './types.js';
import * as $checks from './validators.js';
`;
  const decoders = project.definitions.components.map((component) => {
    const isMarked = member(valueAt(project.document, component.pointer), 'x-waybill-message') !== undefined;
    return printDecoder(project, component, isMarked || messages.includes(component.key));
  });
  return [imports, ...decoders].join('\n');
}
