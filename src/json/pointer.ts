// JSON Pointer (RFC 6901). A pointer has no leading "#" and no percent-encoding; a reference has both.
import { type Json, member } from './value.js';

export function childPointer(pointer: string, ...keys: (string | number)[]): string {
  let child = pointer;
  for (const key of keys) {
    const isPlain = typeof key === 'number' || !(key.includes('/') || key.includes('~'));
    child += `/${isPlain ? key : key.replaceAll('~', '~0').replaceAll('/', '~1')}`;
  }
  return child;
}

export function pointerKeys(pointer: string): string[] {
  const keys = pointer.split('/').slice(1);
  return pointer.includes('~') ? keys.map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~')) : keys;
}

export function valueAt(root: Json, pointer: string): Json | undefined {
  let value: Json | undefined = root;
  for (const key of pointerKeys(pointer)) {
    value = Array.isArray(value) ? (/^\d+$/.test(key) ? value[Number(key)] : undefined) : member(value, key);
  }
  return value;
}

/** The pointer that a local reference such as `#/components/schemas/Load` names. */
export function pointerOfReference(reference: string): string | undefined {
  if (reference !== '#' && !reference.startsWith('#/')) return undefined;
  if (!reference.includes('%')) return reference.slice(1);
  try {
    return decodeURIComponent(reference.slice(1));
  } catch {
    // Real documents leave a bare "%" unescaped.
    return reference.slice(1);
  }
}

export function referenceTo(pointer: string): string {
  return `#${encodeURI(pointer).replaceAll('#', '%23')}`;
}

/** The name that a pointer ends in. Empty for the whole document. */
export function lastKey(pointer: string): string {
  return pointerKeys(pointer).at(-1) ?? '';
}
