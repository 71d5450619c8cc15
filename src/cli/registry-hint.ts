// A command that finds no registry is more often in the wrong place than in need of a new one.
import { existsSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { CONFIG_FILE } from '../consumer/config.js';
import { entryPath, TRUST_LOG } from '../registry/names.js';
import { InputError } from '../support/errors.js';
import { folderHolding } from '../support/paths.js';

function adviceFor(registry: string | undefined): string | string[] | undefined {
  if (registry === undefined) {
    const marks = [CONFIG_FILE, `registry/${entryPath(TRUST_LOG, 1)}`];
    const above = existsSync(CONFIG_FILE) ? undefined : folderHolding(resolve('..'), marks);
    return above && `Run the command in ${relative('.', above)}, which has one.`;
  }
  const form = registry.startsWith('git+') ? ', as in repo.git#branch:folder' : '';
  const check = `Check that it leads to the folder that holds trust/ and contracts/${form}.`;
  const isReadOnly = /^https?:/i.test(registry);
  return isReadOnly ? check : [check, 'To found a registry there, give the same --registry to: waybill init'];
}

/** A `no-registry` error with a remedy that fits where the user is, given the registry that they named. */
export function withRegistryHint(error: InputError, registry: string | undefined): InputError {
  const remedy = adviceFor(registry);
  return remedy ? new InputError(error.code, error.message, { remedy, cause: error }) : error;
}
