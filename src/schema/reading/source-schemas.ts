// Questions about schemas as the document spells them, which have to be answered before their normal form exists.

import { childPointer, pointerKeys, pointerOfReference, valueAt } from '../../json/pointer.js';
import { type Located, resolveReference } from '../../json/references.js';
import {
  isObject,
  itemsOf,
  type Json,
  type JsonObject,
  member,
  membersOf,
  type OpenApiDocument,
} from '../../json/value.js';
import { reachable, UNION_KEYWORDS } from '../composition.js';
import { listedValues, type SchemaGraph } from '../listed-values.js';
import { ignoresSiblings } from './declared-dialects.js';

/** The pointer that an entry of a discriminator's mapping names: it is a reference or a schema's name. */
export function mappedPointer(target: Json): string {
  return pointerOfReference(String(target)) ?? childPointer('/components/schemas', String(target));
}

export class SourceSchemas implements SchemaGraph<Json> {
  readonly is30: boolean;
  private readonly targets = new Map<string, Located<Json>>();
  private readonly conjunctions = new Map<JsonObject, JsonObject[]>();
  private readonly inheritors = new Map<JsonObject, Set<JsonObject>>();

  constructor(readonly document: OpenApiDocument) {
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
    return constant !== undefined ? [constant] : Array.isArray(listed) ? listed : undefined;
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

  /** The schemas, all that they include, and every alternative of their unions. `more` adds other keywords' schemas. */
  possible(schemas: (Json | undefined)[], ...more: string[]): JsonObject[] {
    const inner = (part: JsonObject) => [...this.unions(part).flat(), ...more.map((keyword) => part[keyword])];
    const whole = (some: (Json | undefined)[]) => some.flatMap((schema) => this.conjunction(schema));
    return reachable(whole(schemas), (part) => whole(inner(part)));
  }

  /** The properties that a schema, or one that it includes, marks with `flag`. */
  flagged(schema: JsonObject, flag: 'readOnly' | 'writeOnly'): string[] {
    const names: string[] = [];
    for (const { properties } of this.conjunction(schema)) {
      if (!isObject(properties)) continue;
      for (const name in properties) {
        if (this.conjunction(properties[name]).some((part) => part[flag] === true)) names.push(name);
      }
    }
    return names;
  }

  /** The names that any subschema which applies in place asks for. */
  requiredWithin(schema: Json | undefined): Set<Json> {
    return new Set(this.possible([schema], 'then', 'else').flatMap((part) => itemsOf(part.required)));
  }

  /** Whether `holder` belongs to an alternative or a mapped subtype of `base` that includes `base` again. */
  inheritsFrom(holder: JsonObject, base: JsonObject): boolean {
    let inheritors = this.inheritors.get(base);
    if (!inheritors) {
      const mapped = membersOf(member(base.discriminator, 'mapping')).map(([, target]) =>
        valueAt(this.document, mappedPointer(target)),
      );
      const subtypes = [...this.unions(base).flat(), ...mapped].map((one) => this.conjunction(one));
      inheritors = new Set(subtypes.filter((parts) => parts.includes(base)).flat());
      this.inheritors.set(base, inheritors);
    }
    return inheritors.has(holder);
  }

  /**
   * The values of the discriminator that select each alternative. Undefined where that adds nothing, because the
   * alternatives tell themselves apart, or cannot be known, because one of them has no name.
   */
  tagsOf(alternatives: Json[], name: string, mapping: Json | undefined): (readonly Json[])[] | undefined {
    const own = alternatives.map((alternative) => listedValues<Json>(this, alternative, name));
    const allOwn = own.flat();
    if (!allOwn.includes(undefined) && new Set(allOwn).size === allOwn.length) return undefined;
    const keysByTarget = new Map<string, string[]>();
    for (const [key, target] of membersOf(mapping)) {
      keysByTarget.set(mappedPointer(target), [...(keysByTarget.get(mappedPointer(target)) ?? []), key]);
    }
    const tags = alternatives.map((alternative, index) => {
      const reference = member(alternative, '$ref');
      const listed = own[index];
      if (typeof reference !== 'string') return listed?.length === 1 ? listed : undefined;
      const { pointer } = this.resolve(reference);
      const keys = keysByTarget.get(pointer) ?? pointerKeys(pointer).slice(-1);
      const agreed = listed?.filter((value) => keys.includes(String(value)));
      return agreed?.length === 0 ? listed : (agreed ?? keys);
    });
    return tags.every((values) => values !== undefined) ? tags : undefined;
  }
}
