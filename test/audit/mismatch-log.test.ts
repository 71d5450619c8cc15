import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createKey, deploy, replayValidationLog } from '../../src/index.js';
import { replayText } from '../../src/report/validation-log-text.js';
import { provider } from '../harness/registry.js';
import { api, json, load, object, ref, writeSdk } from '../harness/sdk.js';
import { serve } from './support.js';

test('a log says what was delivered though invalid, and what passed without formats, and replay agrees', async () => {
  const formatted = (format) => ({ type: 'string', format });
  const Load = object({
    due: { anyOf: [formatted('date'), { type: 'null' }] },
    gate: { oneOf: ['ipv4', 'ipv6'].map(formatted) },
  });
  const responses = { 200: json(ref('Load')), default: json({ type: 'string' }) };
  const document = api({ paths: { '/load': { get: { responses } } }, components: { schemas: { Load } } });
  const team = await provider();
  const { digest } = await team.publish('loads@1.0.0', document);
  await deploy(await team.open(), 'loads', '1.0.0', {
    key: team.key,
    environment: 'production',
    at: '2025-01-01T00:00Z',
  });
  const { folder } = await writeSdk(document, { contract: 'loads', version: '1.0.0', digest, targets: ['audit'] });
  const [sdk, audit] = [await load(folder), await load(folder, 'audit')];
  const [file, key] = [join(folder, 'log.jsonl'), join(folder, 'log.key')];
  await createKey(key, 'log');
  const { record: onDecision, close } = audit.openValidationLog({ file, key: readFileSync(key, 'utf8') });

  const late = { due: 'soon', gate: '10.0.0.1' };
  sdk.decodeLoad(late, { onDecision });
  sdk.decodeLoad(late, { onDecision, mismatch: 'report' });
  sdk.decodeLoad(late, { onDecision, validateFormats: false });
  sdk.decodeLoad({ due: 'soon' }, { onDecision, validateFormats: false });
  const baseUrl = await serve(() => ({ status: 502, body: '<h1>Down</h1>' }));
  await sdk.getLoad(sdk.createClient({ baseUrl, retry: false, mismatch: 'report', onDecision }));
  close();

  const records = readFileSync(file, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line))
    .filter(({ outcome }) => outcome);
  expect(records.map(({ outcome, delivered, formats }) => [outcome, delivered, formats])).toEqual([
    ['invalid', undefined, undefined],
    ['invalid', true, undefined],
    ['valid', undefined, 'unchecked'],
    ['invalid', undefined, undefined],
    ['invalid', true, undefined],
  ]);
  const replay = await replayValidationLog(await team.open(), file);
  expect(replay).toMatchObject({ ok: true, replayed: 4, notReplayed: { notJson: 1 }, findings: [] });
  expect(replayText(replay)).toMatch(/reporting mode: 2\.\n.*formats were not checked: 1\./);
});
