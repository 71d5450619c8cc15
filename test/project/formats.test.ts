// These files were written by format 1, and must open whole in every later release. Never write them again.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openProject } from '../../src/consumer/project.js';
import {
  approve,
  buildSite,
  check,
  generate,
  listKeys,
  openRegistry,
  replayValidationLog,
  sourceFromDocument,
  startMock,
  timeline,
  verifyEvidence,
  verifyRegistry,
} from '../../src/index.js';
import { recheckBranchReleases } from '../../src/sharing/branch-releases.js';
import { copyOf } from '../audit/support.js';
import { PROJECT, run, scratch, waybillOk, writeFiles } from '../harness/cli.js';
import { api, object, recorder } from '../harness/sdk.js';
import { ISOLATED, listen, staticFiles } from '../harness/stores.js';

const FORMATS = join(PROJECT, 'test/fixtures/formats');
const frozen = (name) => join(FORMATS, 'registry-1', name);
const json = (path) => JSON.parse(readFileSync(path, 'utf8'));
const { keys, ...verification } = json(frozen('expected/registry.json'));
const { root } = verification;
const open = () => openRegistry(frozen('registry'), { root });

test('a registry with every kind of entry and every field verifies', async () => {
  expect(await verifyRegistry(await open())).toMatchObject(verification);
  expect(await listKeys(await open())).toMatchObject(keys);
});

test.each(keys.filter((key) => key.root))('it verifies under its root $name', async ({ fingerprint }) => {
  expect((await verifyRegistry(await openRegistry(frozen('registry'), { root: fingerprint }))).root).toBe(root);
});

test.each(['loads', 'trucks', 'yards'])('the log of %s adds up to the same state', async (name) => {
  const contract = await (await open()).contract(name);
  expect({ ...contract, live: timeline(contract).versions }).toMatchObject(json(frozen(`expected/${name}.json`)));
});

test('its index names the contracts to a host that cannot list, and its pack stands in for entries', async () => {
  const { url, requests } = await listen(staticFiles(frozen('registry')));
  const env = { ...ISOLATED, WAYBILL_CACHE: scratch() };
  const { stdout } = await waybillOk(['list', '--registry', url, '--root', root], { env });
  expect(stdout).toMatch(/loads.*trucks.*yards/s);
  const asked = requests.map((request) => request.url);
  expect(asked).toContain('/contracts/yards/00000033.entry');
  expect(asked).not.toContain('/contracts/yards/00000016.entry');
});

test('a policy with every later addition, and a removal that it let through', async () => {
  const registry = await openRegistry(join(FORMATS, 'policy-1/registry'));
  await verifyRegistry(registry);
  const contract = await registry.contract('loads');
  expect(contract.policy.compatibility).toEqual({
    mode: 'backward',
    transitive: false,
    levels: { 'response:enum-value-added': 'compatible' },
    exemptUnstable: true,
    readers: 'tolerant',
    exemptPaths: ['/debug/*'],
    exemptTags: ['Beta'],
    exemptInternal: true,
    graceDays: 90,
    removeAfterSunset: true,
  });
  expect(await recheckBranchReleases(registry, contract, 2)).toMatchObject([{ version: '1.1.0', excused: 1 }]);
});

test('a consumer that says what it sends and how it reads, and its registration', async () => {
  const home = copyOf(join(FORMATS, 'full-slice-1'));
  const registry = await openRegistry(join(home, 'registry'));
  await verifyRegistry(registry);
  const slice = {
    operations: ['listLoads'],
    errorFields: { listLoads: [] },
    sends: { listLoads: { 'query.status': ['open'] } },
    readers: 'tolerant',
  };
  expect((await registry.contract('loads')).consumers).toMatchObject([{ consumer: 'tms', slice }]);
  const [{ findings }] = (await check({ folder: join(home, 'tms') })).contracts;
  expect(findings.map(({ level, change }) => `${level} ${change.rule}`).sort()).toEqual([
    'error default-changed',
    'error parameter-removed',
  ]);
});

test('a proposal', async () => {
  expect(await approve(await open(), frozen('proposal.entry'))).toMatchObject({
    contract: 'loads',
    plan: { version: '3.0.0', comparedWith: '2.0.0', bump: 'major' },
    signers: [{ name: 'ci' }],
    signersNeeded: 2,
  });
});

test('evidence for a whole day, past a rotation and a revocation, with control characters in a reason', async () => {
  expect(await verifyEvidence(frozen('evidence'), { root })).toMatchObject(json(frozen('evidence/evidence.json')));
  expect((await run('sh', [frozen('evidence/verify.sh'), root])).code).toBe(0);
});

test('a validation log with every source of a decision', async () => {
  expect(await replayValidationLog(await open(), frozen('decisions.jsonl'))).toMatchObject({
    ok: true,
    log: { records: 5, invalid: 2, closed: true },
    replayed: 3,
    partly: 1,
    notReplayed: { notJson: 1, noSchema: 1 },
  });
});

test('a waybill.json and a waybill.lock with every field', async () => {
  const folder = join(copyOf(FORMATS), 'consumer-1');
  const [config, lock] = ['waybill.json', 'waybill.lock'].map((name) => json(join(folder, name)));
  const project = await openProject({ folder });
  expect(project.config).toMatchObject(config);
  expect(Object.fromEntries(project.locked)).toMatchObject(lock.contracts);

  // The client is not frozen with them, so today's is generated for the locked versions.
  await generate({ folder });
  expect(await check({ folders: [folder], root })).toMatchObject({
    verdict: 'pass',
    contracts: [{ locked: '1.2.1' }, { locked: '1.0.2' }, { locked: '1.0.0' }],
  });
});

test("a site's record still tells Waybill's files from the user's", async () => {
  const output = copyOf(join(FORMATS, 'site-1'));
  writeFiles(output, { CNAME: 'example.com' });
  expect(await buildSite(await open(), { output })).toMatchObject({ removed: 1 });
  expect(['CNAME', 'apis/loads/index.html', 'apis/gone'].map((path) => existsSync(join(output, path)))).toEqual([
    true,
    true,
    false,
  ]);
});

test('a scenario with every field plays the same', async () => {
  const schema = object({ kg: { type: 'integer' }, state: { enum: ['open', 'booked'] } });
  const load = {
    description: '',
    content: { 'application/json': { schema, examples: { heavy: { value: { kg: 9, state: 'open' } } } } },
  };
  const operation = (operationId) => ({ operationId, responses: { 200: load } });
  const document = api({
    paths: { '/loads': { post: operation('createLoad'), get: operation('getLoad') } },
    webhooks: { moved: { post: { requestBody: load } } },
  });
  const { baseUrl, seen } = await recorder();
  const scenario = join(FORMATS, 'scenario-1/scenario.yaml');
  const mock = await startMock(sourceFromDocument('api', document), { scenario, webhooks: { url: baseUrl } });
  const answers = [];
  for (let turn = 0; turn < 3; turn++) {
    const response = await fetch(`${mock.url}/loads`, { method: 'POST' });
    answers.push([response.status, response.headers.get('retry-after') ?? (await response.json().catch(() => 'cut'))]);
  }
  await expect(fetch(`${mock.url}/loads`, { signal: AbortSignal.timeout(200) })).rejects.toThrow();
  await mock.settled();
  await mock.close();
  expect(answers).toEqual([
    [200, { kg: 9, state: 'booked' }],
    [429, '3'],
    [200, 'cut'],
  ]);
  expect(seen.map(({ body }) => JSON.parse(body).kg)).toEqual([1, 9, 9]);
});
