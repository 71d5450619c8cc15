// A schema as far as one consumer relies on it, when it reads only some of the fields.

import { ITEMS, VALUES } from '../runtime/validation/field-paths.js';
import { applicableSchemas, intersectionOf, partsOf, possibleSchemas, unionOf, unionsOf } from './composition.js';
import { propertyNamesIn, schemasBelow } from './field-lookup.js';
import { type FieldTree, readsProperty, withWhole } from './field-paths.js';
import { ANYTHING, type Keywords, propertySchemas, Schema } from './normal-form.js';
import { tagOfUnion } from './tags.js';

const OF_SCALARS = `type enum format minimum maximum exclusiveMinimum exclusiveMaximum multipleOf minLength maxLength
  pattern contentSchema contentSyntax`.split(/\s+/);
const OF_LISTS = ['minItems', 'maxItems', 'uniqueItems', 'minContains', 'maxContains'];
const OF_MAPS = ['minProperties', 'maxProperties', 'propertyNames'];

function picked(keywords: Keywords, names: string[]): Keywords {
  return Object.fromEntries(Object.entries(keywords).filter(([name]) => names.includes(name)));
}

/** Whether some of the schemas say more of a read field than others do. */
function differOn(schemas: readonly Schema[], tree: FieldTree): boolean {
  const [first, ...others] = schemas.map((schema) =>
    [...tree.children.keys()].flatMap((step) =>
      schemasBelow([schema], step).flatMap(({ source, keywords }) => source ?? keywords.enum ?? []),
    ),
  );
  return others.some((said) => said.length !== first?.length || said.some((one) => !first.includes(one)));
}

/** The properties by which a schema's own keywords choose what holds for the read fields. */
function selectorsOf(schema: Schema, tree: FieldTree): string[] {
  const { keywords } = schema;
  const { subtypes, if: condition, then = ANYTHING, else: otherwise = ANYTHING } = keywords;
  // A base is a type of its own, so a reader of its fields alone need not know the subtype.
  const unions = unionsOf(keywords).filter(({ alternatives }) => !subtypes || differOn(alternatives, tree));
  const tags = unions.flatMap(({ alternatives }) => tagOfUnion(schema, alternatives) ?? []);
  if (!condition || !differOn([then, otherwise], tree)) return tags;
  const required = applicableSchemas([condition]).flatMap((part) => part.keywords.required ?? []);
  return [...tags, ...propertyNamesIn([condition]), ...required];
}

export class ReadParts {
  private readonly parts = new Map<FieldTree, Map<Schema, Schema>>();
  private readonly extended = new Map<FieldTree, Map<string, FieldTree>>();

  /** The read fields, and those that choose an alternative on the way to them. */
  withSelectors(schemas: readonly Schema[], tree: FieldTree): FieldTree {
    const selectors = applicableSchemas(schemas).flatMap((schema) => selectorsOf(schema, tree));
    const names = [...new Set(selectors)].filter((name) => !tree.children.get(name)?.isWhole).sort();
    if (names.length === 0) return tree;
    const trees = this.extended.get(tree) ?? new Map<string, FieldTree>();
    const key = JSON.stringify(names);
    const extended = trees.get(key) ?? withWhole(tree, names);
    this.extended.set(tree, trees.set(key, extended));
    return extended;
  }

  /** Refuses a value only for what it has at, above or below a path of the tree. */
  of(schema: Schema, tree: FieldTree): Schema {
    if (tree.isWhole) return schema;
    const parts = this.parts.get(tree) ?? new Map<Schema, Schema>();
    let part = parts.get(schema);
    if (!part) {
      part = new Schema(() => this.keywordsOf(schema, tree), schema.view, schema.pointer);
      part.widens = schema;
      this.parts.set(tree, parts.set(schema, part));
    }
    return part;
  }

  private below(schema: Schema, tree: FieldTree): Schema {
    return tree.isWhole ? schema : this.of(schema, this.withSelectors([schema], tree));
  }

  private members(schema: Schema, tree: FieldTree): Keywords {
    const { keywords } = schema;
    const everyValue = tree.children.get(VALUES);
    const named = [...tree.children.keys()].filter((step) => typeof step === 'string');
    const properties = new Map<string, Schema>();
    for (const name of new Set([...named, ...(everyValue ? (keywords.properties?.keys() ?? []) : [])])) {
      const inner = tree.children.get(name) ?? (everyValue as FieldTree);
      const parts = propertySchemas(schema, name).map((each) => this.below(each, inner));
      if (parts.length > 0) properties.set(name, new Schema(intersectionOf(parts)));
    }
    const required = keywords.required?.filter((name) => readsProperty(tree, name));
    const own = { ...(properties.size > 0 && { properties }), ...(required?.length && { required }) };
    if (!everyValue) return own;
    const { patternProperties, additionalProperties } = keywords;
    const byPattern = [...(patternProperties ?? [])].map(([key, each]) => [key, this.below(each, everyValue)] as const);
    return {
      ...own,
      ...picked(keywords, OF_MAPS),
      ...(patternProperties && { patternProperties: new Map(byPattern) }),
      ...(additionalProperties && { additionalProperties: this.below(additionalProperties, everyValue) }),
    };
  }

  private items({ keywords }: Schema, tree: FieldTree): Keywords {
    const everyItem = tree.children.get(ITEMS);
    if (!everyItem) return {};
    const { items, prefixItems, contains } = keywords;
    return {
      ...picked(keywords, OF_LISTS),
      ...(items && { items: this.below(items, everyItem) }),
      ...(prefixItems && { prefixItems: prefixItems.map((each) => this.below(each, everyItem)) }),
      ...(contains && { contains: this.below(contains, everyItem) }),
    };
  }

  /** An alternative that lacks a read field would take any value for it. The reader expects one that a sibling lists. */
  private listedBySome(alternatives: readonly Schema[], tree: FieldTree): Schema {
    const properties = new Map<string, Schema>();
    for (const [name, inner] of tree.children) {
      if (typeof name !== 'string') continue;
      const listed = possibleSchemas(alternatives).flatMap((part) => propertySchemas(part, name));
      if (listed.length > 0) properties.set(name, this.below(new Schema(unionOf(listed)), inner));
    }
    return new Schema({ properties });
  }

  private keywordsOf(schema: Schema, tree: FieldTree): Keywords {
    const { keywords } = schema;
    const same = (inner: Schema) => this.of(inner, tree);
    // Alternatives that differ only in what is not read overlap, so none is exclusive.
    const unions = unionsOf(keywords).flatMap(({ alternatives }) => [
      new Schema(unionOf(alternatives.map(same))),
      this.listedBySome(alternatives, tree),
    ]);
    const { not, if: condition, then = ANYTHING, else: otherwise = ANYTHING, dependentSchemas } = keywords;
    const negated = not ? applicableSchemas([not]) : [];
    const refused = negated.flatMap((part) => [...propertyNamesIn([part]), ...(part.keywords.required ?? [])]);
    const isNegationRead = refused.length === 0 || refused.some((name) => readsProperty(tree, name));
    return {
      ...picked(keywords, OF_SCALARS),
      ...this.members(schema, tree),
      ...this.items(schema, tree),
      ...intersectionOf([...partsOf(schema).map(same), ...unions]),
      ...(not && isNegationRead && { not }),
      ...(condition && { if: condition, then: same(then), else: same(otherwise) }),
      ...(dependentSchemas && {
        dependentSchemas: new Map([...dependentSchemas].map(([name, each]) => [name, same(each)])),
      }),
    };
  }
}
