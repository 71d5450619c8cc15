import { createHash } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import { setPolicy, yank } from '../../src/index.js';
import { recheckRelease } from '../../src/publish/publish.js';
import { run, waybill } from '../harness/cli.js';
import { api, provider, snapshot } from '../harness/registry.js';

const BASE = api();
const REWORDED = api({ title: 'Loads, reworded' });
const ADDED = api({ paths: ['trucks'] });
const BROKEN = api({ equipment: ['dry'] });

async function published(versions) {
  const team = await provider();
  for (const [version, document] of Object.entries(versions)) await team.publish(`loads@${version}`, document);
  return team;
}

describe('the version that publish picks', () => {
  test.each([
    ['1.2.3', REWORDED, '1.2.4'],
    ['1.2.3', ADDED, '1.3.0'],
    ['1.2.3', BROKEN, '2.0.0'],
    ['0.2.3', REWORDED, '0.2.4'],
    ['0.2.3', ADDED, '0.2.4'],
    ['0.2.3', BROKEN, '0.3.0'],
    ['0.0.3', BROKEN, '0.1.0'],
  ])('after %s, case %#', async (base, document, version) => {
    const team = await published({ [base]: BASE });
    expect(await team.publish('loads', document)).toMatchObject({ version, comparedWith: base, unchanged: false });
  });

  test('is 1.0.0 at first', async () => {
    expect((await (await provider()).publish('loads', BASE)).version).toBe('1.0.0');
  });

  test('compares with what is on offer, and passes over a yanked number', async () => {
    const team = await published({ '1.0.0': BASE, '1.1.0': api({ paths: ['mistake'] }) });
    await yank(await team.open(), 'loads', '1.1.0', { key: team.key, reason: 'a mistake' });
    expect(await team.publish('loads', ADDED)).toMatchObject({ version: '1.1.1', comparedWith: '1.0.0' });
    await expect(team.publish('loads@1.1.0', ADDED)).rejects.toMatchObject({ code: 'version-taken' });
  });
});

describe('after a major is yanked', () => {
  async function withYanked(versions, ...yanked) {
    const team = await published(versions);
    for (const version of yanked) await yank(await team.open(), 'loads', version, { key: team.key, reason: 'wrong' });
    return team;
  }
  const OTHER_BREAK = api({ equipment: ['reefer'] });

  test.each([
    [{ '1.0.0': BASE, '2.0.0': BROKEN }, '3.0.0'],
    [{ '1.0.0': BASE, '2.1.0': BROKEN }, '3.0.0'],
    [{ '1.0.0': BASE, '2.0.0': BROKEN, '3.0.0': BROKEN }, '4.0.0'],
    [{ '0.2.3': BASE, '0.3.0': BROKEN }, '0.4.0'],
    [{ '1.0.0': BASE, '2.0.0-rc.1': BROKEN }, '2.0.0'],
  ])('a break starts a major that nobody has used, case %#', async (versions, version) => {
    const team = await withYanked(versions, ...Object.keys(versions).slice(1));
    const [base] = Object.keys(versions);
    const refusal = await team.publish(`loads@${base.replace(/\d$/, '9')}`, OTHER_BREAK).catch((error) => error);
    expect(refusal.remedy).toContain(`Publish it as ${version},`);
    expect(await team.publish('loads', OTHER_BREAK)).toMatchObject({ version, comparedWith: base });
  });

  test('a fix may be named in that major, unless it breaks those who took the yanked release', async () => {
    const team = await withYanked({ '1.0.0': BASE, '2.0.0': BROKEN }, '2.0.0');
    await expect(team.publish('loads@2.0.1', OTHER_BREAK)).rejects.toThrow('the consumers of the yanked 2.0.0');
    expect(await team.publish('loads@2.0.1', BROKEN)).toMatchObject({ comparedWith: '1.0.0' });
  });

  test('such a release that an earlier Waybill signed is still worked out as it was', async () => {
    const team = await withYanked({ '1.0.0': BASE, '2.0.0': BROKEN }, '2.0.0');
    const { digest } = await team.publish('copy@2.0.1', OTHER_BREAK);
    const registry = await team.open();
    const event = { kind: 'publish', version: '2.0.1', digest, comparedWith: '1.0.0' } as const;
    expect(await recheckRelease(registry, await registry.contract('loads'), event, 'entry')).toMatchObject({ digest });
  });
});

describe('a version that is too small', () => {
  test.each([
    ['1.0.0', '1.1.0', BROKEN],
    ['1.0.0', '1.0.1', ADDED],
    ['1.0.0', '1.1.0-rc.1', BROKEN],
    ['0.1.0', '0.1.1', BROKEN],
  ])('%s then %s is refused', async (base, version, document) => {
    const team = await published({ [base]: BASE });
    await expect(team.publish(`loads@${version}`, document)).rejects.toMatchObject({ code: 'bump-too-small' });
  });

  test('exits 1, lists the changes that force more, and writes nothing', async () => {
    const team = await published({ '1.0.0': BASE });
    team.write({ 'api.json': BROKEN });
    const before = snapshot(team.folder);
    const refused = await team.cli('publish', 'loads@1.1.0', 'api.json');
    expect(refused.code).toBe(1);
    expect(refused.stdout).toMatch(/^breaking: .*reefer/);
    expect(refused.stderr).toBe(
      'error: loads@1.1.0 is refused: the changes since 1.0.0 need a major release\nPublish it as 2.0.0, or leave the version out.\n',
    );
    const asJson = (await team.cli('publish', 'loads@1.1.0', 'api.json', '--format', 'json')).json();
    expect(asJson).toMatchObject({
      error: { code: 'bump-too-small' },
      bump: 'major',
      changes: [{ level: 'breaking' }],
    });
    expect(snapshot(team.folder)).toEqual(before);
  });

  test('yanking the only release does not lift the check', async () => {
    const team = await published({ '1.0.0': BASE });
    await yank(await team.open(), 'loads', '1.0.0', { key: team.key, reason: 'out of the way' });
    await expect(team.publish('loads@1.1.0', BROKEN)).rejects.toMatchObject({ code: 'bump-too-small' });
  });
});

test('prereleases may break each other, and the release may repeat the last of them', async () => {
  const team = await published({ '1.0.0': BASE, '1.1.0-rc.1': api({ paths: ['draft'] }), '1.1.0-rc.2': ADDED });
  expect(await team.publish('loads', ADDED)).toMatchObject({ version: '1.1.0', comparedWith: '1.0.0' });
});

test('a backport is compared with the closest earlier version', async () => {
  const team = await published({ '1.2.0': BASE, '2.0.0': BROKEN });
  expect(await team.publish('loads@1.2.1', REWORDED)).toMatchObject({ comparedWith: '1.2.0', bump: 'patch' });
  await expect(team.publish('loads@1.2.2', BROKEN)).rejects.toMatchObject({ code: 'bump-too-small' });
  expect((await team.ok('list', '--format', 'json')).json().contracts[0].latest).toBe('2.0.0');
});

test('a backport may not offer what a later release of its major lacks', async () => {
  const team = await published({ '1.0.0': BASE, '1.2.0': ADDED });
  await expect(team.publish('loads@1.1.0', api({ paths: ['depots'] }))).rejects.toThrow('the later 1.2.0 would break');
});

test.each(['loads', 'loads@1.0.0', 'loads@v1.0.0'])(
  'the same content again as %s is nothing to do',
  async (reference) => {
    const team = await published({ '1.0.0': BASE });
    team.write({ 'same.json': Object.fromEntries(Object.entries(BASE).reverse()) });
    const before = snapshot(team.folder);
    expect((await team.ok('publish', reference, 'same.json')).stdout).toBe(
      'Nothing to do: loads@1.0.0 holds this content.\n',
    );
    expect(snapshot(team.folder)).toEqual(before);
  },
);

test('other content never replaces a version', async () => {
  const team = await published({ '1.0.0': BASE });
  team.write({ 'other.json': REWORDED });
  const before = snapshot(team.folder);
  expect(await team.cli('publish', 'loads@1.0.0', 'other.json')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('never changes'),
  });
  expect(snapshot(team.folder)).toEqual(before);
});

test('--dry-run needs no key, writes nothing and foretells the digest', async () => {
  const team = await published({ '1.0.0': BASE });
  const before = snapshot(team.folder);
  const options = { cwd: team.cwd, input: JSON.stringify(ADDED) };
  const dry = (await waybill(['publish', 'loads', '-', '--dry-run', '--format', 'json'], options)).json();
  expect(snapshot(team.folder)).toEqual(before);
  expect(await team.publish('loads', ADDED)).toMatchObject({ version: '1.1.0', digest: dry.digest });
});

test("show gives the published bytes: the author's order, with the version stamped", async () => {
  const team = await provider();
  const yaml = `info: {version: draft, title: T}
openapi: 3.0.3
paths: {/a: {get: {responses: {404: {description: No}, 200: {description: Yes, x-max: 9223372036854775807}}}}}`;
  team.write({ 'api.yaml': yaml });
  const { digest } = (await team.ok('publish', 'loads@3.1.4', 'api.yaml', '--format', 'json')).json();
  const { stdout } = await team.ok('show', 'loads@^3');
  expect(`sha256:${createHash('sha256').update(stdout).digest('hex')}`).toBe(digest);
  expect(stdout.replace(/\s/g, '')).toBe(
    '{"info":{"version":"3.1.4","title":"T"},"openapi":"3.0.3","paths":{"/a":{"get":{"responses":{"404":{"description":"No"},"200":{"description":"Yes","x-max":9223372036854775807}}}}}}',
  );
  expect((await team.ok('diff', 'loads@3.1.4', 'api.yaml', '--format', 'json')).json()).toEqual({
    bump: 'none',
    changes: [],
  });
});

describe('policy', () => {
  test('a waiver lets one change pass, and is recorded in the signed entry', async () => {
    const team = await published({ '1.0.0': BASE });
    team.write({ 'api.json': BROKEN });
    const [{ fingerprint }] = (await team.cli('diff', 'loads@1.0.0', 'api.json', '--format', 'json')).json().changes;
    expect(await team.cli('publish', 'loads@1.1.0', 'api.json', '--waive', 'ffffffffffff=no such')).toMatchObject({
      code: 1,
    });
    expect(await team.cli('publish', 'loads', 'api.json', '--waive', 'ffffffffffff=no such')).toMatchObject({
      code: 2,
    });
    await team.ok('publish', 'loads@1.1.0', 'api.json', '--waive', `${fingerprint}=never sent = safe`);
    const { entries } = (await team.ok('log', 'loads', '--format', 'json')).json();
    expect(entries[1].waivers).toEqual([{ fingerprint, reason: 'never sent = safe' }]);
  });

  test('the mode decides what needs a major', async () => {
    const team = await published({ '1.0.0': BASE });
    await team.ok('policy', 'loads', '--mode', 'full');
    await expect(team.publish('loads@1.1.0', ADDED)).rejects.toMatchObject({ code: 'bump-too-small' });
    await team.ok('policy', 'loads', '--mode', 'none');
    expect((await team.publish('loads', BROKEN)).version).toBe('1.1.0');
    expect((await team.ok('policy', 'loads', '--format', 'json')).json().compatibility.mode).toBe('none');
  });

  test('the mode none takes any higher version, and verify agrees', async () => {
    const team = await published({ '1.13.3': BASE });
    await team.ok('policy', 'loads', '--mode', 'none');
    const commit = 'git init -q; git add registry; git -c user.name=t -c user.email=t@example.com commit -qm base';
    await run('bash', ['-ec', commit], { cwd: team.cwd });
    await team.publish('loads@1.13.4', ADDED);
    await team.publish('loads@1.13.5', BROKEN);
    await expect(team.publish('loads@1.13.5', BASE)).rejects.toMatchObject({ code: 'version-taken' });
    expect((await team.ok('verify', '--base', 'HEAD')).stdout).toContain('loads@1.13.5 fits');
  });

  test('a transitive policy catches a break made in two steps', async () => {
    const withBody = (properties) => {
      const document = api();
      document.paths['/loads'].post.requestBody.content['application/json'].schema = {
        type: 'object',
        properties: { id: { type: 'string' }, ...properties },
      };
      return document;
    };
    const team = await published({ '1.0.0': withBody({ note: { type: 'string' } }), '1.1.0': withBody({}) });
    const retyped = withBody({ note: { type: 'integer' } });
    await setPolicy(await team.open(), 'loads', { key: team.key, transitive: true });
    await expect(team.publish('loads@1.2.0', retyped)).rejects.toThrow('the changes since 1.0.0 need a major');
    await setPolicy(await team.open(), 'loads', { key: team.key, transitive: false });
    expect((await team.publish('loads', retyped)).version).toBe('1.2.0');
  });

  test('a rule can be raised, and given its own level back', async () => {
    const team = await published({ '1.0.0': BASE });
    const renamed = api();
    renamed.paths['/loads'].post.operationId = 'offerLoad';
    await team.ok('policy', 'loads', '--level', 'operation-id-changed=breaking');
    await expect(team.publish('loads@1.1.0', renamed)).rejects.toMatchObject({ code: 'bump-too-small' });
    await team.ok('policy', 'loads', '--level', 'operation-id-changed=default');
    expect((await team.publish('loads', renamed)).version).toBe('1.1.0');
  });
});

test.each([
  [['publish', 'Loads', 'api.json'], 'such as "loads"'],
  [['publish', '../up', 'api.json'], 'cannot be the name of a contract'],
  [['publish', 'nul', 'api.json'], 'no Windows device name'],
  [['publish', 'loads@1.1', 'api.json'], '"1.1" is not a version'],
  [['publish', 'loads@1.1.0+b5', 'api.json'], 'is not a version'],
  [['publish', 'loads', 'api.json', '--key', 'absent.key'], 'absent.key: there is no such key file'],
  [['publish', 'loads', 'api.json', '--registry', 'nowhere'], 'there is no registry at nowhere'],
  [['log', 'laods'], 'Did you mean "loads"?'],
  [['show', 'loads@9.9.9'], 'has no version 9.9.9'],
  [['list', '--root', 'abc'], 'is not a key fingerprint'],
  [['list', '--registry', 'a', '--registry', 'b'], '--registry is given more than once'],
  [['policy', 'loads', '--signers', '2'], '1 key may publish loads'],
  [['policy', 'loads', '--signers', '0'], 'must be a whole number from 1'],
])('%j exits 2 and says why', async (args, reason) => {
  const team = await published({ '1.0.0': BASE });
  team.write({ 'api.json': ADDED });
  const before = snapshot(team.cwd);
  const result = await team.cli(...args);
  expect(result.stderr).toContain(reason);
  expect(result.code).toBe(2);
  expect(snapshot(team.cwd)).toEqual(before);
});

describe('lint', () => {
  let team;
  beforeAll(async () => {
    team = await published({ '1.0.0': BASE });
    team.write({ 'redocly.yaml': 'rules:\n  operation-summary: error\n', 'api.json': ADDED });
  });

  test('does not run where there is no redocly.yaml', async () => {
    const plain = await provider();
    plain.write({ 'api.json': BASE });
    expect((await plain.cli('publish', 'loads', 'api.json')).code).toBe(0);
  });

  test.each(['publish loads api.json', 'publish loads api.json --dry-run'])(
    'fails "%s" where there is one',
    async (line) => {
      const result = await team.cli(...line.split(' '));
      expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('operation-summary') });
    },
  );
});
