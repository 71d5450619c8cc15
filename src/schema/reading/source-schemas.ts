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

/** The pointer that an entry of a discriminator's mapping names: it is a reference or a schema's name. */
export function mappedPointer(target: Json): string {
  return pointerOfReference(String(target)) ?? childPointer('/components/schemas', String(target));
}

export class SourceSchemas {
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

  /** The schema and all that it includes through `$ref` and `allOf`. In 3.0, what stands beside a `$ref` is ignored. */
  conjunction(schema: Json | undefined): JsonObject[] {
    if (!isObject(schema)) return [];
    if (schema.$ref === undefined && schema.allOf === undefined) return [schema];
    let parts = this.conjunctions.get(schema);
    if (parts) return parts;
    parts = [];
    const reached = new Set<Json>([schema]);
    for (const part of reached) {
      if (!isObject(part)) continue;
      if (typeof part.$ref === 'string') reached.add(this.resolve(part.$ref).value);
      if (this.is30 && typeof part.$ref === 'string') continue;
      parts.push(part);
      for (const included of itemsOf(part.allOf)) reached.add(included);
    }
    this.conjunctions.set(schema, parts);
    return parts;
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
    const reached = new Set(this.conjunction(schema));
    for (const part of reached) {
      const branches = [...itemsOf(part.anyOf), ...itemsOf(part.oneOf), part.then, part.else];
      for (const inner of branches.flatMap((branch) => this.conjunction(branch))) reached.add(inner);
    }
    return new Set([...reached].flatMap((part) => itemsOf(part.required)));
  }

  /** Whether `holder` belongs to an alternative or a mapped subtype of `base` that includes `base` again. */
  inheritsFrom(holder: JsonObject, base: JsonObject): boolean {
    let inheritors = this.inheritors.get(base);
    if (!inheritors) {
      const mapped = membersOf(member(base.discriminator, 'mapping')).map(([, target]) =>
        valueAt(this.document, mappedPointer(target)),
      );
      const subtypes = [...itemsOf(base.oneOf), ...itemsOf(base.anyOf), ...mapped].map((one) => this.conjunction(one));
      inheritors = new Set(subtypes.filter((parts) => parts.includes(base)).flat());
      this.inheritors.set(base, inheritors);
    }
    return inheritors.has(holder);
  }

  /** The values that a schema itself allows for a property, if it lists them. */
  private listedValues(schema: Json, name: string): Json[] | undefined {
    const parts = this.conjunction(schema).flatMap((part) => this.conjunction(member(part.properties, name)));
    const lists = parts.map((part) => (part.const === undefined ? part.enum : [part.const])).filter(Array.isArray);
    return lists.length === 0 ? undefined : lists.reduce((left, right) => left.filter((item) => right.includes(item)));
  }

  /**
   * The values of the discriminator that select each alternative. Undefined where that adds nothing, because the
   * alternatives tell themselves apart, or cannot be known, because one of them has no name.
   */
  tagsOf(alternatives: Json[], name: string, mapping: Json | undefined): Json[][] | undefined {
    const own = alternatives.map((alternative) => this.listedValues(alternative, name));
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
