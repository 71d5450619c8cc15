// Cuts a schema, as the document spells it, down to the fields that are used. Generated code is made from the copy: its
// types show those fields alone, and its validators check them alone. The gate's verdict does not depend on it.

import {
  isObject,
  itemsOf,
  type Json,
  type JsonObject,
  member,
  membersOf,
  type OpenApiDocument,
} from '../json/value.js';
import { type FieldStep, ITEMS, VALUES } from '../runtime/validation/field-paths.js';
import { type FieldTree, readsProperty, withWhole } from './field-paths.js';
import { distinguishingProperty } from './listed-values.js';
import { regExpOf } from './normal-form.js';
import { discriminatorOf } from './reading/discriminator.js';
import { isClosed, namesListed, saysNullable } from './reading/idioms.js';
import { inheritanceIn } from './reading/inheritance.js';
import { SourceSchemas } from './reading/source-schemas.js';
import type { Selector } from './reading/subtype-tags.js';

/** On a schema that was cut down. */
export const NARROWED = 'x-waybill-narrowed';

const CONSEQUENCES = ['then', 'else'];

/** These speak of a structure as a whole, or may speak of a dropped field. */
const DROPPED = `properties required additionalProperties patternProperties propertyNames unevaluatedProperties
  minProperties maxProperties dependentRequired dependentSchemas dependencies items prefixItems additionalItems
  unevaluatedItems contains minContains maxContains uniqueItems allOf anyOf oneOf not if then else discriminator default
  example examples $ref $id $anchor $dynamicAnchor $defs definitions x-waybill-id x-waybill-message`.split(/\s+/);

/** Stands above a schema that a subtype includes. */
const INHERITED: JsonObject = { discriminator: {} };

/** A copy has no name to be selected by, so it states its own tags. */
function withTag(copy: Json, name: string, selector: Selector | undefined): Json {
  if (!selector) return copy;
  const { tags, isOptional, isFallback } = selector;
  const listed = tags.length > 0 ? { enum: [...tags] } : { not: {} };
  const properties = { [name]: isFallback ? { not: listed } : listed };
  return { allOf: [copy], properties, ...(!isOptional && !isFallback && { required: [name] }) };
}

export class Narrower {
  private readonly sources: SourceSchemas;

  constructor(document: OpenApiDocument) {
    this.sources = new SourceSchemas(document);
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

  private withSubtypes(schemas: Json[]): JsonObject[] {
    const { sources } = this;
    const subtypes = sources.possible(schemas).flatMap((part) => inheritanceIn(sources).familyOf(part)?.subtypes ?? []);
    return sources.possible([...schemas, ...subtypes.map(({ value }) => value)], { more: CONSEQUENCES });
  }

  /** The subtypes of a base, if one of them says more than the base does of a field that is used. */
  private subtypes(base: JsonObject, tree: FieldTree, above: Json[]): Json[] | undefined {
    const inheritance = inheritanceIn(this.sources);
    const family = inheritance.familyOf(base);
    if (!family || above.some((holder) => isObject(holder) && inheritance.isKindOfBase(holder))) return undefined;
    const inherited = this.sources.conjunction(base);
    const isUsed = (name: string) => tree.children.has(name) || tree.children.has(VALUES);
    const own = this.withSubtypes([base]).filter((part) => !inherited.includes(part));
    if (!own.flatMap(namesListed).some(isUsed)) return undefined;
    const wanted = withWhole(tree, [family.name]);
    return family.subtypes.map((subtype) =>
      withTag(this.narrow(subtype.value, wanted, [...above, INHERITED]), family.name, subtype),
    );
  }

  private propertyNames(schemas: Json[]): string[] {
    return [
      ...new Set(this.sources.possible(schemas).flatMap((part) => membersOf(part.properties).map(([name]) => name))),
    ];
  }

  private tagOf(holder: JsonObject, branches: Json[]): string | undefined {
    return (
      inheritanceIn(this.sources).tagsOfUnion(holder, branches)?.name ??
      discriminatorOf(holder)?.name ??
      distinguishingProperty<Json>(this.sources, branches, (one) => this.propertyNames([one]))
    );
  }

  /** Alternatives may overlap once they are cut, so the result is an anyOf. What tells them apart stays. */
  private alternatives(holder: JsonObject, branches: Json[], tree: FieldTree, above: Json[]): Json[] {
    const selection = inheritanceIn(this.sources).tagsOfUnion(holder, branches);
    const objects = branches.filter((branch) => this.propertyNames([branch]).length > 0);
    const tag = this.tagOf(holder, branches);
    const wanted = tag === undefined ? tree : withWhole(tree, [tag]);
    const cut = branches.map((branch) => this.narrow(branch, wanted, above));
    if (tag !== undefined) return cut.map((branch, index) => withTag(branch, tag, selection?.selectors[index]));
    // With no tag, an alternative that lacks a used field would accept any value for it, and hide a change to it.
    return cut.map((branch, index) => {
      if (!objects.includes(branches[index] ?? null)) return branch;
      const own = this.propertyNames([branches[index] ?? null]);
      const lacking = [...tree.children.keys()].flatMap((name) => {
        if (typeof name !== 'string' || own.includes(name)) return [];
        const elsewhere = this.sources
          .possible(cut)
          .flatMap((part): Json[] => [member(part.properties, name) ?? []].flat());
        return elsewhere.length > 0 ? [[name, { anyOf: elsewhere }] as const] : [];
      });
      return lacking.length === 0 ? branch : { allOf: [branch], properties: Object.fromEntries(lacking) };
    });
  }

  /** What shows that an object may be this alternative: it has the required properties, and no used one that is ruled out. */
  private outline(branch: Json, tree: FieldTree, above: Json[] = []): JsonObject {
    const { sources } = this;
    const parts = sources.conjunction(branch).filter((part) => !above.includes(part));
    const listed = this.withSubtypes([branch]).flatMap(namesListed);
    const names = [...tree.children.keys()].filter((step) => typeof step === 'string');
    const ruledOut = parts.some(isClosed)
      ? names.filter((name) => !parts.some((part) => this.below(part, name)[0]) && !listed.includes(name))
      : [];
    const required = [...new Set(parts.flatMap((part) => itemsOf(part.required)).map(String))].filter(
      (name) => isObject(branch) && sources.isAlwaysSent(branch, name),
    );
    const inner = parts
      .flatMap((part) => sources.unions(part))
      .map((union) => ({
        anyOf: union
          .filter((one) => sources.mayBeObject(one))
          .map((one) => this.outline(one, tree, [...above, ...parts])),
      }));
    return {
      ...(required.length > 0 && { required }),
      ...(ruledOut.length > 0 && { not: { anyOf: ruledOut.map((name) => ({ required: [name] })) } }),
      ...(inner.length > 0 && { allOf: inner }),
    };
  }

  /**
   * Once they are cut, alternatives with no tag look alike, and one would take what another refuses. So an object must
   * pass as an alternative whose outline it has. One that has no outline has only lost a property that is not used.
   */
  private choiceByOutline(
    holder: JsonObject,
    branches: Json[],
    cut: Json[],
    tree: FieldTree,
    above: Json[],
  ): JsonObject[] {
    const objects = [...branches.entries()].filter(([, branch]) => this.sources.mayBeObject(branch));
    if (objects.length < 2 || tree.children.size === 0 || this.tagOf(holder, branches) !== undefined) return [];
    const outlines = objects.map(([, branch]) => this.outline(branch, tree, above));
    if (outlines.every((outline) => Object.keys(outline).length === 0)) return [];
    const passing = objects.map(([index], at) => ({ allOf: [outlines[at] ?? {}, cut[index] ?? {}] }));
    return [{ if: { type: 'object', anyOf: outlines }, then: { anyOf: passing } }];
  }

  /** Among several lists, an item must pass as the item of one of them. */
  private itemsOfAny(branches: Json[], tree: FieldTree): JsonObject[] {
    const everyItem = tree.children.get(ITEMS);
    const items = this.sources.possible(branches).flatMap((part) => this.below(part, ITEMS));
    return everyItem && !everyItem.isWhole && items.length > 1
      ? [{ items: this.narrow({ anyOf: items }, everyItem) }]
      : [];
  }

  /** What holds for the used fields under a condition. The condition itself stays whole, since it only chooses. */
  private conditions(schema: JsonObject, tree: FieldTree, above: Json[]): JsonObject[] {
    const isUsed = (part: JsonObject) =>
      [...tree.children.keys()].some((step) => this.below(part, step).length > 0) ||
      itemsOf(part.required).some((name) => readsProperty(tree, String(name)));
    const speaksOfUsed = (inner: Json | undefined) =>
      this.sources.possible([inner], { more: CONSEQUENCES }).some(isUsed);
    const cutOf = (key: string, inner: Json | undefined) =>
      inner !== undefined && speaksOfUsed(inner) ? { [key]: this.narrow(inner, tree, above) } : {};
    const dependents = [...membersOf(schema.dependentSchemas), ...membersOf(schema.dependencies)];
    return [
      ...(schema.if === undefined
        ? []
        : [{ if: schema.if, ...cutOf('then', schema.then), ...cutOf('else', schema.else) }]),
      ...dependents.map(([name, inner]) => ({ if: { required: [name] }, ...cutOf('then', inner) })),
    ].filter((condition) => Object.keys(condition).length > 1);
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
    if (target !== undefined && (this.sources.ignoresSiblings(schema) || Object.keys(schema).length === 1)) {
      return saysNullable(schema) ? { allOf: [target], nullable: true } : target;
    }
    const subtypes = this.subtypes(schema, tree, above);
    if (subtypes) return { anyOf: subtypes, [NARROWED]: true };

    const result: JsonObject = { ...schema };
    for (const key of DROPPED) delete result[key];
    if ([schema.const, ...itemsOf(schema.enum)].some((value) => typeof value === 'object' && value !== null)) {
      for (const key of ['const', 'enum']) delete result[key];
    }
    const unions = (isBase ? [] : [schema.oneOf, schema.anyOf]).filter((union) => itemsOf(union).length > 0);
    const cuts = unions.map((union) => this.alternatives(schema, itemsOf(union), tree, path));
    const [anyOf, second] = cuts;
    const allOf = [
      target ?? [],
      itemsOf(schema.allOf).map((part) => this.narrow(part, tree, path)),
      second ? { anyOf: second } : [],
    ].flat();
    const checks = [
      ...unions.flatMap((union, at) => this.choiceByOutline(schema, itemsOf(union), cuts[at] ?? [], tree, path)),
      ...unions.flatMap((union) => this.itemsOfAny(itemsOf(union), tree)),
      ...this.conditions(schema, tree, path),
    ];
    return {
      ...result,
      ...this.members(schema, tree),
      // Under `then`, they are validated and leave the generated types as they are.
      ...(checks.length > 0 && { if: {}, then: { allOf: checks } }),
      ...(anyOf && { anyOf }),
      ...(allOf.length > 0 && { allOf }),
      [NARROWED]: true,
    };
  }
}
