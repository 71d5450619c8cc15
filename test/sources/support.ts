import { loadSource } from '../../src/sources/load.js';
import { scratch } from '../harness/cli.js';

export const HEAD = "openapi: 3.1.0\ninfo:\n  title: Loads\n  version: '1.0.0'\n";
export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });

/** A document whose `components.schemas` holds these lines, the first of them on line 7. */
export const withSchemas = (lines) => `${HEAD}components:\n  schemas:\n${lines.replace(/^/gm, '    ')}\n`;

/** Loads the first of some files. */
export function load(files, options = {}) {
  return loadSource(Object.keys(files)[0], { cwd: scratch(files), ...options });
}

/** `code: message` of the InputError that a load ends in. */
export function faultOf(loading) {
  return loading.then(
    () => 'it loaded',
    (error) => (error.exitCode === 2 ? `${error.code}: ${error.message}` : error.stack),
  );
}
