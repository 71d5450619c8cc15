// When `narrow --check` fails. A project takes on `sends` and `errorFields` by running `narrow`, and with them the
// fields that are found through hooks, components and public methods. Until then, it may list more than it needs there.
import { namesOfSlice } from '../../consumer/config.js';
import { member } from '../../json/value.js';
import type { Slice } from '../../openapi/slices/slice.js';

const same = (left: unknown, right: unknown) => JSON.stringify(left) === JSON.stringify(right);

function fieldsIn({ fields }: Slice, name: string): string[] | undefined {
  return member(fields, name) as string[] | undefined;
}

function covers(listed: string[] | undefined, needed: string[] | undefined): boolean {
  const isBelow = (path: string, outer: string) =>
    path === outer || path.startsWith(`${outer}.`) || path.startsWith(`${outer}[`);
  return !listed || (needed?.every((path) => listed.some((outer) => isBelow(path, outer))) ?? false);
}

/** `lenient` names the operations for which `previous` may list more. `all` also lets it list more operations. */
export function isOutdated(previous: Slice, slice: Slice, lenient: string[] | 'all'): boolean {
  if (previous.sends || previous.errorFields) return !same(previous, slice);
  const [listed, needed] = [namesOfSlice(previous), namesOfSlice(slice)];
  const hasNames =
    lenient === 'all' ? listed.length === 0 || needed.every((name) => listed.includes(name)) : same(listed, needed);
  const fits = (name: string) =>
    (lenient === 'all' || lenient.includes(name) ? covers : same)(fieldsIn(previous, name), fieldsIn(slice, name));
  return !hasNames || !needed.every(fits);
}
