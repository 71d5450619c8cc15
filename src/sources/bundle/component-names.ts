import { unescape as decodeLeniently } from 'node:querystring';
import { pointerKeys } from '../../json/pointer.js';
import { componentName, unusedName } from '../../openapi/components.js';
import type { FilePointer } from './resolver.js';

/** Names what comes from another file after its key, or else after the file. */
export function unusedComponentName({ file, pointer }: FilePointer, isTaken: (name: string) => boolean): string {
  const stem = decodeLeniently(file.url.pathname.split('/').at(-1) ?? '').replace(/(\.schema)?\.[a-z]+$/i, '');
  return unusedName(componentName(pointerKeys(pointer).at(-1) ?? stem), isTaken);
}
