// The one part of the gate that needs the generator. The Action's bundle leaves it out.
import { generateSdk } from '../codegen/generate.js';
import { LANGUAGES } from '../codegen/target-names.js';
import { hasClient, sdkInputOf, selectionOf } from '../consumer/config.js';
import { earlierReleases } from '../consumer/earlier-releases.js';
import { generatedDigest } from '../consumer/generated-files.js';
import { publishedText } from '../consumer/install.js';
import type { LockedContract } from '../consumer/lock.js';
import type { SourceDocument } from '../openapi/source-document.js';
import type { ConsumerUnderCheck } from './compare.js';

/** Whether the lock's files are those of its version and slice. Undefined for other languages, which need Redocly. */
export async function isAsGenerated(
  { registry, contract, config, locked }: ConsumerUnderCheck,
  lock: LockedContract,
  { document }: SourceDocument,
): Promise<boolean | undefined> {
  const { version, digest } = lock;
  const { targets, migrateFrom = {} } = selectionOf(lock.selection);
  if (LANGUAGES.some((language) => targets?.includes(language))) return undefined;
  const { byMessage: earlier } = await earlierReleases(registry, contract, migrateFrom, version, lock.earlier);
  const input = { contract: contract.name, version, digest, document, earlier, ...sdkInputOf(lock.selection) };
  const documentText = await publishedText(registry, locked, lock.selection);
  const { files } = await generateSdk({ ...input, documentText, client: hasClient(config) });
  for (const [path, text] of files) if (lock.files[path] !== (await generatedDigest(text))) return false;
  return files.size === Object.keys(lock.files).length;
}
