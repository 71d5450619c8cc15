import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { deploy, lookup, timeline, timelineCsv, validatePayloads, yank } from '../../src/index.js';
import { sourceFromDocument } from '../../src/sources/in-memory.js';
import { waybill } from '../harness/cli.js';
import { fleet, fleetApi, granted } from './support.js';

let team;
let contract;
beforeAll(async () => {
  team = await fleet();
  contract = await (await team.open()).contract('fleet');
});

const asked = async (...args) => (await team.cli(...args, '--format', 'json')).json();
const versionsIn = ({ versions }) => versions.map(({ version }) => version);

describe('lookup', () => {
  test('by version: who signed it, and when it was live', async () => {
    const { stdout } = await team.ok('lookup', 'fleet@1.0.0');
    expect(stdout).toContain(`signed by  root (${team.root})`);
    expect(stdout).toMatch(/production +2025-01-01T00:00:00.000Z \(recorded after the fact\) +2025-02-01T12/);
    expect((await team.ok('lookup', 'fleet@^2', '--env', 'staging')).stdout).toContain('never in staging');
  });

  test('by digest, whole or in part, with or without the contract', async () => {
    const { digest } = team.releases[1];
    expect(await asked('lookup', digest)).toMatchObject({ versions: [{ contract: 'fleet', version: '2.0.0' }] });
    expect(versionsIn(await asked('lookup', 'fleet', '--digest', digest.slice(7, 19).toUpperCase()))).toEqual([
      '2.0.0',
    ]);
    expect((await team.cli('lookup', '--digest', '0'.repeat(64))).code).toBe(1);
    expect((await team.cli('lookup', '--digest', 'abc')).code).toBe(2);
  });

  test('by a document file, which says whether the bytes or only the content are the same', async () => {
    const published = (await team.ok('show', 'fleet@1.0.0')).stdout;
    team.write({
      'exact.json': published,
      'source.yaml': stringify(fleetApi()),
      'sorted.json': Object.fromEntries(Object.entries(JSON.parse(published)).sort()),
      'edited.json': published.replace('parked', 'idle'),
    });
    const matches = async (file) => (await asked('lookup', '--file', file)).versions;
    expect(await matches('exact.json')).toMatchObject([{ version: '1.0.0', match: 'bytes' }]);
    expect(await matches('source.yaml')).toMatchObject([{ version: '1.0.0', match: 'content' }]);
    expect(await matches('sorted.json')).toMatchObject([{ version: '1.0.0', match: 'content' }]);
    expect((await team.cli('lookup', 'fleet', '--file', 'edited.json')).code).toBe(1);
  });

  test('one schema or operation, as it was then, with what it refers to', async () => {
    const { versions } = await asked('lookup', 'fleet', '--at', '2025-02-01', '--schema', 'Reading');
    expect(versions.map(({ schema }) => schema.definition.properties.state.enum.length)).toEqual([2, 3]);
    expect(Object.keys(versions[0].schema.components.schemas)).toEqual(['Driver']);
    const { stdout } = await team.ok('lookup', 'fleet@1.0.0', '--operation', 'post /reading');
    expect(stdout).toMatch(/POST \/reading in fleet@1.0.0:[\s\S]*"addReading"[\s\S]*"licence"/);
    expect(await team.cli('lookup', 'fleet', '--schema', 'Raeding')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('Did you mean "Reading"?'),
    });
  });

  test('a timeline includes both ends of its period, and all of a last day', async () => {
    expect(versionsIn(timeline(contract))).toEqual(['1.0.0', '2.0.0']);
    expect(versionsIn(timeline(contract, { to: '2025-02-01T11:59:59.999Z' }))).toEqual(['1.0.0']);
    expect(versionsIn(timeline(contract, { to: '2025-02-01' }))).toEqual(['1.0.0', '2.0.0']);
    expect(versionsIn(timeline(contract, { from: '2025-02-01T12:00Z' }))).toEqual(['2.0.0']);
    expect(() => timeline(contract, { from: '2025-03-01', to: '2025-01-01' })).toThrow('before it starts');
    expect((await team.ok('lookup', 'fleet', '--timeline')).stdout).toMatch(/2\.0\.0 +production .* still live +root/);
    expect((await team.ok('lookup', 'fleet', '--format', 'csv')).stdout).toBe(timelineCsv(timeline(contract)));
  });

  test('a late record that takes a version out of the answer is shown', async () => {
    const at = '2025-03-01T00:00Z';
    expect(lookup(contract, { at }).recordedLater.map(({ kind }) => kind)).toEqual(['deploy', 'deploy', 'retire']);
    expect(lookup(contract, { at: new Date() }).recordedLater).toEqual([]);
    expect((await team.ok('lookup', 'fleet', '--at', at)).stdout).toMatch(/retire 1\.0\.0 .*recorded after the fact/);
  });

  test.each([
    [[]],
    [['fleet@1.0.0', '--at', 'now']],
    [['fleet', '--at', 'now', '--from', '2025-01-01']],
    [['fleet@1.0.0', '--format', 'csv']],
    [['fleet', '--schema', 'A', '--operation', 'b']],
  ])('refuses %j', async (args) => {
    expect(await team.cli('lookup', ...args)).toMatchObject({ code: 2, stdout: '' });
  });
});

test('CSV keeps names and reasons as text in a spreadsheet', async () => {
  const other = await fleet();
  const key = await granted(other, 'ci', ['deploy'], '=HYPERLINK("x"),Zoë');
  await deploy(await other.open(), 'fleet', '1.0.0', { key, environment: 'yard' });
  await yank(await other.open(), 'fleet', '1.0.0', { key: other.key, reason: 'units;@SUM(A1)\n=1+1' });
  const csv = timelineCsv(timeline(await (await other.open()).contract('fleet'), { environment: 'yard' }));
  const [heading, row, end] = csv.split('\r\n');
  expect(heading).toMatch(/^\ufeffcontract,environment,version,from,until,/);
  expect(row).toContain(`,"yanked: units;'@SUM(A1)\\u000a=1+1",`);
  expect(row).toContain(`,"'=HYPERLINK(""x""),Zoë (${key.fingerprint})",`);
  expect(end).toBe('');
});

describe('validate', () => {
  const towed = { id: 'a', speed: 0, state: 'towed' };
  const parked = { ...towed, state: 'parked' };
  const jsonLines = (...values) => values.map((value) => `${JSON.stringify(value)}\n`).join('');
  const validated = (content, choice = { schema: 'Reading' }, name = 'payload') => {
    team.write({ [name]: content });
    return validatePayloads([sourceFromDocument('fleet', fleetApi())], join(team.cwd, name), choice);
  };

  test('against a version, naming the line and the field', async () => {
    team.write({ 'towed.json': towed });
    expect(await team.cli('validate', 'fleet@1.0.0', 'towed.json', '--schema', 'Reading')).toMatchObject({
      code: 1,
      stdout: `towed.json:4: /state must be one of "parked", "driving"\nInvalid: 1 of 1 payload, against Reading in fleet@1.0.0.\n`,
    });
    await team.ok('validate', 'fleet', 'towed.json', '--schema', 'Reading');
  });

  test('against whatever was live', async () => {
    const at = (time) =>
      waybill(['validate', 'fleet', '-', '--schema', 'Reading', '--env', 'production', '--at', time], {
        cwd: team.cwd,
        input: jsonLines(parked, towed),
      });
    expect(await at('2025-01-15')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('standard input:2: /state'),
    });
    expect(await at('2025-02-01')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('fleet@1.0.0 accepts 1; Reading in fleet@2.0.0 accepts 2'),
    });
    expect(await at('2024-01-01')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('no version of fleet was live'),
    });
  });

  test('a body is read in its direction: a client sends no readOnly field, and a webhook must', async () => {
    const anonymous = { speed: 0, state: 'parked' };
    const choices = [
      { operation: 'addReading' },
      { operation: 'getReading', response: '200' },
      { operation: 'onReading' },
    ];
    const verdicts = [];
    for (const choice of choices) verdicts.push((await validated(anonymous, choice)).ok);
    expect(verdicts).toEqual([true, false, false]);
  });

  test.each([
    ['CRLF and blank lines', `\r\n${jsonLines(parked, towed).replaceAll('\n', '\r\n\r\n')}`, 4],
    ['UTF-16', Buffer.from(`\ufeff${jsonLines(parked, towed)}`, 'utf16le'), 2],
    ['joined files', `\ufeff${jsonLines(parked)}\ufeff${jsonLines(towed).trim()}`, 2],
    ['a line that is not JSON', `${jsonLines(parked)}{"id":`, 2],
    ['a repeated key', `${jsonLines(parked)}{"id":"a","speed":-1,"speed":0,"state":"parked"}`, 2],
  ])('JSON Lines with %s', async (_, content, line) => {
    expect(await validated(content)).toMatchObject({ payloads: 2, invalid: 1, failures: [{ errors: [{ line }] }] });
  });

  test('a file named .jsonl may start with a broken line, or hold one indented value', async () => {
    const named = (content) => validated(content, { schema: 'Reading' }, 'payloads.jsonl');
    expect(await named(`{"id":\n${jsonLines(parked)}`)).toMatchObject({ payloads: 2, invalid: 1 });
    expect(await named(parked)).toMatchObject({ payloads: 1, invalid: 0 });
  });

  test('counts every failure, and lists a hundred', async () => {
    const { invalid, failures } = await validated(jsonLines(towed).repeat(3000));
    expect([invalid, failures.length]).toEqual([3000, 100]);
  });

  test.each([
    ['\n', { schema: 'Reading' }, 'empty-file'],
    ['{\n"id": }', { schema: 'Reading' }, 'bad-syntax'],
    [Buffer.from('{"id":"\xe9"}', 'latin1'), { schema: 'Reading' }, 'bad-encoding'],
    ['{}', {}, 'usage'],
    ['{}', { schema: 'Nothing' }, 'unknown-schema'],
    ['{}', { schema: '/info' }, 'unknown-schema'],
    ['{}', { schema: '/components/schemas/Reading/properties' }, 'unknown-schema'],
    ['{}', { operation: 'getReading', response: '404' }, 'unknown-response'],
    ['{}', { operation: 'addReading', response: '204' }, 'no-schema'],
  ])('%j with %j is never called valid', async (content, choice, code) => {
    await expect(validated(content, choice)).rejects.toMatchObject({ code, exitCode: 2 });
  });
});
