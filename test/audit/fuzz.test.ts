import { hash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { verifyTimestamp } from '../../src/audit/checkpoints/rfc3161.js';
import {
  approve,
  createKey,
  openRegistry,
  replayValidationLog,
  verifyEvidence,
  verifyHistory,
  verifyValidationLog,
} from '../../src/index.js';
import { checkpointMessage } from '../../src/runtime/audit/log-format.js';
import { PROJECT, scratch } from '../harness/cli.js';
import { mutatedBytes, mutatedJson, SEARCH, SLOW_SEARCH, unlessRefused } from '../harness/mutations.js';
import { snapshot } from '../harness/registry.js';
import { copyOf, edit } from './support.js';

const frozen = (name) => join(PROJECT, 'test/fixtures/formats', name);
const LOG = frozen('audit-1/decisions.jsonl');
const log = readFileSync(LOG);
const signers = [frozen('audit-1/log.key.pub')];
const file = join(scratch(), 'mutated');

/** Holds `isSound` to whatever `read` accepts of the mutations of a good file. */
async function search(good, read, isSound, how = SEARCH) {
  writeFileSync(file, good);
  const original = await read(file);
  await fc.assert(
    fc.asyncProperty(mutatedBytes(good), async (bytes) => {
      writeFileSync(file, bytes);
      const result = await unlessRefused(() => read(file));
      return result === undefined || isSound(result, original, bytes);
    }),
    how,
  );
}

test('a mutated validation log verifies only as far as it is unchanged', async () => {
  await search(
    log,
    (path) => verifyValidationLog(path, { signers }),
    ({ lastCheckpoint, records }, _, bytes) => {
      const signed = log.subarray(0, log.indexOf(lastCheckpoint) + Buffer.byteLength(lastCheckpoint));
      const decisions = String(signed).match(/"kind":"decision".*\}\n/g) ?? [];
      return (
        log.includes(lastCheckpoint) && signed.equals(bytes.subarray(0, signed.length)) && records === decisions.length
      );
    },
  );
});

test('whatever a writer signs in a validation log is replayed or clearly refused', async () => {
  const key = await createKey(join(scratch(), 'log.key'));
  const registry = await openRegistry(frozen('audit-1/registry'));
  const [open, ...others] = String(log)
    .split('\n')
    .filter((line) => line.endsWith('}'))
    .map((line) => JSON.parse(line));
  const replay = (lines) => {
    let [text, prev] = ['', null];
    for (const [index, { seq, prev: _, ...line }] of [
      ...lines,
      { time: open.time, kind: 'checkpoint', key: key.publicKey },
    ].entries()) {
      let json = JSON.stringify({ seq: index + 1, prev, ...line });
      const signature = Buffer.from(key.signBare(checkpointMessage(json))).toString('base64');
      if (index === lines.length) json = `${json.slice(0, -1)},"signature":"${signature}"}`;
      [text, prev] = [`${text}${json}\n`, hash('sha256', json)];
    }
    writeFileSync(file, text);
    return replayValidationLog(registry, file);
  };
  const decisions = others.filter(({ kind }) => kind === 'decision');
  expect((await replay([open, ...decisions])).replayed).toBe(3);
  const narrowed = { ...decisions[0], fields: ['crew[].name'], redacted: ['/driver/name'] };
  const mutated = fc.oneof(
    mutatedJson(open).map((line) => [line, narrowed]),
    ...[...decisions, narrowed].map((decision) => mutatedJson(decision).map((line) => [open, line])),
  );
  await fc.assert(
    fc.asyncProperty(mutated, async (lines) => void (await unlessRefused(() => replay(lines)))),
    SLOW_SEARCH,
  );
});

test("a log's kept checkpoint that was mutated is refused, or is still one of the log's", async () => {
  await search(
    readFileSync(frozen('audit-1/decisions.seen')),
    (since) => verifyValidationLog(LOG, { signers, since }),
    (_, __, bytes) =>
      String(bytes)
        .split('\n')
        .every((line) => log.includes(line.trim())),
  );
});

test("a registry's kept checkpoint that was mutated is refused, or pins the same", async () => {
  const registry = await openRegistry(frozen('audit-1/registry'));
  const good = readFileSync(frozen('audit-1/kept.checkpoint'));
  const ink = (bytes) => String(bytes).replace(/\s/g, '');
  await search(
    good,
    (since) => verifyHistory(registry, { since }),
    (_, __, bytes) => ink(bytes) === ink(good),
  );
});

test('a mutated proposal is refused, or proposes the same', async () => {
  const registry = await openRegistry(frozen('registry-1/registry'));
  await search(
    readFileSync(frozen('registry-1/proposal.entry')),
    async (path) => JSON.stringify((await approve(registry, path)).proposed),
    (proposed, original) => proposed === original,
  );
});

test('a mutated timestamp is refused, or gives the same time', async () => {
  const [name] = readdirSync(frozen('audit-1/registry/timestamps'));
  await search(
    readFileSync(frozen(`audit-1/registry/timestamps/${name}`)),
    (path) => verifyTimestamp(name, readFileSync(path), `sha256:${name.slice(0, 64)}`, frozen('audit-1/authority.pem')),
    (time, original) => time === original,
    SLOW_SEARCH,
  );
});

test('evidence with any file mutated never verifies', async () => {
  const folder = copyOf(frozen('audit-1/evidence'));
  const good = (path) => readFileSync(frozen(`audit-1/evidence/${path}`));
  const record = mutatedJson(JSON.parse(good('evidence.json')))
    .map((value) => Buffer.from(`${JSON.stringify(value, null, 2)}\n`))
    .filter((bytes) => !bytes.equals(good('evidence.json')));
  const changes = fc.oneof(
    fc
      .constantFrom(...Object.keys(snapshot(folder)))
      .chain((path) => fc.tuple(fc.constant(path), mutatedBytes(good(path)))),
    fc.tuple(fc.constant('evidence.json'), record),
  );
  await verifyEvidence(folder);
  await fc.assert(
    fc.asyncProperty(changes, async ([path, bytes]) => {
      writeFileSync(join(folder, path), bytes);
      const result = await unlessRefused(() => verifyEvidence(folder));
      writeFileSync(join(folder, path), good(path));
      return result === undefined;
    }),
    SLOW_SEARCH,
  );
});

const DEEP = `"format":${'['.repeat(1e5)}${']'.repeat(1e5)}`;

test.each([
  ['a format nested without end', (text) => text.replace('"format":1', DEEP), 'its format is a list'],
  ['spaces at the ends of its lines', (text) => text.replaceAll('\n', ' \n'), 'its line ends'],
])('a validation log with %s is refused for that', async (_, change, problem) => {
  writeFileSync(file, change(String(log)));
  await expect(verifyValidationLog(file)).rejects.toThrow(problem);
});

test("blank lines at a validation log's end are neither damage nor a crash", async () => {
  writeFileSync(file, `${log}\n \n\n`);
  expect(await verifyValidationLog(file)).toMatchObject({ records: 4, closed: true, tornLines: 0 });
});

test.each([
  ['a format nested without end', (text) => text.replace('"format": 1', DEEP), 'its format is a list'],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n'), 'its line ends'],
  ['UTF-16', (text) => Buffer.from(text, 'utf16le'), 'its encoding'],
])('evidence with %s is refused for that', async (_, change, problem) => {
  const folder = copyOf(frozen('audit-1/evidence'));
  edit(join(folder, 'evidence.json'), change);
  await expect(verifyEvidence(folder)).rejects.toThrow(problem);
});
