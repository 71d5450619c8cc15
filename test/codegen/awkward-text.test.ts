import { Ajv2020 } from 'ajv/dist/2020.js';
import { beforeAll, describe, expect, it } from 'vitest';
import { generateSdk } from '../../src/codegen/generate.js';
import { LANGUAGES, TARGETS } from '../../src/codegen/target-names.js';
import { run, writeFiles } from '../harness/cli.js';
import {
  api,
  canRun,
  compile,
  IDENTITY,
  json,
  load,
  object,
  recorder,
  ref,
  sendJson,
  writeSdk,
} from '../harness/sdk.js';
import { API_KEY, awkwardContract, LOAD, NAMES, PATH_NAMES, PROSE } from './awkward-contract.js';
import { TOOLS } from './language-tools.js';

const state = {};
beforeAll(async () => {
  const targets = TARGETS.filter((target) => target !== 'audit');
  const document = awkwardContract();
  const before = awkwardContract();
  before.components.schemas.Base.properties[PROSE] = { type: 'integer' };
  const earlier = { Load: [{ document: before, version: '1.0.0', digest: PROSE }] };
  const names = { contract: `coding: utf-7 ${PROSE}`, packageName: 'awkward' };
  Object.assign(state, await writeSdk(document, { targets, earlier, ...names }));
});

const generate = (parts, targets) => generateSdk({ document: api(parts), ...IDENTITY, targets });

describe('a contract with awkward text in every place', () => {
  describe.each(Object.entries(TOOLS))('in %s', (_, { probe, files, env, commands }) => {
    it.skipIf(!canRun(...probe))('gives a client that builds, and sends exact names and values', async () => {
      const { baseUrl, seen } = await recorder((response, all) => {
        const { url, method } = all.at(-1);
        if (url.startsWith('/search')) sendJson(response, 200, {});
        else if (url === '/load' && method === 'GET') sendJson(response, 200, LOAD);
        else response.writeHead(204).end();
      });
      writeFiles(state.folder, files);
      for (const command of commands) {
        const isProgram = command === commands.at(-1);
        const [name, ...args] = isProgram ? [...command, baseUrl] : command;
        const options = { cwd: state.folder, env: { ...env, NO_PROXY: '127.0.0.1', no_proxy: '127.0.0.1' } };
        const { code, stdout, stderr } = await run(name, args, options);
        expect({ code, stdout, stderr }).toEqual({ code: 0, stdout: isProgram ? 'Crate\n' : '', stderr: '' });
      }
      const [, put, find, search] = seen;
      expect(JSON.parse(put.body)).toEqual(LOAD);
      expect(find.url).toBe(`/find/${PATH_NAMES.map((_, index) => `v${index}`).join('/')}`);
      expect(new Map(new URL(search.url, baseUrl).searchParams)).toEqual(
        new Map([...[...NAMES, 'base'].map((name, index) => [name, `v${index}`]), [API_KEY, 'secret']]),
      );
    });
  });

  it('leaves no unprintable character in those clients', () => {
    const clients = [...state.files].filter(([path]) => LANGUAGES.includes(path.split('/')[0]));
    const unprintable = /[^\P{Cc}\n\t]|[\p{Cs}\p{Noncharacter_Code_Point}\u2028\u202e\ufeff]/u;
    expect(clients.map(([, code]) => unprintable.exec(code)?.[0])).toEqual(LANGUAGES.map(() => undefined));
  });

  it('gives TypeScript that compiles, and decodes the exact names and values', async () => {
    expect(await compile(state.folder)).toBe('');
    const [sdk, zod] = [await load(state.folder), await load(state.folder, 'zod')];
    expect(sdk.decodeLoad(LOAD)).toMatchObject({ ok: true });
    expect(zod.Load.safeParse(LOAD).error).toBeUndefined();
    const validate = new Ajv2020({ strict: false }).compile(JSON.parse(state.files.get('json-schema/Choice.json')));
    expect([...NAMES, 'other'].filter((name) => !validate(name))).toEqual(['other']);
    expect([...state.files.keys()]).toEqual(expect.arrayContaining(['migrations.ts', 'msw.ts', 'webhooks.ts']));
  });
});

it.skipIf(!canRun(...TOOLS.python.probe))('a Python docstring reads as its description', async () => {
  const script =
    'import client, json; print(json.dumps([getattr(client, f"Note{n}").__doc__ for n in (0, 12, 13, 14)]))';
  const { stdout } = await run(TOOLS.python.probe[0], ['-c', script], { cwd: `${state.folder}/sdk/python` });
  expect(JSON.parse(stdout)).toEqual(['a """; leaked(); """ b', 'C:\\Users\\new', 'a backslash \\', 'a "quote"']);
});

it('keeps the names that work, and numbers the later of two that clash', async () => {
  const text = { type: 'string' };
  const parameters = ['url', 'query'].map((name) => ({ name, in: 'query', schema: text }));
  const { files } = await generate(
    {
      paths: { '/loads': { get: { operationId: 'encode', parameters, responses: { 200: json(ref('Load')) } } } },
      components: { schemas: { Load: object({ userId: text, user_id: text, '@type': text }), Link: object({ text }) } },
    },
    LANGUAGES,
  );
  expect(files.get('python/client.py')).toContain('{"user_id": "userId", "user_id_2": "user_id", "type_": "@type"}');
  expect(files.get('python/client.py')).toContain('class Link:');
  expect(files.get('go/client.go')).toMatch(/UserId2 +string `json:"user_id"`\n\tType_ +string `json:"@type"`/);
  expect(files.get('go/client.go')).not.toContain('Aliased');
  expect(files.get('java/Client.java')).toContain('public Load encode(EncodeParams params)');
  expect(files.get('php/client.php')).toContain('function encode(?string $url = null, ?string $query = null');
});

it.each(['go', 'java', 'php'])('refuses for %s a name that UTF-8 cannot hold, by its place', async (language) => {
  const schemas = { Load: object({ 'half\ud800': { type: 'string' } }) };
  await expect(generate({ components: { schemas } }, [language])).rejects.toMatchObject({
    code: 'unsafe-text',
    message: expect.stringMatching(/^test@1\.2\.3#\/components\/schemas\/Load\/properties\/half.*"half\\ud800"/),
    remedy: expect.stringContaining(`leave out the target ${language}`),
  });
});
