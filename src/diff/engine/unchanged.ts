// Most of a document is the same in both versions. This finds that out on the plain JSON, before anything is built.

import { pointerOfReference, valueAt } from '../../json/pointer.js';
import type { Json, JsonObject, OpenApiDocument } from '../../json/value.js';
import { ignoresSiblings } from '../../schema/reading/declared-dialects.js';
import { mappedPointer } from '../../schema/reading/source-schemas.js';

type Follow = (reference: string) => boolean;

interface Tests {
  follow: Follow;
  /** Whether two references that are written alike stand in dialects that read them alike. */
  isReadAlike(older: JsonObject, newer: JsonObject): boolean;
}

function equal(left: Json | undefined, right: Json | undefined, tests: Tests): boolean {
  if (typeof left !== 'object' || typeof right !== 'object' || left === null || right === null) return left === right;
  if (Array.isArray(left) || Array.isArray(right)) {
    if (!Array.isArray(left) || !Array.isArray(right) || left.length !== right.length) return false;
    for (let index = 0; index < left.length; index++) if (!equal(left[index], right[index], tests)) return false;
    return true;
  }
  let surplus = 0;
  for (const key in left) {
    const value = left[key];
    if (!equal(value, right[key], tests) || key === '$dynamicRef' || key === '__proto__') return false;
    if (key === '$ref' && typeof value === 'string' && !(tests.follow(value) && tests.isReadAlike(left, right)))
      return false;
    if (key === 'mapping' && typeof left.propertyName === 'string' && !mappedTargets(value).every(tests.follow))
      return false;
    surplus++;
  }
  for (const _ in right) surplus--;
  return surplus === 0;
}

function mappedTargets(mapping: Json | undefined): string[] {
  const targets = Object.values((mapping ?? {}) as JsonObject);
  return targets.map((target) => `#${mappedPointer(target ?? '').replaceAll('%', '%25')}`);
}

export class Unchanged {
  private readonly verdicts = new Map<string, boolean>();
  private readonly isOneDialect: boolean;

  constructor(
    private readonly older: OpenApiDocument,
    private readonly newer: OpenApiDocument,
  ) {
    this.isOneDialect = older.openapi.startsWith('3.0') === newer.openapi.startsWith('3.0');
  }

  /** Whether a part of each version is equal, and so is all that it refers to. */
  has(older: Json | undefined, newer: Json | undefined): boolean {
    return this.isOneDialect && equal(older, newer, { follow: this.follow, isReadAlike: this.isReadAlike });
  }

  private readonly isReadAlike = (older: JsonObject, newer: JsonObject): boolean =>
    ignoresSiblings(this.older, older) === ignoresSiblings(this.newer, newer);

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
      const tests = { follow: note, isReadAlike: this.isReadAlike };
      if (!equal(valueAt(this.older, pointer), valueAt(this.newer, pointer), tests)) changed.add(reference);
    }
    for (const reference of changed) for (const user of users.get(reference) ?? []) changed.add(user);
    for (const reference of users.keys()) this.verdicts.set(reference, !changed.has(reference));
    return !changed.has(start);
  };
}
