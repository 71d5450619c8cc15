// `add` and `generate`. Each says which versions it wants, and install.ts does the work.
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { isLanguage } from '../codegen/target-names.js';
import { USAGE_KEYS } from '../openapi/slices/slice.js';
import { isLabel } from '../registry/entries/release-info.js';
import { checkName } from '../registry/names.js';
import { splitReference } from '../registry/state/releases.js';
import { checkVersion } from '../registry/state/versions.js';
import { isUrl } from '../storage/open.js';
import { DataFault } from '../support/data-checks.js';
import { InputError } from '../support/errors.js';
import { type ContractConfig, conflictIn, hasClient, locationFrom, namesOfSlice, type SdkChoices } from './config.js';
import { innerPath } from './data-file.js';
import { type Installation, install } from './install.js';
import { changeProject, chosenContracts, type ProjectInChange, type ProjectOptions } from './project.js';

/** As waybill.json holds it: a folder is relative to the project, unless it was given in full. */
function storedLocation(folder: string, location: string): string {
  return isUrl(location) || isAbsolute(location) ? location : relative(folder, location).replaceAll(sep, '/') || '.';
}

function tidyPath(field: string, path: string): string {
  try {
    return innerPath(path.replaceAll('\\', '/').replace(/^\.\/|\/$/g, ''));
  } catch (fault) {
    if (!(fault instanceof DataFault)) throw fault;
    throw new InputError('usage', `--${field} "${path}" ${fault.message}`, {
      remedy: 'Give it from the folder of waybill.json.',
    });
  }
}

/** What the config says of the operations and webhooks that are still in its slice. */
function usageWithin(config: ContractConfig): Partial<ContractConfig> {
  const { operations = [], webhooks = [] } = config;
  const entries = USAGE_KEYS.map((key) => {
    const kept = Object.entries(config[key] ?? {}).filter(([name]) => [...operations, ...webhooks].includes(name));
    return [key, kept.length > 0 ? Object.fromEntries(kept) : undefined];
  });
  return Object.fromEntries(entries);
}

export type AddOptions = ProjectOptions & SdkChoices & Pick<ContractConfig, 'migrateFrom' | 'expects'>;

const SOURCE_SPELLING = /[/\\:]|\.(json|ya?ml|[cm]?[jt]s)$|^-$/i;

/** `add` takes a published contract, but a newcomer is likely to give it a document. */
function withSourceHint(error: unknown, reference: string): unknown {
  const isUnknown = error instanceof InputError && /^(bad-name|no-registry|unknown-contract)$/.test(error.code);
  if (!isUnknown || !SOURCE_SPELLING.test(reference)) return error;
  return new InputError('bad-name', `"${reference}" looks like a source, and add takes a contract in a registry`, {
    remedy: [
      `For an SDK with no registry, run: waybill generate --from ${reference} -o <folder>`,
      `To lock and check it too, first run: waybill publish <contract> ${reference}`,
    ],
    cause: error,
  });
}

/** Starts to use `<contract>[@range]`: writes waybill.json, waybill.lock and the client. */
export async function add(reference: string, options: AddOptions = {}): Promise<Installation> {
  try {
    const { contract, version: range } = splitReference(reference);
    const name = checkName('contract', contract);
    return await changeProject(options, (project) => addTo(project, name, range, options));
  } catch (error) {
    throw withSourceHint(error, reference);
  }
}

async function addTo(
  project: ProjectInChange,
  name: string,
  range: string | undefined,
  options: AddOptions,
): Promise<Installation> {
  const { folder, config: shared, registry } = project;
  const existing = project.contracts.get(name);
  const config: ContractConfig = { ...existing, range: range ?? existing?.range ?? 'latest' };
  for (const key of [
    'operations',
    'webhooks',
    'messages',
    'targets',
    'importExtension',
    'packageName',
    'readers',
  ] as const) {
    if (options[key]) Object.assign(config, { [key]: options[key] });
  }
  if (options.targets && !options.targets.includes('package')) config.packageName = options.packageName;
  if (options.migrateFrom) {
    const given = Object.entries(options.migrateFrom).map(([message, oldest]) => [
      message,
      isLabel(oldest) ? oldest : checkVersion(oldest),
    ]);
    config.migrateFrom = { ...config.migrateFrom, ...Object.fromEntries(given) };
  }
  if (config.migrateFrom && namesOfSlice(config).length > 0) {
    config.messages = [...new Set([...(config.messages ?? []), ...Object.keys(config.migrateFrom)])];
  }
  // Fields that were worked out for another list of operations may name one that is no longer there.
  if (options.operations || options.webhooks) Object.assign(config, usageWithin(config));
  if (options.client !== undefined) config.client = options.client ? undefined : false;
  for (const key of ['output', 'expects'] as const) {
    const path = options[key];
    if (path !== undefined) config[key] = tidyPath(key, path);
  }
  const conflict = conflictIn(config);
  if (conflict) throw new InputError('usage', `${name}: ${conflict.problem}`, { remedy: 'Give one of the two.' });

  if (project.contracts.size === 0 && shared.registry === undefined) {
    const stored = storedLocation(folder, registry ?? locationFrom(folder));
    project.config = { $schema: './node_modules/waybill/waybill.schema.json', ...shared, registry: stored };
  } else if (registry !== undefined && resolve(registry) !== resolve(locationFrom(folder, shared.registry))) {
    config.registry = storedLocation(folder, registry);
  }
  // Only the generated TypeScript client is known to be tolerant.
  const followsPolicy = !existing && !config.readers && hasClient(config) && !config.targets?.some(isLanguage);
  const [installation] = await install(project, [{ name, config, keepLocked: range === undefined, followsPolicy }]);
  return installation as Installation;
}

/** Generates the clients again for the locked versions, and locks any contract that is new in waybill.json. */
export async function generate(
  options: ProjectOptions & { contract?: string; dryRun?: boolean } = {},
): Promise<Installation[]> {
  const wishesOf = (project: ProjectInChange) =>
    chosenContracts(project, options.contract).map(([name, config]) => ({ name, config, keepLocked: true }));
  return changeProject(options, (project) => install(project, wishesOf(project)), options.dryRun);
}
