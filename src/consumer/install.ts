// `add`, `generate` and `update`: choose versions and generate in memory, and only then write.
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import satisfies from 'semver/functions/satisfies.js';
import type { Contract, Release } from '../registry/contract.js';
import { checkName } from '../registry/names.js';
import { readRelease } from '../registry/published.js';
import { latestRelease, refuseDisowned, resolveRelease, splitReference } from '../registry/releases.js';
import { isUrl } from '../storage/open.js';
import { InputError } from '../support/errors.js';
import { ShapeFault } from '../support/shape.js';
import { CONFIG_FILE, type ContractConfig, locationFrom, outputOf, selectionOf } from './config.js';
import { innerPath, writeDataFile } from './data-file.js';
import { checkOutputIsOurs, generatedDigest, removeLeftovers, writeGenerated } from './generated-files.js';
import { LOCK_FILE, LOCK_FORMAT, type LockedContract } from './lock.js';
import {
  chosenContracts,
  lockedRelease,
  openProject,
  type Project,
  type ProjectOptions,
  registryFor,
} from './project.js';

export interface Installation {
  contract: string;
  version: string;
  digest: string;
  root: string;
  /** The root was taken on trust, and is pinned from now on. */
  firstUse: boolean;
  previousVersion?: string;
  /** The highest version on offer, which the range may exclude. */
  latest?: string;
  output: string;
  files: string[];
  warnings: string[];
}

interface Wish {
  name: string;
  config: ContractConfig;
  /** Stay on the locked version while the range allows it. */
  keepLocked: boolean;
}

export function isInRange(version: string, range: string): boolean {
  return range === 'latest' || satisfies(version, range);
}

function chooseRelease(
  contract: Contract,
  { config, keepLocked }: Wish,
  locked: LockedContract | undefined,
): Promise<Release> | Release {
  if (locked && keepLocked && isInRange(locked.version, config.range))
    return refuseDisowned(contract, lockedRelease(contract, locked));
  return resolveRelease(contract, config.range);
}

function noticesOf(name: string, { version, yanked, deprecated }: Release): string[] {
  if (yanked) return [`${name}@${version} is yanked: ${yanked.reason}`];
  return deprecated ? [`${name}@${version} is deprecated${deprecated.reason ? `: ${deprecated.reason}` : ''}`] : [];
}

interface Prepared {
  installation: Installation;
  config: ContractConfig;
  locked: LockedContract;
  files: Map<string, string>;
}

async function prepare(project: Project, wish: Wish): Promise<Prepared> {
  const { name } = wish;
  const previous = project.locked.get(name);
  const registry = await registryFor(project, name, wish.config);
  const contract = await registry.contract(name);
  const release = await chooseRelease(contract, wish, previous);
  const { version, digest } = release;
  const config = { ...wish.config, range: wish.config.range === 'latest' ? `^${version}` : wish.config.range };

  const selection = selectionOf(config);
  const { targets, ...slice } = selection;
  const { document } = await readRelease(registry, contract, release);
  const { generateSdk } = await import('../codegen/generate.js');
  const { files, warnings } = await generateSdk({ document, contract: name, version, digest, slice, targets });

  const digests: Record<string, string> = {};
  for (const path of [...files.keys()].sort()) digests[path] = await generatedDigest(files.get(path) ?? '');
  const { root } = contract;
  const output = outputOf(name, config);
  // Regenerating leaves the lock as it is, so that it does not change with every deploy that the provider records.
  const heads = wish.keepLocked && previous?.version === version ? previous.heads : contract.heads;
  const locked = { root, version, digest, heads, selection, output, files: digests };
  await checkOutputIsOurs(project.folder, locked, previous);

  const installation = {
    contract: name,
    version,
    digest,
    root,
    firstUse: registry.pins.every((pin) => pin.root === undefined),
    previousVersion: previous?.version,
    latest: latestRelease(contract)?.version,
    output,
    files: Object.keys(digests),
    warnings: [...noticesOf(name, release), ...warnings],
  };
  return { installation, config, locked, files };
}

function checkOutputsApart(contracts: Map<string, ContractConfig>): void {
  const owners = new Map<string, string>();
  for (const [name, config] of contracts) {
    const output = outputOf(name, config);
    const other = owners.get(output.toLowerCase());
    if (other !== undefined) {
      throw new InputError(
        'bad-config',
        `${CONFIG_FILE}: ${other} and ${name} would both be generated into ${output}`,
        {
          remedy: 'Give each its own "output".',
        },
      );
    }
    owners.set(output.toLowerCase(), name);
  }
}

async function install(project: Project, wishes: Wish[]): Promise<Installation[]> {
  const { folder, contracts, locked: lock } = project;
  const configBefore = JSON.stringify([...contracts]);
  for (const { name, config } of wishes) contracts.set(name, config);
  checkOutputsApart(contracts);
  const prepared: Prepared[] = [];
  for (const wish of wishes) prepared.push(await prepare(project, wish));

  for (const [name, dropped] of lock) {
    if (contracts.has(name)) continue;
    await removeLeftovers(folder, dropped);
    lock.delete(name);
  }
  for (const { installation, config, locked, files } of prepared) {
    const previous = lock.get(installation.contract);
    await writeGenerated(folder, locked, files);
    if (previous) await removeLeftovers(folder, previous, locked);
    lock.set(installation.contract, locked);
    contracts.set(installation.contract, config);
  }
  if (JSON.stringify([...contracts]) !== configBefore) {
    await writeDataFile(join(folder, CONFIG_FILE), { ...project.config, contracts: Object.fromEntries(contracts) });
  }
  const sorted = [...lock].sort(([left], [right]) => (left < right ? -1 : 1));
  await writeDataFile(join(folder, LOCK_FILE), { format: LOCK_FORMAT, contracts: Object.fromEntries(sorted) });
  return prepared.map(({ installation }) => installation);
}

/** As waybill.json holds it: a folder is relative to the project, unless it was given in full. */
function storedLocation(folder: string, location: string): string {
  return isUrl(location) || isAbsolute(location) ? location : relative(folder, location).replaceAll(sep, '/') || '.';
}

function tidyOutput(output: string): string {
  try {
    return innerPath(output.replaceAll('\\', '/').replace(/^\.\/|\/$/g, ''));
  } catch (fault) {
    if (!(fault instanceof ShapeFault)) throw fault;
    throw new InputError('usage', `the output "${output}" ${fault.message}`, {
      remedy: 'For example: src/generated/freight',
    });
  }
}

export type AddOptions = ProjectOptions &
  Pick<ContractConfig, 'operations' | 'webhooks' | 'messages' | 'targets' | 'output'>;

/** Starts to use `<contract>[@range]`: writes waybill.json, waybill.lock and the client. */
export async function add(reference: string, options: AddOptions = {}): Promise<Installation> {
  const { contract, version: range } = splitReference(reference);
  const name = checkName('contract', contract);
  const project = await openProject(options);
  const { folder, config: shared, registry } = project;
  const existing = project.contracts.get(name);
  const config: ContractConfig = { ...existing, range: range ?? existing?.range ?? 'latest' };
  for (const key of ['operations', 'webhooks', 'messages', 'targets'] as const) {
    if (options[key]) Object.assign(config, { [key]: options[key] });
  }
  if (options.output !== undefined) config.output = tidyOutput(options.output);

  if (project.contracts.size === 0 && shared.registry === undefined) {
    const stored = storedLocation(folder, registry ?? locationFrom(folder));
    project.config = { $schema: './node_modules/waybill/waybill.schema.json', ...shared, registry: stored };
  } else if (registry !== undefined && resolve(registry) !== resolve(locationFrom(folder, shared.registry))) {
    config.registry = storedLocation(folder, registry);
  }
  const [installation] = await install(project, [{ name, config, keepLocked: range === undefined }]);
  return installation as Installation;
}

/** Generates the clients again for the locked versions, and locks any contract that is new in waybill.json. */
export async function generate(options: ProjectOptions & { contract?: string } = {}): Promise<Installation[]> {
  const project = await openProject(options);
  const wishes = chosenContracts(project, options.contract).map(([name, config]) => ({
    name,
    config,
    keepLocked: true,
  }));
  return install(project, wishes);
}

/** Moves to the highest versions that the ranges allow. `contract` may be `<contract>@<range>`, to change the range. */
export async function update(
  options: ProjectOptions & { contract?: string; latest?: boolean } = {},
): Promise<Installation[]> {
  const { contract, version } = options.contract === undefined ? {} : splitReference(options.contract);
  const range = version ?? (options.latest ? 'latest' : undefined);
  const project = await openProject(options);
  const wishes = chosenContracts(project, contract).map(([name, config]) => ({
    name,
    config: { ...config, range: range ?? config.range },
    keepLocked: false,
  }));
  return install(project, wishes);
}
