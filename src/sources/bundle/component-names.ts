import { unescape as decodeLeniently } from 'node:querystring';
import { pointerKeys } from '../../document/pointer.js';
import type { Spot } from './resolver.js';

/** The nearest name that OpenAPI allows for a component. */
export function componentName(wanted: string): string {
  const unaccented = wanted.normalize('NFKD').replace(/\p{M}/gu, '');
  return unaccented.replace(/[^\w.-]+/g, '_') || 'Component';
}

/** The name of a file without its folder and extensions. */
export function stemOf(url: URL): string {
  return decodeLeniently(url.pathname.split('/').at(-1) ?? '').replace(/(\.schema)?\.[a-z]+$/i, '');
}

/** Names what comes from another file after its key, or else after the file. */
export function unusedComponentName({ file, pointer }: Spot, isTaken: (name: string) => boolean): string {
  const wanted = componentName(pointerKeys(pointer).at(-1) ?? stemOf(file.url));
  let name = wanted;
  for (let number = 2; isTaken(name); number++) name = `${wanted}-${number}`;
  return name;
}
