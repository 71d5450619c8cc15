// Finds edits to the client, or to the expected document, after which the gate no longer checks what the code uses.
import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { hasClient, hasFiles, selectionOf } from '../../consumer/config.js';
import { readPlainFile } from '../../consumer/data-file.js';
import { readExpected } from '../../consumer/expected-document.js';
import { generatedDigest } from '../../consumer/generated-files.js';
import type { LockedContract } from '../../consumer/lock.js';
import { placeOf } from '../../consumer/project.js';
import { childPointer } from '../../json/pointer.js';
import type { Json } from '../../json/value.js';
import type { SourceDocument } from '../../openapi/source-document.js';
import { InputError } from '../../support/errors.js';
import { counted } from '../../support/text.js';
import { breaksOf, relianceOnSlice } from '../breaks.js';
import type { ConsumerUnderCheck } from '../compare.js';
import type { GateFinding } from '../result.js';
import { type Edit, gateEdited } from './config-edits.js';
import { type Base, fromHere } from './consumers.js';

const PROOF = 'waybill generate --check';
const REFERENCE_TO_A_FILE = /\$ref["']?\s*:\s*["']?[^#"'\s]/;

/** Generated files that the base's lock listed, which still exist but are in no lock now. */
export function abandonedFiles({ project, name, before }: Edit): GateFinding[] {
  const pathsOf = (folder: string, lock: LockedContract | undefined) =>
    lock ? Object.keys(lock.files).map((file) => fromHere(join(folder, lock.output, file))) : [];
  const checked = new Set([...project.locked.values()].flatMap((lock) => pathsOf(project.folder, lock)));
  const old = new Set([before.folder, project.folder].flatMap((folder) => pathsOf(folder, before.lock)));
  const [file, ...others] = [...old].filter((path) => !checked.has(path) && existsSync(path));
  if (file === undefined) return [];
  const subject = others.length > 0 ? `${file} and ${counted(others.length, 'more generated file')}` : file;
  const message = `keeps ${subject} of ${name}@${before.lock?.version}, which the gate no longer checks`;
  return [gateEdited(message, { file }, 'delete what is no longer generated')];
}

/** How many changes on the way from the base's locked version to this one hit the base's slice. */
async function breaksPassed(
  { lock, before }: Edit,
  subject: ConsumerUnderCheck,
  locked: SourceDocument,
): Promise<number | undefined> {
  if (!before.lock || before.lock.digest === lock.digest) return 0;
  const { registry, contract, documents } = subject;
  const release = contract.releases.find(({ digest }) => digest === before.lock?.digest);
  if (!release || release.disowned) return undefined;
  const source = await documents.read(registry, `${contract.name}@${release.version}`, release);
  try {
    return (await breaksOf(relianceOnSlice(source, before.lock.selection), locked)).length;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/**
 * A pull request can fake both the lock and the client's header. Only generating the client again proves it genuine.
 * Without that proof, a lock that moves past a breaking change is reported.
 */
export async function clientEdits(
  edit: Edit,
  subject: ConsumerUnderCheck,
  locked: SourceDocument,
  canGenerate: boolean,
): Promise<GateFinding[]> {
  const { project, name, config, lock, before } = edit;
  if (!before.lock || config.expects !== undefined) return [];
  const breaks = await breaksPassed(edit, subject, locked);
  const hasNewFiles = hasFiles(config) && JSON.stringify(lock.files) !== JSON.stringify(before.lock.files);
  if (breaks === 0 && !hasNewFiles) return [];
  const isGenuine =
    canGenerate && hasFiles(config)
      ? await (await import('../regenerate.js')).isAsGenerated(subject, lock, locked)
      : undefined;
  if (isGenuine && (breaks === 0 || hasClient(config))) return [];

  if (breaks !== 0) {
    const past = breaks === undefined ? '' : `, past ${counted(breaks, 'change')} that would break the base's slice`;
    const doubt = !hasClient(config)
      ? 'with no generated client, only review can tell that the code follows'
      : `the client ${isGenuine === false ? 'is not what this Waybill generates' : 'was not proven to be generated'} for it`;
    const message = `moves the lock from ${before.lock.version} to ${lock.version}${past}; ${doubt}`;
    return [gateEdited(message, placeOf(project, 'lock', name, 'version'), hasClient(config) ? PROOF : undefined)];
  }
  const [inputs, oldInputs] = [lock, before.lock].map(({ digest, selection }) =>
    JSON.stringify([digest, selectionOf(selection)]),
  );
  if (inputs !== oldInputs && isGenuine === undefined) return [];
  const how = inputs === oldInputs ? ', with the same version and slice' : ' to others than this Waybill generates';
  const message = `alters the digests of generated files${how}: another release of Waybill made them, or they were edited`;
  return [gateEdited(message, placeOf(project, 'lock', name, 'files'), PROOF)];
}

function filesBehind(source: SourceDocument): Set<string> {
  const files = new Set<string>();
  const visit = (value: Json | undefined, pointer: string): void => {
    if (typeof value !== 'object' || value === null) return;
    files.add(source.locate(pointer).file);
    for (const [key, item] of Object.entries(value)) visit(item, childPointer(pointer, key));
  };
  visit(source.document as Json, '');
  return files;
}

/** The expected document is the slice, so an edit to it, or to a file that it refers to, can narrow the check. */
export async function expectationEdits(base: Base, { project, name, config, before }: Edit): Promise<GateFinding[]> {
  if (config.expects === undefined || config.expects !== before.config.expects) return [];
  const main = join(project.folder, config.expects);
  const hasParts = REFERENCE_TO_A_FILE.test(new TextDecoder().decode(await readPlainFile(main)));
  const parts = hasParts ? filesBehind(await readExpected(project.folder, config.expects)) : [];
  for (const file of new Set([main, ...parts].map(fromHere))) {
    const [now, old] = [
      await readPlainFile(file),
      await base.read(join(before.folder, relative(project.folder, file))),
    ];
    // A file that the base lacks is built in CI, or is reached through one that was edited.
    if (!now || !old || (await generatedDigest(now)) === (await generatedDigest(old))) continue;
    return [gateEdited(`edits ${file}, which says what is checked of ${name}`, { file })];
  }
  return [];
}
