import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { freshContract } from '../../src/audit/checkpoints/freshness.js';
import { openProject } from '../../src/consumer/project.js';
import { deploy, loadKey, setPolicy, verifyHistory } from '../../src/index.js';
import { bodyText, joinEntryFile, splitEntryFile } from '../../src/registry/entries/entry-file.js';
import { Registry } from '../../src/registry/registry.js';
import { formatSignature, parseSignature, signatureHolds } from '../../src/registry/signatures/ssh-signature.js';
import { armour, unarmour } from '../../src/registry/signatures/ssh-wire.js';
import { parseTime } from '../../src/support/time.js';
import { PROJECT, scratch } from '../harness/cli.js';
import { mutatedBytes, mutatedJson, SEARCH, unlessRefused } from '../harness/mutations.js';
import { api, provider, snapshot } from '../harness/registry.js';

let team;
let files;
beforeAll(async () => {
  team = await provider();
  await team.publish('loads', api());
  await team.publish('trucks', api());
  await deploy(await team.open(), 'trucks', '1.0.0', { key: team.key, environment: 'production' });
  await team.publish('vans', api());
  await setPolicy(await team.open(), 'vans', { key: team.key, levels: { 'status-added': 'docs' } });
  await team.ok('key', 'create', 'ci.key');
  await team.ok('key', 'grant', 'ci.key.pub', '--contracts', '*', '--actions', 'publish');
  await team.ok('key', 'revoke', 'ci');
  await team.publish('yards', api());
  const waivers = [{ fingerprint: 'abc', reason: 'agreed', expires: '2999-01-01' }];
  const slice = { operations: ['createLoad'], fields: { createLoad: ['id'] } };
  await team.forge('contracts/yards', { kind: 'register', consumer: 'tms', version: '1.0.0', slice, waivers }, [
    team.key,
  ]);
  await team.ok('checkpoint');
  files = new Map(Object.entries(snapshot(team.folder)).map(([path, text]) => [path, Buffer.from(text)]));
});

const LAST_ENTRIES = [
  'trust/00000003.entry',
  'contracts/loads/00000001.entry',
  'contracts/trucks/00000002.entry',
  'contracts/vans/00000002.entry',
  'contracts/yards/00000002.entry',
  'checkpoints/00000001.entry',
];

function verifyWith(changed, bytes) {
  // The checkpoint pins every other entry, and would refuse a change before its reader saw it.
  const isLeftOut = (path) => path.startsWith('checkpoints/') && path !== changed;
  const read = async (path) => (path === changed ? bytes : isLeftOut(path) ? undefined : files.get(path));
  const list = async (folder) => (folder === 'contracts' ? ['loads', 'trucks', 'vans', 'yards'] : []);
  const registry = new Registry({ location: 'memory', read, list });
  return unlessRefused(async () => {
    if (changed.startsWith('checkpoints/'))
      await unlessRefused(() => freshContract(registry, 'loads', { maxAge: '1d' }));
    return verifyHistory(registry);
  });
}

test.each(LAST_ENTRIES)('a mutated %s never verifies', async (path) => {
  expect(await verifyWith(path, files.get(path))).toBeDefined();
  await fc.assert(
    fc.asyncProperty(mutatedBytes(files.get(path)), async (bytes) => (await verifyWith(path, bytes)) === undefined),
    SEARCH,
  );
});

test.each(LAST_ENTRIES)('whatever a trusted key signs as %s is read or clearly refused', async (path) => {
  const body = JSON.parse(splitEntryFile(path, files.get(path)).json);
  await fc.assert(
    fc.asyncProperty(mutatedJson(body), async (changed) => {
      const json = bodyText(changed);
      await verifyWith(path, joinEntryFile({ json, signatures: [await team.key.sign(Buffer.from(json))] }));
    }),
    SEARCH,
  );
});

test('a mutated signature never holds', async () => {
  const message = Buffer.from('message');
  const blob = unarmour('SSH SIGNATURE', formatSignature(await team.key.sign(message)));
  await fc.assert(
    fc.asyncProperty(mutatedBytes(blob), async (bytes) => {
      const signature = parseSignature(armour('SSH SIGNATURE', bytes));
      return !signature || !(await signatureHolds(signature, message));
    }),
    SEARCH,
  );
});

test('a mutated key is refused, or still signs as itself', async () => {
  const label = 'OPENSSH PRIVATE KEY';
  const blob = unarmour(label, readFileSync(team.keyFile, 'utf8'));
  await fc.assert(
    fc.asyncProperty(mutatedBytes(blob), async (bytes) => {
      const signature = await unlessRefused(async () => (await loadKey(armour(label, bytes))).sign(Buffer.from('m')));
      return !signature || signature.publicKey === team.key.publicKey;
    }),
    SEARCH,
  );
});

test.each(['waybill.lock', 'waybill.json'])('a mutated %s is read or clearly refused', async (name) => {
  const [good, folder] = [readFileSync(join(PROJECT, 'test/fixtures/formats/consumer-1', name)), scratch()];
  const texts = mutatedJson(JSON.parse(good.toString())).map((value) => JSON.stringify(value));
  await fc.assert(
    fc.asyncProperty(fc.oneof(mutatedBytes(good), texts), async (content) => {
      writeFileSync(join(folder, name), content);
      await unlessRefused(() => openProject({ folder }));
    }),
    SEARCH,
  );
});

test('a mutated time is refused, or gives an instant that reads back as itself', async () => {
  const samples = [
    '2026-03-04T14:30:00.123+05:30',
    'Wed, 04 Mar 2026 14:30:00 GMT',
    '1772634600.5',
    '0000-01-01 0:00Z',
  ];
  await fc.assert(
    fc.asyncProperty(fc.oneof(...samples.map((sample) => mutatedBytes(Buffer.from(sample)))), async (bytes) => {
      const span = await unlessRefused(() => parseTime(bytes.toString()));
      return !span || (parseTime(span.first).first === span.first && span.first <= span.last);
    }),
    { ...SEARCH, numRuns: SEARCH.numRuns * 10 },
  );
});

test.each(['format', 'log', 'kind'])('an entry whose %s is nested without end is refused', async (field) => {
  const [path] = LAST_ENTRIES;
  const text = String(files.get(path)).replace(
    new RegExp(`(?<="${field}": ).*(?=,)`),
    '['.repeat(1e5) + ']'.repeat(1e5),
  );
  expect(await verifyWith(path, Buffer.from(text))).toBeUndefined();
});
