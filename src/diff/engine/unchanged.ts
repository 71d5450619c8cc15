// Most of a document is the same in both versions. This finds that out on the plain JSON, before anything is built.

import { sameJson } from '../../json/equality.js';
import { pointerOfReference, referenceTo, valueAt } from '../../json/pointer.js';
import type { Json, JsonObject, OpenApiDocument } from '../../json/value.js';
import { ignoresSiblings } from '../../schema/reading/declared-dialects.js';
import { type Inheritance, inheritanceIn } from '../../schema/reading/inheritance.js';
import { SourceSchemas } from '../../schema/reading/source-schemas.js';
import type { Both } from './schemas/pair.js';

type Follow = (reference: string) => boolean;

export class Unchanged {
  private readonly verdicts = new Map<string, boolean>();
  private readonly isOneDialect: boolean;
  private readonly inheritance: Both<Inheritance>;

  constructor(
    private readonly older: OpenApiDocument,
    private readonly newer: OpenApiDocument,
  ) {
    this.isOneDialect = older.openapi.startsWith('3.0') === newer.openapi.startsWith('3.0');
    this.inheritance = {
      older: inheritanceIn(new SourceSchemas(older)),
      newer: inheritanceIn(new SourceSchemas(newer)),
    };
  }

  /** Whether a part of each version is equal, and so is all that it refers to. */
  has(older: Json | undefined, newer: Json | undefined): boolean {
    return this.isOneDialect && this.equal(older, newer, this.follow);
  }

  private equal(left: Json | undefined, right: Json | undefined, follow: Follow): boolean {
    if (typeof left !== 'object' || typeof right !== 'object' || left === null || right === null) return left === right;
    if (Array.isArray(left) || Array.isArray(right)) {
      if (!Array.isArray(left) || !Array.isArray(right) || left.length !== right.length) return false;
      for (let index = 0; index < left.length; index++)
        if (!this.equal(left[index], right[index], follow)) return false;
      return true;
    }
    let surplus = 0;
    for (const key in left) {
      const value = left[key];
      if (!this.equal(value, right[key], follow) || key === '$dynamicRef' || key === '__proto__') return false;
      if (key === '$ref' && typeof value === 'string' && !(follow(value) && this.isReadAlike(left, right)))
        return false;
      if (key === 'discriminator' && !this.haveEqualRelatives(left, right, follow)) return false;
      surplus++;
    }
    for (const _ in right) surplus--;
    return surplus === 0;
  }

  /** Whether two references that are written alike stand in dialects that read them alike. */
  private isReadAlike(left: JsonObject, right: JsonObject): boolean {
    return ignoresSiblings(this.older, left) === ignoresSiblings(this.newer, right);
  }

  /** A base changes with its subtypes, although no `$ref` leads from it to them. */
  private haveEqualRelatives(left: JsonObject, right: JsonObject, follow: Follow): boolean {
    const relatives = this.inheritance.older.relativesOf(left);
    return sameJson(relatives, this.inheritance.newer.relativesOf(right)) && relatives.map(referenceTo).every(follow);
  }

  /** Settles every reference that can be reached from one, each once and without recursion. */
  private readonly follow = (start: string): boolean => {
    const known = this.verdicts.get(start);
    if (known !== undefined) return known;
    const users = new Map<string, string[]>([[start, []]]);
    const changed = new Set<string>();
    for (const reference of users.keys()) {
      const pointer = pointerOfReference(reference);
      const note = (inner: string): boolean => {
        const verdict = this.verdicts.get(inner);
        if (verdict === undefined && !users.get(inner)?.push(reference)) users.set(inner, [reference]);
        return verdict ?? true;
      };
      // What is not a pointer is text in an example.
      if (pointer === undefined) continue;
      if (!this.equal(valueAt(this.older, pointer), valueAt(this.newer, pointer), note)) changed.add(reference);
    }
    for (const reference of changed) for (const user of users.get(reference) ?? []) changed.add(user);
    for (const reference of users.keys()) this.verdicts.set(reference, !changed.has(reference));
    return !changed.has(start);
  };
}
