// The generated folder under compiler settings other than the strictest, and in an editor.
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { writeFiles } from '../harness/cli.js';
import { api, compile, json, object, ref, writeSdk } from '../harness/sdk.js';

const text = { type: 'string' };
const twoTypes = { description: '', content: { 'application/json': { schema: text }, 'text/html': { schema: text } } };
const modes = { propertyNames: ref('Mode'), type: 'object' };
const document = api({
  paths: {
    '/loads/{id}': {
      get: {
        operationId: 'getLoad',
        parameters: [{ name: 'id', in: 'path', required: true, schema: text }],
        responses: { 200: json(ref('Load')), 404: json(object({ reason: { ...text, description: 'Why */ not' } })) },
      },
    },
    '/notes': { get: { operationId: 'getNotes', responses: { 205: twoTypes } } },
  },
  webhooks: { moved: { post: { requestBody: json(ref('Load')) } } },
  components: {
    schemas: {
      Load: object({ dock: text, axles: { type: 'integer', enum: [2, 3] } }),
      Mode: { enum: ['road', 'rail'] },
      Rates: { ...modes, additionalProperties: { type: 'number' } },
      RoadRates: { ...modes, additionalProperties: { type: 'number' }, required: ['road'] },
    },
  },
});
const earlier = { Load: [{ document, version: '1.0.0', digest: 'sha256:00' }] };
const targets = ['server', 'zod', 'audit', 'fixtures', 'tanstack-query'];

const PROGRAM = `import { type ApiClient, decodeLoad, getLoad, type GetNotesResult } from './sdk/index.js';
import type { Rates, RoadRates } from './sdk/index.js';

export async function dock(client: ApiClient): Promise<unknown> {
  const result = await getLoad(client, { path: { id: '1' } });
  if (!result.ok) return result.status === 404 ? result.error.reason.trim() : result.error;
  // @ts-expect-error A load has no such member.
  result.data.reason;
  const decoded = decodeLoad(result.data);
  return decoded.ok ? decoded.data.dock : decoded.error.path;
}

export type Html = GetNotesResult<'text/html'>;
export const rates: Rates[] = [{}, { road: 1 }, {} as Record<string, number>];
export const total = (some: Rates, all: RoadRates): number => Object.values(some).reduce((a, b) => a + b, all.road);
// @ts-expect-error The map has no such key.
export const bySea: Rates = { road: 1, sea: 1 };
`;

test('it compiles with nothing unused, with and without strictNullChecks, and results narrow', async () => {
  const { folder } = await writeSdk(document, { targets, earlier });
  writeFiles(folder, { 'program.ts': PROGRAM });
  expect(await compile(folder)).toBe('');
  expect(
    await compile(folder, { strict: false, exactOptionalPropertyTypes: false, noUncheckedIndexedAccess: false }),
  ).toBe('');
});

test('hovering over a call shows its arguments and its answers', async () => {
  const { folder } = await writeSdk(document);
  writeFiles(folder, { 'program.ts': PROGRAM });
  const file = join(folder, 'program.ts');
  const service = ts.createLanguageService({
    getScriptFileNames: () => [file],
    getScriptVersion: () => '1',
    getScriptSnapshot: (path) => ts.ScriptSnapshot.fromString(ts.sys.readFile(path) ?? ''),
    getCurrentDirectory: () => folder,
    getCompilationSettings: () => ({ strict: true, module: ts.ModuleKind.NodeNext, types: [] }),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    fileExists: ts.sys.fileExists,
    readFile: ts.sys.readFile,
  });
  const { documentation } = service.getQuickInfoAtPosition(file, PROGRAM.indexOf('getLoad('));
  expect(ts.displayPartsToString(documentation)).toContain(`type Args = {
  path: { id: string; };
}
type Result =
  | ApiSuccess<200, Load>
  | ApiFailure<404, { reason: string; }>`);
});
