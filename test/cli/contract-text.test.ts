// A contract's text reaches terminals and CI logs. There it stays inside its line, and is no command.
import { beforeAll, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { waybillServer } from '../harness/cli.js';
import { provider } from '../harness/registry.js';
import { buildAction, listen, mockGitHub, runAction } from '../harness/runner.js';

const BREAKS = ['\n', '\r', '\r\n', '\u2028', '\u2029', '\u0085', '\v', '\f'];
const TAIL = `${BREAKS.map((mark) => `${mark}::error::LEAK${mark}LEAK`).join('')}\x1b[2J\x9b0m ##[error]x`;
const odd = (name) => name + TAIL;

function contract(edited = false) {
  const texts = { summary: odd('summary'), description: odd(edited ? 'new' : 'old') };
  const { description } = texts;
  const values = { type: 'string', description, enum: edited ? [odd('van')] : [odd('van'), odd('dry')] };
  const load = { type: 'object', description, required: [odd('kind')], properties: { [odd('kind')]: values } };
  const content = {
    'application/json': { schema: { $ref: `#/components/schemas/${encodeURIComponent(odd('Load'))}` } },
  };
  const operation = (name) => ({
    ...texts,
    operationId: odd(name),
    tags: [odd('tag')],
    parameters: [{ name: odd('q'), in: 'query', required: edited, schema: values }],
    requestBody: { required: true, content },
    responses: { 200: { description, content } },
  });
  return {
    openapi: '3.1.0',
    info: { title: odd('title'), version: odd('1'), description },
    paths: { [odd('/loads')]: { post: operation('create') }, '/plain': { post: operation('plain') } },
    webhooks: { [odd('moved')]: { post: operation('moved') } },
    components: { schemas: { [odd('Load')]: load, Plain: load } },
  };
}

/** The lines that a contract started, or that a terminal or a runner would obey. */
function faultsIn({ stdout, stderr }, hasAnnotations = false) {
  return `${stdout}\n${stderr}`.split(/\r?\n/).filter((line) => {
    const isOurs = hasAnnotations && /^::(error|warning|notice) .*title=/.test(line);
    return /^\s*(: ?:error::)?LEAK|##\[|[\p{Cc}\u2028\u2029]/u.test(line) || (/^\s*::/.test(line) && !isOurs);
  });
}

/** Without control characters, YAML could write these as they are. */
const PLAIN = {
  openapi: '3.1.0',
  info: { title: 'a ##[error]x', version: '1', description: 'a\n  ::error::LEAK\n', 'x-keys': { '::error::LEAK': 1 } },
  paths: {},
};

let team;
beforeAll(async () => {
  team = await provider();
  team.write({
    'old.json': contract(),
    'new.json': contract(true),
    'dangling.json': { ...contract(), components: { schemas: { A: { $ref: odd('#/none') } } } },
    'outside.json': { ...contract(), paths: { '/a': { $ref: odd('file') } } },
    'invalid.json': { ...contract(), paths: { [odd('/a')]: odd('text') } },
    'version.json': { ...contract(), openapi: odd('9') },
    'swagger.json': {
      swagger: '2.0',
      info: contract().info,
      paths: { [odd('/a')]: { get: { parameters: [{ in: odd('x') }] } } },
    },
    'plain.json': PLAIN,
    'twice.yaml': `${JSON.stringify(odd('key'))}: 1\n`.repeat(2),
    'payload.json': { [odd('kind')]: odd('other') },
    'strict/redocly.yaml': 'extends: [recommended-strict]\n',
    'strict/api.json': contract(),
    'lost/waybill.json': { registry: '../registry', contracts: { odd: { range: '*', [odd('key')]: 1 } } },
  });
  await team.publish('odd', contract());
  await team.ok('deploy', 'odd@1.0.0', '--env', 'live');
  await team.ok('add', 'odd');
  await team.ok('register', '--name', 'shop');
  await team.publish('odd', contract(true));
  await team.ok('deprecate', 'odd@1.0.0', '--reason', '##[error]x');
});

const formats = (line, names) => names.split(' ').map((name) => `${line} --format ${name}`);

// Each of these prints some of the contract's text.
test.each([
  ...formats('diff old.json new.json', 'text json markdown junit sarif github'),
  ...formats('check', 'text json markdown junit github'),
  ...formats('check --folder lost', 'text github'),
  ...['dangling.json', 'outside.json', 'invalid.json', 'version.json', 'twice.yaml'].map((file) => `build ${file}`),
  ...formats('validate old.json payload.json --operation absent', 'text json'),
  'diff old.json new.json --engine oasdiff',
  'diff odd@1.0.0 new.json',
  ...formats('build old.json', 'text yaml'),
  'build plain.json --format yaml',
  'build swagger.json',
  'lint old.json',
  'publish strict strict/api.json --dry-run',
  'publish odd@1.0.1 new.json',
  'validate old.json payload.json --schema absent',
  'validate old.json payload.json --schema Plain',
  'lookup odd@1.0.0 --schema Plain',
  'lookup odd@1.0.0 --operation absent',
  'add odd --operations absent',
  'can-i-deploy odd@2.0.0 --env live',
  'log odd',
  'list odd',
  'generate',
  'update',
])('%s', async (line) => {
  const result = await team.cli(...line.split(' '));
  expect(result.stdout + result.stderr).toMatch(/LEAK|\[error\]x/);
  expect(faultsIn(result, line.endsWith('github'))).toEqual([]);
});

test.each(['site -o site', 'evidence odd -o evidence', 'verify', 'narrow --dry-run', 'lookup odd --format csv'])(
  '%s',
  async (line) => {
    expect(faultsIn(await team.cli(...line.split(' ')))).toEqual([]);
  },
);

const testAgainst = (url, format) =>
  team.cli('test', 'old.json', '--url', url, '--allow', 'all', '--runs', '1', '--format', format);

test('mock, and test against it', async () => {
  const mock = await waybillServer(['mock', 'new.json'], { cwd: team.cwd });
  const result = await testAgainst(mock.url, 'text');
  expect([result.stdout, faultsIn(result)]).toEqual([expect.stringContaining('LEAK'), []]);
  expect(faultsIn({ stdout: '', stderr: mock.log() })).toEqual([]);
});

test.each(['text', 'junit'])('test --format %s against a provider that fails', async (format) => {
  const result = await testAgainst(await listen((_, response) => response.writeHead(500).end(TAIL)), format);
  expect([result.stdout, faultsIn(result)]).toEqual([expect.stringContaining('LEAK'), []]);
});

describe("the Action's log", () => {
  let main;
  beforeAll(async () => {
    main = await buildAction();
  });
  const asProvider = (source) => ({ mode: 'provider', contract: 'odd', source });

  test.each([
    ['for a consumer', {}],
    ['for a provider', asProvider('old.json')],
    ['for a source with a dangling reference', asProvider('dangling.json')],
  ])('%s', async (_, inputs) => {
    const result = await runAction(main, await mockGitHub(), team.cwd, { root: team.root, ...inputs });
    expect([result.stdout, faultsIn(result, true)]).toEqual([expect.stringContaining('LEAK'), []]);
  });
});

test('JSON, YAML and the library keep the exact text', async () => {
  expect((await team.ok('build', 'old.json')).json().info.title).toBe(odd('title'));
  expect(parse((await team.ok('build', 'plain.json', '--format', 'yaml')).stdout)).toEqual(PLAIN);
  const failed = await team.cli('validate', 'old.json', 'payload.json', '--operation', 'absent', '--format', 'json');
  expect(failed.json().error.remedy).toContain(odd('create'));
});
