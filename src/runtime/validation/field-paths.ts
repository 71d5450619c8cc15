// The one notation for a field: `items[].origin.city`. `[]` is each item of a list, and `*` each value of a map.
// A backslash makes a dot, a bracket, a star or a backslash part of a name.

export const ITEMS: unique symbol = /* @__PURE__ */ Symbol('[]');
export const VALUES: unique symbol = /* @__PURE__ */ Symbol('*');

export type FieldStep = string | typeof ITEMS | typeof VALUES;

/** The pieces between a path's dots. */
export function fieldSegments(path: string): string[] {
  return Array.from(`.${path}`.matchAll(/\.((?:\\[\s\S]|[^.])*)/g), ([, segment = '']) => segment);
}

export function fieldSteps(path: string): FieldStep[] {
  return fieldSegments(path).flatMap((segment): FieldStep[] => {
    const [, name = '', lists = ''] = /^((?:\\[\s\S]|[\s\S])*?)((?:\[\*?\])*)$/.exec(segment) ?? [];
    const items = Array.from(lists.matchAll(/\]/g), (): FieldStep => ITEMS);
    if (name === '' && items.length > 0) return items;
    return [name === '*' ? VALUES : name.replace(/\\([\\.[\]*])/g, '$1'), ...items];
  });
}
