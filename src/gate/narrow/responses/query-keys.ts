// Whether two keys of TanStack Query can name the same entry of its cache.
import ts from 'typescript';
import { isWritten, type Origin, type Origins, type Scalar } from '../code/origins.js';

const MAX_DEPTH = 6;
const MAX_KEYS = 64;

/** The possible values of each item that is known to be there. After an open key's items, others may follow. */
export interface QueryKey {
  items: (Scalar[] | 'object' | 'any')[];
  isOpen: boolean;
}

const ANY_KEY: QueryKey = { items: [], isOpen: true };

function itemOf(origins: Origins, values: Origin[]): QueryKey['items'][number] {
  if (values.every((each) => isWritten(each) && ts.isObjectLiteralExpression(each.node))) return 'object';
  return (values.includes('absent') ? undefined : origins.scalarsOf(values)) ?? 'any';
}

export function keysOf(origins: Origins, written: Origin[], depth = 0): QueryKey[] {
  return written.flatMap((origin) => {
    if (!isWritten(origin) || !ts.isArrayLiteralExpression(origin.node) || depth > MAX_DEPTH) return [ANY_KEY];
    const isChanged = origin.changes.some(({ at }) => ts.isCallExpression(at) || ts.isBinaryExpression(at));
    let keys: QueryKey[] = [{ items: [], isOpen: isChanged }];
    for (const element of origin.node.elements) {
      const values = origins.of(ts.isSpreadElement(element) ? element.expression : element, origin.callers);
      const ends = ts.isSpreadElement(element)
        ? keysOf(origins, values, depth + 1)
        : [{ items: [itemOf(origins, values)], isOpen: false }];
      keys = keys.flatMap((key) =>
        key.isOpen ? key : ends.map(({ items, isOpen }) => ({ items: [...key.items, ...items], isOpen })),
      );
      if (keys.length > MAX_KEYS) return [ANY_KEY];
    }
    return keys;
  });
}

export function mayBeSame(left: QueryKey, right: QueryKey): boolean {
  const [short, long] = left.items.length <= right.items.length ? [left, right] : [right, left];
  if (short.items.length < long.items.length && !short.isOpen) return false;
  return short.items.every((item, index) => {
    const other = long.items[index] ?? 'any';
    if (item === 'any' || other === 'any') return true;
    return item === 'object' || other === 'object' ? item === other : item.some((each) => other.includes(each));
  });
}
