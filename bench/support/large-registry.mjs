// Builds a large signed registry quickly: real entries, without the comparisons and disk syncs of a real publish.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createJiti } from 'jiti';

const jiti = createJiti(import.meta.url);
const { initRegistry } = await jiti.import('../../src/keys/init.ts');
const { loadKey } = await jiti.import('../../src/keys/load-key.ts');
const { signDraft } = await jiti.import('../../src/registry/logs/append.ts');
const { joinEntryFile } = await jiti.import('../../src/registry/entries/entry-file.ts');
const { contractLog, documentPath, entryPath } = await jiti.import('../../src/registry/names.ts');
const { openRegistry } = await jiti.import('../../src/registry/open.ts');
const { digestOf } = await jiti.import('../../src/support/bytes.ts');

const START = Date.parse('2025-01-01T00:00:00Z');

function smallDocument(name, version) {
  const load = { type: 'object', required: ['id'], properties: { id: { type: 'string' } } };
  const responses = { 200: { description: 'A load', content: { 'application/json': { schema: load } } } };
  return {
    openapi: '3.1.0',
    info: { title: name, version },
    paths: { '/load': { get: { operationId: 'getLoad', responses } } },
  };
}

/**
 * Writes `<parent>/registry` and `<parent>/root.key`. The contracts are `contract-1` and on, each with `entries`
 * entries a minute apart. Every `publishEvery`th publishes 1.0.0, 1.1.0 and on; the others deploy the latest.
 */
export async function largeRegistry(parent, options = {}) {
  const { contracts = 1, entries = 10_000, publishEvery = 10, document = smallDocument } = options;
  const [folder, keyFile] = [join(parent, 'registry'), join(parent, 'root.key')];
  const registry = await openRegistry(folder);
  const { root } = await initRegistry(registry, { keyFile });
  const [key, trust] = [await loadKey(keyFile), await registry.trust()];
  const write = (path, bytes) => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytes);
  };

  const names = Array.from({ length: contracts }, (_, index) => `contract-${index + 1}`);
  for (const name of names) {
    const position = { registryId: trust.registryId, log: contractLog(name), entries: [], trust };
    for (let index = 0; index < entries; index++) {
      const time = new Date(START + index * 60_000).toISOString();
      const version = `1.${Math.floor(index / publishEvery)}.0`;
      let event = { kind: 'deploy', version, environment: `site-${index % publishEvery}`, effectiveAt: time };
      if (index % publishEvery === 0) {
        const bytes = Buffer.from(`${JSON.stringify(document(name, version), null, 2)}\n`);
        event = { kind: 'publish', version, digest: await digestOf(bytes) };
        write(documentPath(event.digest), bytes);
      }
      const file = joinEntryFile(await signDraft({ ...position, time }, event, [key]));
      write(entryPath(position.log, index + 1), file);
      position.entries.push({ hash: await digestOf(file) });
    }
  }
  return { folder, keyFile, root, names };
}
