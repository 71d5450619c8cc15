import { member, type OpenApiDocument } from '../json/value.js';
import { operationsOf } from '../openapi/operations.js';
import { operationsNamed, USAGE_KEYS, usageOf } from '../openapi/slices/slice.js';
import { InputError } from '../support/errors.js';
import { type ContractConfig, namesOfSlice } from './config.js';

const WITHOUT = {
  fields: 'your slice now holds all its fields',
  errorFields: 'your slice now holds all their fields',
  sends: 'your slice no longer says what you send in it',
};

/** The config without the names that `document` lacks. An operation that lost a listed field gets all its fields. */
export function pruned(
  config: ContractConfig,
  document: OpenApiDocument,
  release: string,
): { config: ContractConfig; warnings: string[] } {
  const all = operationsOf(document);
  const exists = (name: string) => operationsNamed(all, name).length > 0;
  const isSchema = (name: string) => member(member(document.components, 'schemas'), name) !== undefined;
  const next = { ...config };
  const warnings: string[] = [];
  for (const key of ['operations', 'webhooks', 'messages'] as const) {
    const gone = (config[key] ?? []).filter((name) => !(key === 'messages' ? isSchema : exists)(name));
    if (gone.length > 0) next[key] = config[key]?.filter((name) => !gone.includes(name));
    warnings.push(...gone.map((name) => `${release} has no ${name}, so it left your slice`));
  }
  for (const name of Object.keys(config.migrateFrom ?? {}).filter((each) => !isSchema(each))) {
    next.migrateFrom = Object.fromEntries(Object.entries(next.migrateFrom ?? {}).filter(([key]) => key !== name));
    warnings.push(`${release} has no ${name}, so it is no longer migrated`);
  }
  if (namesOfSlice(config).length > 0 && namesOfSlice(next).length === 0) {
    throw new InputError('empty-slice', `${release} has nothing that your slice lists`, {
      remedy: 'Name what you will use instead, with: waybill add <contract>@<range> --operations <id,id>',
    });
  }
  for (const key of USAGE_KEYS) {
    const fitting = Object.entries(config[key] ?? {}).filter(([name, listed]) => {
      if (!exists(name)) return false;
      try {
        usageOf(document, { [key]: { [name]: listed } });
        return true;
      } catch (error) {
        if (!(error instanceof InputError) || error.code !== 'unknown-field') throw error;
        warnings.push(`${error.message} in ${release}, so ${WITHOUT[key]}`);
        return false;
      }
    });
    next[key] = fitting.length > 0 ? Object.fromEntries(fitting) : undefined;
  }
  return { config: next, warnings };
}
