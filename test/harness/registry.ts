import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { vi } from 'vitest';
import { initRegistry, loadKey, openRegistry, publish } from '../../src/index.js';
import { joinEntryFile } from '../../src/registry/entries/entry-file.js';
import { signDraft } from '../../src/registry/logs/append.js';
import { entryPath } from '../../src/registry/names.js';
import { sourceFromDocument } from '../../src/sources/in-memory.js';
import { scratch, waybill, waybillOk, writeFiles } from './cli.js';

/** A small API. Fewer `equipment` values or `paths` break it, more of them add to it, and `title` is wording. */
export function api({ equipment = ['dry', 'reefer'], paths = [], title = 'Loads' } = {}) {
  const schema = {
    type: 'object',
    required: ['equipment'],
    properties: { equipment: { type: 'string', enum: equipment } },
  };
  const responses = { 204: { description: 'Done' } };
  return {
    openapi: '3.1.0',
    info: { title, version: '0.0.0' },
    paths: {
      '/loads': {
        post: {
          operationId: 'createLoad',
          requestBody: { required: true, content: { 'application/json': { schema } } },
          responses,
        },
      },
      ...Object.fromEntries(paths.map((path) => [`/${path}`, { get: { operationId: path, responses } }])),
    },
  };
}

/** A folder with ./registry and its root key in root.key, to drive through the CLI or the library. */
export async function provider() {
  const cwd = scratch();
  const folder = join(cwd, 'registry');
  const keyFile = join(cwd, 'root.key');
  const { root } = await initRegistry(await openRegistry(folder), { keyFile });
  const key = await loadKey(keyFile);
  const options = { cwd, env: { WAYBILL_KEY: keyFile } };
  const open = (pins = {}) => openRegistry(folder, pins);
  return {
    cwd,
    folder,
    keyFile,
    key,
    root,
    open,
    cli: (...args) => waybill(args, options),
    ok: (...args) => waybillOk(args, options),
    write: (files) => writeFiles(cwd, files),
    /** `reference` is `<contract>[@version]`. */
    async publish(reference, document, more = {}) {
      const [contract, version] = reference.split('@');
      return publish(await open(), contract, sourceFromDocument('api.json', document), { key, version, ...more });
    },
    /** Appends a well-signed entry with none of a writer's checks, as someone with access to the storage could. */
    async forge(log, event, keys, header = {}) {
      const registry = await open();
      const trust = await registry.trust();
      const entries = await registry.chain(log);
      const position = { registryId: trust.registryId, log, entries, time: new Date().toISOString(), trust };
      const path = entryPath(log, entries.length + 1);
      await registry.storage.create(path, joinEntryFile(await signDraft(position, { ...event, ...header }, keys)));
      return path;
    },
  };
}

/** Runs `work` in this process as on a machine whose clock is this many hours fast, or slow. */
export async function withClock(hours, work) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + hours * 3_600_000, shouldAdvanceTime: true });
  try {
    return await work();
  } finally {
    vi.useRealTimers();
  }
}

/** Every file under a folder, by its relative path. */
export function snapshot(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map((entry) => join(entry.parentPath, entry.name)).sort();
  return Object.fromEntries(
    paths.map((path) => [path.slice(folder.length + 1).replaceAll('\\', '/'), readFileSync(path, 'utf8')]),
  );
}
