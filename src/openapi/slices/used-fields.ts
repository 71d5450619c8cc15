// Cuts a response or a webhook's payload down to the fields that are used. The cut schema is a copy in the operation,
// so a shared component stays whole for everyone else. It accepts every value that the original accepts.

import {
  type FieldStep,
  type FieldTree,
  fieldTree,
  formatFieldPath,
  ITEMS,
  parseFieldPath,
  VALUES,
} from '../../json/field-paths.js';
import { childPointer } from '../../json/pointer.js';
import { follow } from '../../json/references.js';
import {
  isObject,
  itemsOf,
  type Json,
  type JsonObject,
  member,
  membersOf,
  type OpenApiDocument,
  textOf,
} from '../../json/value.js';
import { regExpOf } from '../../schema/normal-form.js';
import { SourceSchemas } from '../../schema/reading/source-schemas.js';
import { InputError } from '../../support/errors.js';
import { didYouMean } from '../../support/text.js';
import type { Operation } from '../operations.js';

/** On a Media Type Object: the paths that its schema was cut down to. */
export const USED_FIELDS = 'x-waybill-fields';
/** On a schema that was cut down. */
export const NARROWED = 'x-waybill-narrowed';

/** These speak of a structure as a whole, or may speak of a dropped field. */
const DROPPED = `properties required additionalProperties patternProperties propertyNames unevaluatedProperties
  minProperties maxProperties dependentRequired dependentSchemas dependencies items prefixItems additionalItems
  unevaluatedItems contains minContains maxContains uniqueItems allOf anyOf oneOf not if then else discriminator default
  example examples $ref $id $anchor $dynamicAnchor $defs definitions x-waybill-id x-waybill-message`.split(/\s+/);

const WHOLE: FieldTree = { isWhole: true, children: new Map() };

function withWhole(tree: FieldTree, names: string[]): FieldTree {
  return { ...tree, children: new Map([...tree.children, ...names.map((name) => [name, WHOLE] as const)]) };
}

class Narrower {
  private readonly sources: SourceSchemas;

  constructor(document: OpenApiDocument) {
    this.sources = new SourceSchemas(document);
  }

  /** The schemas that may apply to the same value as these. */
  private partsOf(schemas: (Json | undefined)[]): JsonObject[] {
    const parts = new Set(schemas.flatMap((schema) => this.sources.conjunction(schema)));
    for (const part of parts) {
      for (const branch of [...itemsOf(part.anyOf), ...itemsOf(part.oneOf)]) {
        for (const inner of this.sources.conjunction(branch)) parts.add(inner);
      }
    }
    return [...parts];
  }

  /** What one schema's own keywords say of the value at a step. */
  private below(schema: JsonObject, step: FieldStep): Json[] {
    const isSchema = (value: Json | undefined): value is Json => isObject(value) || value === true;
    if (step === ITEMS) return [schema.items, schema.prefixItems].flat().filter(isSchema);
    const listed = membersOf(schema.properties).filter(([name]) => step === VALUES || name === step);
    const matching = membersOf(schema.patternProperties).filter(
      ([pattern]) => step === VALUES || regExpOf(pattern)?.test(step),
    );
    const named = [...listed, ...matching].map(([, value]) => value);
    return named.length > 0 && step !== VALUES ? named : [...named, schema.additionalProperties].filter(isSchema);
  }

  /** Throws unless some alternative has the field, or leaves its structure open. */
  assertKnown(roots: Json[], steps: FieldStep[], label: string): void {
    let schemas = roots;
    for (const [index, step] of steps.entries()) {
      const parts = this.partsOf(schemas);
      const names = parts.flatMap((part) => membersOf(part.properties).map(([name]) => name));
      const types = parts.flatMap((part) => [part.type ?? []].flat());
      schemas = parts.flatMap((part) => this.below(part, step));
      if (schemas.length > 0) continue;
      if (
        roots.length > 0 &&
        names.length === 0 &&
        (types.length === 0 || types.includes(step === ITEMS ? 'array' : 'object'))
      )
        return;
      const here = formatFieldPath(steps.slice(0, index)) || 'its top level';
      const offer = types.includes('array')
        ? `${here} is a list: put [] after it.`
        : `${here} has: ${[...new Set(names)].join(', ') || 'no fields'}.`;
      throw new InputError('unknown-field', `${label} has no field "${formatFieldPath(steps)}"`, {
        remedy: (typeof step === 'string' && didYouMean(step, names).trim()) || offer,
      });
    }
  }

  private listedValues(schema: Json, name: string): Json[] | undefined {
    const parts = this.sources
      .conjunction(schema)
      .flatMap((part) => this.sources.conjunction(member(part.properties, name)));
    return parts.map((part) => (part.const === undefined ? part.enum : [part.const])).find(Array.isArray);
  }

  private propertyNames(schemas: Json[]): string[] {
    return [...new Set(this.partsOf(schemas).flatMap((part) => membersOf(part.properties).map(([name]) => name)))];
  }

  /** The properties that hold one fixed value. A receiver may tell webhooks apart by them. */
  constantsOf(schema: Json): string[] {
    return this.propertyNames([schema]).filter((name) => this.listedValues(schema, name)?.length === 1);
  }

  /** Alternatives may overlap once they are cut, so the result is an anyOf. What tells them apart stays. */
  private alternatives(holder: JsonObject, branches: Json[], tree: FieldTree, above: Json[]): Json[] {
    const discriminator = textOf(member(holder.discriminator, 'propertyName'));
    const objects = branches.filter((branch) => this.propertyNames([branch]).length > 0);
    const isTag = (name: string) => {
      const values = objects.flatMap((branch) => this.listedValues(branch, name) ?? [undefined]);
      return objects.length > 1 && !values.includes(undefined) && new Set(values).size === values.length;
    };
    const tag = discriminator ?? this.propertyNames(objects).find(isTag);
    const wanted = tag === undefined ? tree : withWhole(tree, [tag]);
    const cut = branches.map((branch) => this.narrow(branch, wanted, above));
    if (tag !== undefined) {
      // A copy has no name to be selected by, so it states its own tags.
      const isMapped = discriminator !== undefined && member(holder.discriminator, 'defaultMapping') === undefined;
      const tags = isMapped ? this.sources.tagsOf(branches, tag, member(holder.discriminator, 'mapping')) : undefined;
      return cut.map((branch, index) =>
        tags ? { allOf: [branch], properties: { [tag]: { enum: tags[index] } }, required: [tag] } : branch,
      );
    }
    // With no tag, an alternative that lacks a used field would accept any value for it, and hide a change to it.
    return cut.map((branch, index) => {
      if (!objects.includes(branches[index] ?? null)) return branch;
      const own = this.propertyNames([branches[index] ?? null]);
      const lacking = [...tree.children.keys()].flatMap((name) => {
        if (typeof name !== 'string' || own.includes(name)) return [];
        const elsewhere = this.partsOf(cut).flatMap((part): Json[] => [member(part.properties, name) ?? []].flat());
        return elsewhere.length > 0 ? [[name, { anyOf: elsewhere }] as const] : [];
      });
      return lacking.length === 0 ? branch : { allOf: [branch], properties: Object.fromEntries(lacking) };
    });
  }

  private members(schema: JsonObject, tree: FieldTree): JsonObject {
    const everyValue = tree.children.get(VALUES);
    const named = [...tree.children.keys()].filter((step) => typeof step === 'string');
    const names = new Set([...membersOf(schema.properties).map(([name]) => name), ...named]);
    const properties = [...names].flatMap((name) => {
      const inner = tree.children.get(name) ?? everyValue;
      const cut = inner ? this.below(schema, name).map((each) => this.narrow(each, inner)) : [];
      return cut.length === 0 ? [] : [[name, cut.length === 1 ? cut[0] : { allOf: cut }] as const];
    });
    const required = itemsOf(schema.required).filter((name) => everyValue || tree.children.has(String(name)));
    const result: JsonObject = {};
    if (properties.length > 0) result.properties = Object.fromEntries(properties);
    if (required.length > 0) result.required = required;
    if (everyValue && schema.patternProperties) {
      const cut = membersOf(schema.patternProperties).map(([pattern, each]) => [
        pattern,
        this.narrow(each, everyValue),
      ]);
      result.patternProperties = Object.fromEntries(cut);
    }
    if (everyValue && schema.additionalProperties !== undefined) {
      result.additionalProperties = this.narrow(schema.additionalProperties, everyValue);
    }
    const everyItem = tree.children.get(ITEMS);
    for (const key of ['items', 'prefixItems', 'additionalItems']) {
      const value = schema[key];
      if (!everyItem || value === undefined) continue;
      result[key] = Array.isArray(value)
        ? value.map((each) => this.narrow(each, everyItem))
        : this.narrow(value, everyItem);
    }
    if (schema.type === 'array') result.items ??= {};
    return result;
  }

  /** `above` are the schemas that already apply to this same value. */
  narrow(schema: Json, tree: FieldTree, above: Json[] = []): Json {
    if (tree.isWhole || !isObject(schema)) return schema;
    // A subtype that includes the union it belongs to takes only the union's own properties.
    const isBase = above.includes(schema);
    if (above.filter((each) => each === schema).length > 1) return {};
    const path = [...above, schema];
    const target =
      typeof schema.$ref === 'string' ? this.narrow(this.sources.resolve(schema.$ref).value, tree, path) : undefined;
    if (target !== undefined && (this.sources.is30 || Object.keys(schema).length === 1)) return target;

    const result: JsonObject = { ...schema };
    for (const key of DROPPED) delete result[key];
    if ([schema.const, ...itemsOf(schema.enum)].some((value) => typeof value === 'object' && value !== null)) {
      for (const key of ['const', 'enum']) delete result[key];
    }
    const unions = (isBase ? [] : [schema.oneOf, schema.anyOf]).filter((union) => itemsOf(union).length > 0);
    const [anyOf, second] = unions.map((union) => this.alternatives(schema, itemsOf(union), tree, path));
    const allOf = [
      target ?? [],
      itemsOf(schema.allOf).map((part) => this.narrow(part, tree, path)),
      second ? { anyOf: second } : [],
    ].flat();
    return {
      ...result,
      ...this.members(schema, tree),
      ...(anyOf && { anyOf }),
      ...(allOf.length > 0 && { allOf }),
      [NARROWED]: true,
    };
  }
}

/** The operation with its success responses, or the webhook with its payload, cut down to `paths`. */
export function withFields(
  document: OpenApiDocument,
  operation: Operation,
  paths: string[],
  skipMissing = false,
): Operation {
  const narrower = new Narrower(document);
  const steps = paths.map(parseFieldPath);
  const tree = fieldTree(steps);
  const roots: Json[] = [];

  function narrowed(start: Json | undefined, ...keys: string[]): Json | undefined {
    const holder = follow(document, start, childPointer(operation.pointer, ...keys));
    if (!holder?.value.content) return start;
    const content = membersOf(holder.value.content).map(([mediaType, given]) => {
      const value = follow(document, given, childPointer(holder.pointer, 'content', mediaType))?.value;
      if (value?.schema === undefined) return [mediaType, given];
      const { example: _example, examples: _examples, ...rest } = value;
      roots.push(value.schema);
      const wanted = operation.kind === 'webhook' ? withWhole(tree, narrower.constantsOf(value.schema)) : tree;
      return [mediaType, { ...rest, schema: narrower.narrow(value.schema, wanted), [USED_FIELDS]: paths }];
    });
    return { ...holder.value, content: Object.fromEntries(content) };
  }

  if (tree.isWhole) return operation;
  const value = { ...operation.value };
  if (operation.kind === 'webhook') value.requestBody = narrowed(value.requestBody, 'requestBody');
  else {
    const responses = membersOf(value.responses);
    const listsSuccess = responses.some(([status]) => status.startsWith('2'));
    const isSuccess = (status: string) => (listsSuccess ? status.startsWith('2') : status === 'default');
    value.responses = Object.fromEntries(
      responses.map(([status, response]) => [
        status,
        isSuccess(status) ? narrowed(response, 'responses', status) : response,
      ]),
    );
  }
  if (!skipMissing) for (const path of steps) narrower.assertKnown(roots, path, operation.label);
  return operation.withValue(value);
}
