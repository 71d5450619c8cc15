import { member, type OpenApiDocument } from '../json/value.js';
import { operationsOf } from '../openapi/operations.js';
import { operationsNamed, sliceDocument } from '../openapi/slices/slice.js';
import { InputError } from '../support/errors.js';
import { type ContractConfig, namesOfSlice } from './config.js';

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
  const fields = Object.entries(config.fields ?? {}).filter(([name, paths]) => {
    if (!exists(name)) return false;
    try {
      sliceDocument(document, { ...next, fields: { [name]: paths } });
      return true;
    } catch (error) {
      if (!(error instanceof InputError) || error.code !== 'unknown-field') throw error;
      warnings.push(`${error.message} in ${release}, so your slice now holds all its fields`);
      return false;
    }
  });
  return { config: { ...next, fields: fields.length > 0 ? Object.fromEntries(fields) : undefined }, warnings };
}
