import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { sourceFromDocument } from '../../../src/sources/in-memory.js';
import { testProvider } from '../../../src/testing/provider/index.js';
import { PROJECT, run, scratch, waybill, waybillOk, writeFiles } from '../../harness/cli.js';
import { startExampleProvider, TOKEN } from '../../harness/examples.js';
import { api, json, listen, object, recorder, sendJson } from '../../harness/sdk.js';

const FREIGHT = join(PROJECT, 'generated/openapi/freight-2.0.0.json');
const freight = sourceFromDocument('freight', readFileSync(FREIGHT, 'utf8'));
const AUTH = ['-H', `Authorization: Bearer ${TOKEN}`];

const isFor = (request, route) => new RegExp(`^${route}$`).test(`${request.method} ${new URL(request.url).pathname}`);
const outcomes = ({ operations }) => Object.fromEntries(operations.map((each) => [each.operation, each.outcome]));
const failuresOf = ({ operations }) =>
  operations.flatMap(({ operation, failures }) => failures.map((failure) => ({ operation, ...failure })));

/** A fault in the successes of one route. */
const answering = (route, edit) => async (request, serve) => {
  const response = await serve(request);
  if (!isFor(request, route) || !response.ok) return response;
  const edited = edit(await response.json(), response);
  return edited instanceof Response ? edited : Response.json(edited, { status: response.status });
};

/** A fault in how tenders are read. */
const reading = (edit) => async (request, serve) => {
  if (!isFor(request, 'POST /tenders')) return serve(request);
  const text = await request.text();
  const body = await new Response(text).json().catch(() => undefined);
  const edited = body && typeof body === 'object' ? edit(body) : text;
  if (edited instanceof Response) return edited;
  const headers = new Headers(request.headers);
  headers.delete('content-length');
  return serve(
    new Request(request.url, { method: 'POST', headers, body: edited === text ? text : JSON.stringify(edited) }),
  );
};

async function tested(around, options = {}) {
  const { url } = await startExampleProvider(around);
  return testProvider(freight, { url, allow: ['all'], auth: { bearerToken: TOKEN }, runs: 5, ...options });
}

async function against(document, listener, options = {}) {
  const url = await listen(listener);
  return testProvider(sourceFromDocument('api', document), { url, ...options });
}

test('the example provider passes', async () => {
  const { url } = await startExampleProvider();
  const cwd = scratch();
  const result = await waybill(['test', FREIGHT, '--url', url, '--allow', 'POST', ...AUTH, '--junit', 'j.xml'], {
    cwd,
  });
  expect([result.code, result.stdout]).toEqual([
    0,
    expect.stringMatching(/6 passed, 0 failed, 0 incomplete, 1 skipped/),
  ]);
  expect(result.stdout).toMatch(/Not exercised:[\s\S]*webhook POST shipmentEvent: the provider sends it/);
  expect(readFileSync(join(cwd, 'j.xml'), 'utf8')).toMatch(
    /tests="7" failures="0" errors="0" skipped="1"[\s\S]*<system-out> *warning: /,
  );
});

describe('a planted fault is caught', () => {
  const SHIPMENT = 'GET /shipments/[^/]+';
  test.each([
    [
      'a renamed field',
      answering(SHIPMENT, ({ tenderId, ...rest }) => ({ ...rest, tender_id: tenderId })),
      'invalid-body',
      /\/tenderId is required/,
    ],
    [
      'a null',
      answering('GET /tenders/[^/]+', (tender) => ({ ...tender, reference: null })),
      'invalid-body',
      /\/reference must be string; it sent: null/,
    ],
    [
      'a new enum value',
      answering('GET /shipments', (page) => ({
        ...page,
        items: page.items.map((each) => ({ ...each, status: 'lost' })),
      })),
      'invalid-body',
      /\/items\/0\/status must be one of .*it sent: "lost"/,
    ],
    [
      'a time in another format',
      answering('POST /shipments/[^/]+/commands', (receipt) => ({ ...receipt, receivedAt: '2026-03-02 13:55' })),
      'invalid-body',
      /\/receivedAt must match/,
    ],
    [
      'an undocumented status',
      answering('POST /tenders', (tender) => Response.json(tender)),
      'undocumented-status',
      /got 200, and the contract documents 201/,
    ],
    [
      'another media type',
      answering(SHIPMENT, (shipment) => new Response(JSON.stringify(shipment))),
      'undocumented-media-type',
      /text\/plain, not application\/json/,
    ],
    [
      'bad input accepted',
      reading((body) => ({ ...body, ...(body.weightKg <= 0 && { weightKg: 1 }) })),
      'invalid-request-accepted',
      /\/body\/weightKg must be >/,
    ],
    [
      'a crash at a boundary',
      reading((body) => (body.reference?.length === 64 ? new Response('overflow', { status: 500 }) : body)),
      'server-error',
      /a valid request got 500; it sent: overflow/,
    ],
    [
      'an error without its required header',
      async (request, serve) => {
        if (new URL(request.url).searchParams.get('limit') !== '100') return serve(request);
        return Response.json({ code: 'rate_limited', message: 'Later.' }, { status: 429 });
      },
      'invalid-header',
      /Retry-After is required/,
    ],
    [
      'credentials that are not checked',
      (request, serve) => {
        if (isFor(request, 'GET /trucks/.*')) request.headers.set('authorization', `Bearer ${TOKEN}`);
        return serve(request);
      },
      'credentials-not-required',
      /without credentials got 200/,
    ],
  ])('%s', async (_, around, fault, message) => {
    const result = await tested(around);
    expect(result.ok).toBe(false);
    expect(failuresOf(result)).toMatchObject([{ fault, message: expect.stringMatching(message) }]);
  });
});

test('only safe methods are sent unless more are allowed', async () => {
  const methods = new Set();
  const result = await tested(
    (request, serve) => {
      methods.add(request.method);
      return serve(request);
    },
    { allow: [] },
  );
  expect([result.ok, [...methods]]).toEqual([true, ['GET']]);
  expect(result.operations[0]).toMatchObject({ outcome: 'skipped', gaps: ['POST may change data: add --allow POST'] });
});

test('a failure is shrunk to a curl command that shows it again, with no secret in it', async () => {
  const body = object({ note: { type: 'string' }, kg: { type: 'integer', maximum: 5000 } }, { required: ['kg'] });
  const document = api({
    security: [{ key: [] }],
    components: { securitySchemes: { key: { type: 'apiKey', in: 'query', name: 'k' } } },
    paths: {
      "/o'loads": {
        post: {
          parameters: [{ name: 'trace', in: 'query', schema: { type: 'boolean' } }],
          requestBody: json({ ...body, examples: [{ note: 'heavy', kg: 4321 }] }, { required: true }),
          responses: { 204: { description: '' }, '4XX': { description: '' } },
        },
      },
    },
  });
  const url = await listen(async (request, response) => {
    const kg = /"kg":(\d+)[,}]/.exec(Buffer.concat(await request.toArray()).toString())?.[1];
    const isCrash = request.url.includes('k=') && kg > 1000 && kg <= 5000;
    response.writeHead(isCrash ? 500 : 400).end(`${request.url} ${request.headers['x-session']}`);
  });
  const cwd = scratch({ 'api.json': document });
  const secrets = ['--auth', 'key=s3cr/et', '-H', 'X-Session: hush-hush'];
  const args = ['test', 'api.json', '--url', url, '--allow', 'post', ...secrets, '--junit', 'j.xml'];
  const result = await waybill([...args, '--format', 'json'], { cwd });
  const [{ curl }] = failuresOf(result.json());
  expect(result.code).toBe(1);
  expect(curl).toBe(
    `curl -X POST '${url}/o'\\''loads?k=***' -H 'accept: */*' -H 'content-type: application/json' -H 'x-session: ***' --data-raw '{"kg":1001}'`,
  );
  expect(result.stdout + result.stderr + readFileSync(join(cwd, 'j.xml'))).not.toMatch(/s3cr|hush/);
  expect((await run('bash', ['-c', `${curl} --noproxy '*' -s -o /dev/null -w '%{http_code}'`])).stdout).toBe('500');
});

describe('ids', () => {
  const id = { name: 'id', in: 'path', required: true, schema: { type: 'string', minLength: 2, example: 'ex' } };
  const dryRun = { name: 'dryRun', in: 'query', schema: { type: 'boolean' } };
  const responses = { 200: json({}), '4XX': { description: '' } };
  const document = api({
    paths: {
      '/loads/{id}': {
        delete: { operationId: 'remove', parameters: [id, dryRun], responses },
        get: { parameters: [id], responses },
      },
      '/loads': { get: { responses }, post: { responses: { 201: json({}) } } },
    },
  });
  const provider = (seen) => (request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://localhost');
    seen.push(`${request.method} ${request.url}`);
    if (pathname === '/loads') {
      const isPost = request.method === 'POST';
      return sendJson(response, isPost ? 201 : 200, isPost ? { id: 'mine' } : [{ id: 'theirs' }]);
    }
    const isWellFormed = /^(true|false|null)$/.test(searchParams.get('dryRun'));
    sendJson(response, isWellFormed && /\/(mine|theirs|given)$/.test(pathname) ? 200 : 404, {});
  };

  test('are learned from answers, and only what the test made is deleted', async () => {
    const seen = [];
    const result = await against(document, provider(seen), { allow: ['all'] });
    expect(Object.values(outcomes(result))).toEqual(['passed', 'passed', 'passed', 'passed']);
    const deleted = seen.filter((line) => line.startsWith('DELETE')).map((line) => /loads\/(\w*)/.exec(line)[1]);
    expect(new Set(deleted.filter((each) => each.length > 1))).toEqual(new Set(['mine']));
  });

  test('that the provider only mentions are not written to', async () => {
    const owner = { ...id, name: 'owner' };
    const paths = {
      '/loads': { post: { responses: { 201: json({}) } } },
      '/owners/{owner}': { put: { parameters: [owner], responses } },
    };
    const seen = [];
    const listener = (request, response) => {
      seen.push(request.url);
      sendJson(response, request.url === '/loads' ? 201 : 404, { id: 'mine', owner: 'theirs' });
    };
    await against(api({ paths }), listener, { allow: ['all'] });
    expect(seen).toContain('/owners/ex');
    expect(seen).not.toContain('/owners/theirs');
  });

  test('that a write uses up are tried without credentials first', async () => {
    const security = {
      security: [{ key: [] }],
      components: { securitySchemes: { key: { type: 'http', scheme: 'bearer' } } },
    };
    let isThere = true;
    const listener = (request, response) => {
      const isHit = isThere && request.url.startsWith('/loads/ex');
      isThere &&= !isHit;
      sendJson(response, isHit ? 200 : 404, {});
    };
    const paths = { '/loads/{id}': { delete: { parameters: [id], responses } } };
    const result = await against(api({ paths, ...security }), listener, { allow: ['all'], auth: { key: 'secret' } });
    expect(failuresOf(result)).toMatchObject([{ fault: 'credentials-not-required' }]);
  });

  test('that are fixed are never varied, not even to shrink', async () => {
    const seen = [];
    await against(document, provider(seen), {
      allow: ['delete'],
      parameters: { 'remove:id': 'given', dryRun: 'true' },
    });
    expect(new Set(seen.filter((line) => line.startsWith('DELETE')))).toEqual(
      new Set(['DELETE /loads/given?dryRun=true']),
    );
  });

  test('that lead to another operation are not sent', async () => {
    const paths = { '/loads/{id}': { get: { parameters: [id], responses } }, '/loads/ex': { get: { responses } } };
    const seen = [];
    await against(api({ paths }), provider(seen), { slice: { operations: ['GET /loads/{id}'] } });
    expect(seen.length).toBeGreaterThan(3);
    expect(seen).not.toContain('GET /loads/ex');
  });

  test('that lead nowhere leave the operation incomplete', async () => {
    const slice = { operations: ['GET /loads/{id}'] };
    const result = await against(document, provider([]), { slice });
    expect(result).toMatchObject({
      ok: false,
      operations: [{ outcome: 'incomplete', gaps: [expect.stringMatching(/--param/)] }],
    });
  });
});

test('a refused valid request is a warning, and a failure with strict', async () => {
  const around = reading((body) => (body.weightKg > 21_000 ? { ...body, weightKg: -1 } : body));
  const options = { slice: { operations: ['createTender'] }, runs: 0 };
  const [lenient, strict] = [await tested(around, options), await tested(around, { ...options, strict: true })];
  expect([lenient.ok, lenient.operations[0].warnings]).toMatchObject([true, [{ fault: 'valid-request-refused' }]]);
  expect([strict.ok, failuresOf(strict)]).toMatchObject([false, [{ fault: 'valid-request-refused' }]]);
});

test('a redirect is not followed, and silence is a failure', async () => {
  const elsewhere = await recorder();
  const get = { get: { responses: { 302: { description: '' } } } };
  const document = api({ servers: [{ url: elsewhere.baseUrl }], paths: { '/moved': get, '/silent': get } });
  const provider = (request, response) =>
    request.url === '/moved' && response.writeHead(302, { location: elsewhere.baseUrl }).end();
  const result = await against(document, provider, { timeoutMs: 2000 });
  expect(failuresOf(result)).toMatchObject([{ operation: 'GET /silent', fault: 'no-answer' }]);
  expect(elsewhere.seen).toEqual([]);
});

test('secrets that a provider repeats, and a leaked writeOnly value, stay out of the report', async () => {
  const user = object({ pin: { type: 'string', writeOnly: true } });
  const document = api({
    security: [{ basic: [] }],
    components: { securitySchemes: { basic: { type: 'http', scheme: 'basic' } } },
    paths: { '/echo': { get: { responses: { 204: json({}) } } }, '/me': { get: { responses: { 200: json(user) } } } },
  });
  const provider = ({ url, headers }, response) => {
    if (!headers.authorization) return sendJson(response, 401, {});
    if (url === '/me') return sendJson(response, 200, { pin: 'hush-3' });
    sendJson(response, 500, [...atob(headers.authorization.slice(6)).split(':'), headers['x-site']]);
  };
  const result = await against(document, provider, { auth: { basic: 'bob:hush-1' }, headers: { 'X-Site': 'hush-2' } });
  expect(failuresOf(result).map(({ message }) => message)).toEqual([
    'a valid request got 500; it sent: ["bob","***","***"]',
    'in the body of the 200, /pin is not allowed',
  ]);
  expect(JSON.stringify(result)).not.toContain('hush');
});

describe('what could not be checked is not fine', () => {
  test('other media types are asked for, and what no answer showed is listed', async () => {
    const content = { 'application/json': { schema: { type: 'array' } }, 'application/xml': {} };
    const lines = { description: '', content: { 'application/x-ndjson': {} } };
    const get = (responses) => ({ get: { responses } });
    const paths = {
      '/list': get({ 200: { description: '', content } }),
      '/stream': get({ 200: lines }),
      '/bare': get({}),
    };
    const provider = ({ url, headers }, response) => {
      if (url === '/stream') response.writeHead(200, { 'content-type': 'application/x-ndjson' }).write('{}\n');
      else sendJson(response, headers.accept === 'application/xml' ? 500 : 200, []);
    };
    expect((await against(api({ paths }), provider)).operations).toMatchObject([
      { failures: [{ fault: 'server-error' }], gaps: ['no item was checked in the list: always empty'] },
      { failures: [], gaps: ['the application/x-ndjson body of the 200 was not checked'] },
      { failures: [], gaps: ['the contract documents no response, so none was checked'] },
    ]);
  });

  test('no credentials', async () => {
    const { url } = await startExampleProvider();
    const { code, stdout, stderr } = await waybill(['test', FREIGHT, '--url', url]);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/too little was exercised/)]);
    expect(stdout).toMatch(/GET \/shipments: .*401: give credentials/);
  });

  test.each([
    [['--param', 'limt=3'], /no operation under test has the parameter "limt"\nDid you mean "limit"/],
    [['--param', 'limit=0'], /the value for "limit" is not valid in GET \/shipments: it must be >= 1/],
    [['--auth', 'hush=='], /names a security scheme that no operation.*\n.*one of: bearerToken/],
    [['--timeout', '99999999'], /timeout in milliseconds must be a whole number from 1 to/],
    [['-H', 'hush'], /--header number 1 is not of the form name:value/],
    [['--allow', 'PSOT'], /no method "PSOT"/],
    [['--runs', 'many'], /number of runs must be a whole number/],
  ])('%s', async (args, message) => {
    const { baseUrl, seen } = await recorder();
    const { code, stderr } = await waybill(['test', FREIGHT, '--url', baseUrl, ...args]);
    expect([code, stderr, seen]).toEqual([2, expect.stringMatching(message), []]);
    expect(stderr).not.toContain('hush');
  });
});

test('--consumer tests only the operations and fields that it registered', async () => {
  const cwd = scratch();
  const options = { cwd, env: { WAYBILL_KEY: join(cwd, 'test.key') } };
  await waybillOk(['init'], options);
  await waybillOk(['publish', 'freight@2.0.0', FREIGHT], options);
  await waybillOk(['add', 'freight', '--operations', 'getShipment'], options);
  const config = JSON.parse(readFileSync(join(cwd, 'waybill.json'), 'utf8'));
  config.contracts.freight.fields = { getShipment: ['status'] };
  writeFiles(cwd, { 'waybill.json': config });
  await waybillOk(['generate'], options);
  await waybillOk(['register', '--name', 'tms'], options);
  const testing = async (edit, consumer = 'tms') => {
    const { url } = await startExampleProvider(answering('GET /shipments/[^/]+', (body) => ({ ...body, ...edit })));
    return waybill(['test', FREIGHT, '--url', url, ...AUTH, '--consumer', consumer, '--format', 'json'], options);
  };
  expect(outcomes((await testing({ tenderId: null })).json())).toEqual({ 'GET /shipments/{shipmentId}': 'passed' });
  expect((await testing({ status: 'lost' })).code).toBe(1);
  expect((await testing({}, 'tmz')).stderr).toMatch(/tmz is not registered for any contract\nDid you mean "tms"/);
});
