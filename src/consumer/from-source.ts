// `generate --from`: an SDK straight from a source, with no registry and no lock.
import { join } from 'node:path';
import { member, textOf } from '../json/value.js';
import type { SourceDocument } from '../openapi/source-document.js';
import { checkName, isName } from '../registry/names.js';
import { isVersion } from '../registry/state/versions.js';
import { loaded } from '../sources/loaded.js';
import { digestOf } from '../support/bytes.js';
import { InputError } from '../support/errors.js';
import { type ContractConfig, conflictIn, hasClient, hasFiles, type SdkChoices, sdkInputOf } from './config.js';
import { readingWarnings } from './install.js';
import { syncFolder } from './unlocked-folder.js';

export interface GenerateFromOptions extends SdkChoices, Pick<ContractConfig, 'fields' | 'errorFields' | 'sends'> {
  /** The folder to generate into. */
  output: string;
  /** The contract's name. By default it is made from the document's title. */
  contract?: string;
  /** By default the document's own. */
  version?: string;
  /** Writes nothing, and only says what would change. */
  dryRun?: boolean;
}

export interface GeneratedSdk {
  contract: string;
  version: string;
  digest: string;
  output: string;
  /** By their paths in `output`. */
  files: string[];
  /** The files that were not already as generated, with those that are no longer needed. */
  changed: string[];
  warnings: string[];
}

function nameOf({ document }: SourceDocument): string {
  const title = (textOf(member(document.info, 'title')) ?? '').normalize('NFKD').replace(/\p{M}/gu, '');
  const name = (
    title
      .toLowerCase()
      .slice(0, 100)
      .match(/[a-z0-9]+/g) ?? []
  ).join('-');
  return isName(name) ? name : 'api';
}

function versionOf({ name, document }: SourceDocument, { version, targets }: GenerateFromOptions): string {
  const stated = version ?? String(member(document.info, 'version') ?? '0.0.0');
  const bare = stated.replace(/^v/, '');
  if (isVersion(bare)) return bare;
  if (!targets?.includes('package')) return stated;
  throw new InputError('bad-version', `${name}: npm does not take "${stated}" as a version`, {
    remedy: 'Give one such as 1.2.3, with --contract-version or in info.version.',
  });
}

function checkChoices({ output: _, ...choices }: GenerateFromOptions): void {
  const conflict = conflictIn(choices);
  if (conflict) throw new InputError('usage', conflict.problem, { remedy: 'Change one of the two.' });
  if (hasFiles(choices)) return;
  throw new InputError('usage', 'with no client and no target, there is nothing to generate', {
    remedy: 'Add --targets openapi or --targets openapi-typescript.',
  });
}

/** Generates an SDK into a folder from a document, or from anything that `loadSource` takes. */
export async function generateFrom(from: SourceDocument | string, options: GenerateFromOptions): Promise<GeneratedSdk> {
  if (!options.output) {
    throw new InputError('usage', 'there is no folder to generate into', { remedy: 'Name one with -o <folder>.' });
  }
  checkChoices(options);
  const source = await loaded(from);
  const contract = options.contract === undefined ? nameOf(source) : checkName('contract', options.contract);
  const version = versionOf(source, options);
  // The document as `publish` would sign it, so that the SDK is the one that `add` would make from that release.
  const bytes = (await import('../publish/plan.js')).stampedBytes(source, version);
  const digest = await digestOf(bytes);
  const documentText = options.targets?.includes('openapi') ? new TextDecoder().decode(bytes) : undefined;
  const release = { contract, version, digest, document: source.document, documentText };
  const { generateSdk } = await import('../codegen/generate.js');
  const { files, warnings } = await generateSdk({ ...release, ...sdkInputOf(options), client: hasClient(options) });

  const { output, dryRun = false } = options;
  const { changed, kept } = await syncFolder(output, files, dryRun);
  return {
    contract,
    version,
    digest,
    output,
    files: [...files.keys()],
    changed: changed.map((file) => join(output, file)),
    warnings: [
      ...(await readingWarnings(source, options)),
      ...warnings,
      ...kept.map((file) => `${join(output, file)} is no longer generated. It was edited, so it stays.`),
    ],
  };
}
