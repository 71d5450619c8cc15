// A command that finds no registry or no project is more often in the wrong place than in need of a new one.
import { existsSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { CONFIG_FILE } from '../consumer/config.js';
import { entryPath, TRUST_LOG } from '../registry/names.js';
import { isUrl } from '../storage/open.js';
import { InputError } from '../support/errors.js';
import { folderHolding } from '../support/paths.js';

function adviceFor(code: string, registry: string | undefined): string | undefined {
  if (code === 'no-registry' && registry !== undefined) {
    return isUrl(registry)
      ? 'Check the address: it has to lead to the folder that holds trust/ and contracts/. To found one there, run: waybill init'
      : undefined;
  }
  if (existsSync(CONFIG_FILE)) return undefined;
  const marks = code === 'no-registry' ? [CONFIG_FILE, `registry/${entryPath(TRUST_LOG, 1)}`] : [CONFIG_FILE];
  const above = folderHolding(resolve('..'), marks);
  return above && `Run the command in ${relative('.', above)}, which has one.`;
}

/** The error with a remedy that fits where the user is, given the registry that they named. */
export function placed(error: InputError, registry: string | undefined): InputError {
  const remedy = adviceFor(error.code, registry);
  return remedy ? new InputError(error.code, error.message, { remedy, cause: error }) : error;
}
