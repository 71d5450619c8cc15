import { member } from '../document/json.js';
import type { SourceDocument } from '../document/source.js';
import { InputError } from '../support/errors.js';
import { loadOpenApi } from './openapi.js';
import type { SourceOptions } from './options.js';
import { diskOrigin } from './origins/disk.js';
import type { Origin } from './origins/origin.js';
import { parseFile } from './text/parse.js';

export type { SourceOptions } from './options.js';

async function originOf(source: string, options: SourceOptions): Promise<Origin> {
  if (/^https?:\/\//i.test(source)) return (await import('./origins/web.js')).webOrigin(source, options);
  return diskOrigin(source, options);
}

/** Reads a contract as one OpenAPI document. `source` is a file, a URL, `-` or `<git revision>:<path>`. */
export async function loadSource(source: string, options: SourceOptions = {}): Promise<SourceDocument> {
  const origin = await originOf(source, options);
  const bytes = await origin.readSource();
  if (/\.[cm]?[jt]s$/.test(source)) {
    if (options.allowModules === false)
      throw new InputError('module-refused', `${origin.name}: modules are not run here`);
    return (await import('./modules/module.js')).loadModule(origin, options);
  }
  const file = await parseFile(bytes, origin.name);
  if (member(file.value, 'openapi') !== undefined) return loadOpenApi(file, origin);
  throw new InputError('not-a-contract', `${file.name}:1: this is not an OpenAPI document`);
}
