// Questions about schemas as the document spells them, which have to be answered before their normal form exists.

import { valueAt } from '../../json/pointer.js';
import { type Located, resolveReference } from '../../json/references.js';
import { isObject, itemsOf, type Json, type JsonObject, member, type OpenApiDocument } from '../../json/value.js';
import { reachable, UNION_KEYWORDS } from '../composition.js';
import type { SchemaGraph } from '../listed-values.js';
import { ignoresSiblings } from './declared-dialects.js';
import { discriminatorOf, targetsOf } from './discriminator.js';
import { isBareNull, typesStated } from './idioms.js';
import { correctionsFor, keywordOf } from './respelling.js';

interface Reach {
  /** Further keywords whose schemas apply. */
  more?: string[];
  /** Whether the choice among a schema's alternatives has been made already. */
  isDecided?(schema: JsonObject): boolean;
}

export class SourceSchemas implements SchemaGraph<Json> {
  readonly is30: boolean;
  private readonly targets = new Map<string, Located<Json>>();
  private readonly conjunctions = new Map<JsonObject, JsonObject[]>();
  private readonly inheritors = new Map<JsonObject, Set<JsonObject>>();

  /** With `isLiteral`, schemas mean what they say by the letter. */
  constructor(
    readonly document: OpenApiDocument,
    readonly isLiteral = false,
  ) {
    this.is30 = document.openapi.startsWith('3.0');
  }

  resolve(reference: string): Located<Json> {
    let target = this.targets.get(reference);
    if (!target) {
      target = resolveReference(this.document, reference, 'a schema');
      this.targets.set(reference, target);
    }
    return target;
  }

  /** In 3.0 and in drafts before 2019-09, what stands beside a `$ref` is ignored. */
  ignoresSiblings(schema: Json | undefined): boolean {
    return isObject(schema) && ignoresSiblings(this.document, schema);
  }

  private own(schema: Json | undefined, keyword: string): Json | undefined {
    return this.ignoresSiblings(schema) ? undefined : member(schema, keyword);
  }

  private includedAt({ value, pointer }: Located<Json>): Located<Json>[] {
    const reference = member(value, '$ref');
    const parts = itemsOf(this.own(value, 'allOf')).map((part, index) => ({
      value: part,
      pointer: `${pointer}/allOf/${index}`,
    }));
    return typeof reference === 'string' ? [this.resolve(reference), ...parts] : parts;
  }

  included(schema: Json): Json[] {
    return this.includedAt({ value: schema, pointer: '' }).map(({ value }) => value);
  }

  unions(schema: Json): Json[][] {
    return UNION_KEYWORDS.map((keyword) => itemsOf(this.own(schema, keyword))).filter(({ length }) => length > 0);
  }

  values(schema: Json): Json[] | undefined {
    const [constant, listed] = [this.own(schema, 'const'), this.own(schema, 'enum')];
    if (constant !== undefined) return [constant];
    if (!isObject(schema) || !Array.isArray(listed) || schema['x-extensible-enum'] === true) return undefined;
    return itemsOf(correctionsFor(schema)?.enum ?? listed);
  }

  property(schema: Json, name: string): Json | undefined {
    return member(this.own(schema, 'properties'), name);
  }

  /** The schema and all that it includes through `$ref` and `allOf`, each with its place, nearest first. */
  locatedConjunction(start: Located<Json>): Located[] {
    const places = new Map([[start.value, start]]);
    const place = (part: Located<Json>) =>
      places.set(part.value, places.get(part.value) ?? part).get(part.value) ?? part;
    return reachable([start], (part) => this.includedAt(part).map(place)).filter((part): part is Located =>
      isObject(part.value),
    );
  }

  private withKeywords(schemas: Json[]): JsonObject[] {
    return schemas.filter((part): part is JsonObject => isObject(part) && !this.ignoresSiblings(part));
  }

  /** The schema and all that it includes through `$ref` and `allOf`. */
  conjunction(schema: Json | undefined): JsonObject[] {
    if (!isObject(schema)) return [];
    if (schema.$ref === undefined && schema.allOf === undefined) return [schema];
    const parts =
      this.conjunctions.get(schema) ?? this.withKeywords(reachable<Json>([schema], (part) => this.included(part)));
    this.conjunctions.set(schema, parts);
    return parts;
  }

  /** The schemas, all that they include, and every alternative of their unions. */
  possible(schemas: (Json | undefined)[], { more = [], isDecided }: Reach = {}): JsonObject[] {
    const inner = (part: JsonObject) => {
      const alternatives = this.unions(part).flat();
      return [...(alternatives.length > 0 && isDecided?.(part) ? [] : alternatives), ...more.map((key) => part[key])];
    };
    const whole = (some: (Json | undefined)[]) => some.flatMap((schema) => this.conjunction(schema));
    return reachable(whole(schemas), (part) => whole(inner(part)));
  }

  mayBeObject(schema: Json): boolean {
    const excludes = (types: string[]) => types.length > 0 && !types.includes('object');
    const isOnlyNull = ({ enum: listed }: JsonObject) => Array.isArray(listed) && listed.every((one) => one === null);
    return (
      !isBareNull(schema) && !this.conjunction(schema).some((part) => excludes(typesStated(part)) || isOnlyNull(part))
    );
  }

  /** Whether every value of a schema has the property, in requests and in responses. */
  isAlwaysSent(schema: JsonObject, name: string): boolean {
    const isRequired = this.conjunction(schema).some((part) => itemsOf(keywordOf(part, 'required')).includes(name));
    return isRequired && ![...this.flagged(schema, 'readOnly'), ...this.flagged(schema, 'writeOnly')].includes(name);
  }

  /** The properties that a schema, or one that it includes, marks with `flag`. */
  flagged(schema: JsonObject, flag: 'readOnly' | 'writeOnly'): string[] {
    const names: string[] = [];
    for (const { properties } of this.conjunction(schema)) {
      if (!isObject(properties)) continue;
      for (const name in properties) {
        if (this.conjunction(properties[name]).some((part) => keywordOf(part, flag) === true)) names.push(name);
      }
    }
    return names;
  }

  /** The names that any subschema which applies in place asks for. */
  requiredWithin(schema: Json | undefined): Set<Json> {
    return new Set(
      this.possible([schema], { more: ['then', 'else'] }).flatMap((part) => itemsOf(keywordOf(part, 'required'))),
    );
  }

  /** Whether `holder` belongs to an alternative or a mapped subtype of `base` that includes `base` again. */
  inheritsFrom(holder: JsonObject, base: JsonObject): boolean {
    let inheritors = this.inheritors.get(base);
    if (!inheritors) {
      const discriminator = discriminatorOf(base);
      const mapped = (discriminator ? targetsOf(discriminator) : []).map((pointer) => valueAt(this.document, pointer));
      const subtypes = [...this.unions(base).flat(), ...mapped].map((one) => this.conjunction(one));
      inheritors = new Set(subtypes.filter((parts) => parts.includes(base)).flat());
      this.inheritors.set(base, inheritors);
    }
    return inheritors.has(holder);
  }
}
