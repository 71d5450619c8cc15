// What generated code says that it was made from. The lock's digests show only that the files were not edited, and
// not that they belong to the version and the slice beside them.
import { join } from 'node:path';
import { OWN_CLIENT_FILES } from '../codegen/target-names.js';
import { CONFIG_FILE, namesOfSlice, type Selection } from '../consumer/config.js';
import { readPlainFile } from '../consumer/data-file.js';
import { generatedDigest } from '../consumer/generated-files.js';
import { LOCK_FILE, type LockedContract } from '../consumer/lock.js';
import { type Project, placeOf } from '../consumer/project.js';
import { type Operation, operationsOf } from '../openapi/operations.js';
import { operationsNamed } from '../openapi/slices/slice.js';
import type { SourceDocument } from '../openapi/source-document.js';
import { contractLog, entryNumberOf } from '../registry/names.js';
import type { Contract, Release } from '../registry/state/contract.js';
import { digestOf } from '../support/bytes.js';
import { InputError } from '../support/errors.js';
import { walkOwnFolders } from './folders.js';
import type { GateFinding } from './result.js';

const NEXT = 'waybill generate';
const HEADER = /Generated (?:by|through) Waybill from (\S+)@(\S+) \((sha256:\w+)\)/;
const CONTRACT_MODULE = /name: "(.*)",\s+version: "(.*)",\s+digest: "(.*)",/;
const DESCRIBED_OPERATION = /^ +method: "(.*)",\r?\n +path: (".*"),\r?$/gm;
const PATHS_FILE = OWN_CLIENT_FILES['openapi-typescript'];
const PATHS_TYPE = /^export interface paths \{$[\s\S]*?^\}/m;
const PATH_ITEM = /^ {2}(".*"): \{$([\s\S]*?)^ {2}\}/gm;
const OTHER_LANGUAGE = /\.(py|go|java|php)$/;

interface Origin {
  contract: string;
  version: string;
  digest: string;
}

async function textOf(path: string): Promise<string> {
  return new TextDecoder().decode(await readPlainFile(path));
}

async function originOf(path: string, pattern = HEADER): Promise<Origin | undefined> {
  const [, contract, version, digest] = pattern.exec((await textOf(path)).slice(0, 1000)) ?? [];
  return contract && version && digest ? { contract, version, digest } : undefined;
}

function staleClient(message: string, file: string): GateFinding {
  return { code: 'stale-client', level: 'error', message, places: [{ file }], next: NEXT };
}

/** The document needs no header: its digest is the release's own. */
async function documentFindings(folder: string, name: string, lock: LockedContract): Promise<GateFinding[]> {
  if (!lock.selection.targets?.includes('openapi')) return [];
  const file = join(folder, lock.output, OWN_CLIENT_FILES.openapi);
  const bytes = await readPlainFile(file);
  if (bytes && [await digestOf(bytes), await generatedDigest(bytes)].includes(lock.digest)) return [];
  return [staleClient(`${file} is not the document of ${name}@${lock.version}, which ${LOCK_FILE} holds`, file)];
}

function hasPaths({ targets }: Selection): boolean {
  return targets?.includes('openapi-typescript') === true;
}

/** Each file that names its release must name the locked one. */
export async function originFindings({ folder }: Project, name: string, lock: LockedContract): Promise<GateFinding[]> {
  const others = Object.keys(lock.files).filter((file) => OTHER_LANGUAGE.test(file));
  const client = Object.hasOwn(lock.files, 'index.ts') ? ['index.ts', 'contract.ts', ...others] : [];
  for (const each of [...client, ...(hasPaths(lock.selection) ? [PATHS_FILE] : [])]) {
    const file = join(folder, lock.output, each);
    const origin = await originOf(file, each === 'contract.ts' ? CONTRACT_MODULE : HEADER);
    if (!origin && others.includes(each)) continue;
    if (origin?.contract === name && origin.version === lock.version && origin.digest === lock.digest) continue;
    const locked = `${name}@${lock.version}`;
    if (!origin) return [staleClient(`${file} does not say that it was generated from ${locked}`, file)];
    const source = `${origin.contract}@${origin.version}`;
    const held = source === locked ? 'another document for that version' : locked;
    return [staleClient(`${file} was generated from ${source}, but ${LOCK_FILE} holds ${held}`, file)];
  }
  return documentFindings(folder, name, lock);
}

/** Warns of a lock whose heads are older than its version, which means a hand edit. `generate` keeps such a lock. */
export function unseenVersion(
  project: Project,
  { name }: Contract,
  lock: LockedContract,
  { entry }: Release,
): GateFinding[] {
  const number = entryNumberOf(entry.slice(entry.lastIndexOf('/') + 1)) ?? 0;
  if (number <= (lock.heads[contractLog(name)]?.number ?? 0)) return [];
  const message = `${LOCK_FILE} holds ${name}@${lock.version}, but its heads end before that version was published, so it was set by hand`;
  const places = [placeOf(project, 'lock', name, 'version')];
  return [{ code: 'lock-edited', level: 'warning', message, places, next: `waybill update ${name}` }];
}

/** As `GET "/loads"`, the operations in the client's descriptions or in the paths type. */
function operationsWrittenIn(name: string, code: string): string[] {
  if (name !== PATHS_FILE) {
    return Array.from(code.matchAll(DESCRIBED_OPERATION), ([, method, path]) => `${method?.toUpperCase()} ${path}`);
  }
  const [paths = ''] = PATHS_TYPE.exec(code) ?? [];
  return [...paths.matchAll(PATH_ITEM)].flatMap(([, path, item = '']) =>
    Array.from(item.matchAll(/^ {4}(\w+): /gm), ([, method]) => `${method?.toUpperCase()} ${path}`),
  );
}

/** The operations that the client can call, although the lock's slice leaves them out. */
export async function uncheckedOperations(
  { folder }: Project,
  { output, files, selection }: LockedContract,
  { document }: SourceDocument,
): Promise<GateFinding[]> {
  const name = Object.hasOwn(files, 'index.ts') ? 'descriptions.ts' : hasPaths(selection) ? PATHS_FILE : undefined;
  if (namesOfSlice(selection).length === 0 || name === undefined) return [];
  const file = join(folder, output, name);
  const described = new Set(operationsWrittenIn(name, await textOf(file)));
  const keyOf = ({ method, path }: Operation) => `${method.toUpperCase()} ${JSON.stringify(path)}`;
  const all = operationsOf(document);
  const { operations = [], webhooks = [] } = selection;
  const sliced = new Set([...operations, ...webhooks].flatMap((name) => operationsNamed(all, name)).map(keyOf));
  const outside = all.filter(
    (each) => each.kind !== 'callback' && described.has(keyOf(each)) && !sliced.has(keyOf(each)),
  );
  if (outside.length === 0) return [];
  const labels = outside.slice(0, 5).map(({ label }) => label);
  const more = outside.length > labels.length ? ' and more' : '';
  return [staleClient(`the client has ${labels.join(', ')}${more}, which the slice leaves out`, file)];
}

/** The entry points of generated clients among a folder's files. */
function entryPointsIn(files: string[]): string[] {
  const others = files.filter((file) => /^client\.(py|go|java|php)$/i.test(file));
  if (files.includes('index.ts') && files.includes('contract.ts')) return ['index.ts', ...others];
  return files.includes(PATHS_FILE) ? [PATHS_FILE, ...others] : others;
}

/** By contract, the clients in the consumer's own folders that were made from another release than the locked one. */
export async function strayClients(project: Project): Promise<Map<string, GateFinding[]>> {
  const generated = new Set(
    [...project.locked.values()].flatMap(({ output, files }) =>
      Object.keys(files).map((file) => join(project.folder, output, file)),
    ),
  );
  const strays = new Map<string, GateFinding[]>();
  for await (const { folder, files } of walkOwnFolders(project.folder)) {
    for (const file of entryPointsIn(files).map((each) => join(folder, each))) {
      if (generated.has(file)) continue;
      const origin = await originOf(file).catch((error: unknown) => {
        if (!(error instanceof InputError)) throw error;
      });
      const lock = origin && project.locked.get(origin.contract);
      if (!origin || !lock || lock.digest === origin.digest) continue;
      const message = `${file} was generated from ${origin.contract}@${origin.version}, which ${LOCK_FILE} does not hold, so it is not checked`;
      const next = `delete that client, or give it a ${CONFIG_FILE} of its own`;
      const finding: GateFinding = { code: 'unchecked-client', level: 'warning', message, places: [{ file }], next };
      strays.set(origin.contract, [...(strays.get(origin.contract) ?? []), finding]);
    }
  }
  return strays;
}
