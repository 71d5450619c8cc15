import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { MessageParser } from '../../../src/runtime/wire/read-messages.js';
import { writeFiles } from '../../harness/cli.js';
import { compile, listen, recorder, sendJson, writeSdk } from '../../harness/sdk.js';
import { collect, EVENTS, streaming, streamingSdk } from '../../harness/streams.js';

let sdk;
beforeAll(async () => {
  sdk = await streamingSdk(streaming, { targets: ['server'] });
});

const QUICK = { retry: { baseDelayMs: 1 }, breaker: false };
const head = (response, type = EVENTS) => response.writeHead(200, { 'content-type': type });
const breakAfter = (response, text) => head(response).write(text, () => setTimeout(() => response.destroy(), 30));

async function served(answer, from = sdk) {
  const { baseUrl, seen } = await recorder(answer);
  return { seen, client: from.createClient({ baseUrl, ...QUICK }) };
}

async function read(name, text, options = {}, from = sdk) {
  const { client } = await served((response) => response.end(text), from);
  return collect(await from.orThrow(from[`${name}Stream`](client, {}, options)));
}

const SAMPLES = [
  [
    'events',
    'plain',
    '\ufeffdata: é🚚\r\ndata:  two\r\n\r\n: comment\rid: 1\revent: x\rdata\r\rretry: 5\nretry: 1x\nid: a\0\nother: 1\ndata:a:b\n\nevent: lost\n\ndata: \ufeff\n\ndata: unfinished\n',
    [{ data: 'é🚚\n two' }, { id: '1', event: 'x', data: '' }, { retry: 5, data: 'a:b' }, { data: '\ufeff' }],
  ],
  ['lines', 'lines', '{"speed":1,\r"é":"🚚"}\r\n\n{"speed":2}', [{ speed: 1, é: '🚚' }, { speed: 2 }]],
  ['records', 'records', '\x1e{\n  "speed": 1\n}\n\x1e{"speed":2}\n', [{ speed: 1 }, { speed: 2 }]],
];

describe.each(SAMPLES)('a stream of %s', (framing, name, text, expected) => {
  const bytes = Buffer.from(text);

  it('is read alike wherever a chunk ends', () => {
    for (let cut = 0; cut <= bytes.length; cut++) {
      const parser = new MessageParser(framing);
      const chunks = [bytes.subarray(0, cut), bytes.subarray(0, 0), bytes.subarray(cut)];
      const messages = [...chunks.flatMap((chunk) => [...parser.push(chunk)]), ...parser.end()];
      expect(framing === 'events' ? messages : messages.map((each) => JSON.parse(each))).toEqual(expected);
    }
  });

  it('is read over HTTP a byte at a time', async () => {
    const { client } = await served(async (response) => {
      for (const byte of bytes) await sleep(1, response.write(Buffer.of(byte)));
      response.end();
    });
    expect(await collect(await sdk.orThrow(sdk[`${name}Stream`](client)))).toEqual(expected);
  });
});

describe('messages', () => {
  it('have their data parsed where the contract says that it is JSON', async () => {
    expect(await read('mixed', 'event: reading\ndata: {"speed":1}\n\nevent: note\ndata: 12\n\n')).toEqual([
      { event: 'reading', data: { speed: 1 } },
      { event: 'note', data: '12' },
    ]);
    expect(await read('wrapped', 'event: moved\ndata: {"speed":1}\n\n')).toEqual([
      { event: 'moved', data: { speed: 1 } },
    ]);
    expect(await read('payloads', 'data: {"speed":1}\n\ndata: [DONE]\n\ndata: x\n\n')).toEqual([
      { data: { speed: 1 } },
    ]);
  });

  it.each([
    ['lines', '{"speed":"1"}\n', '/speed must be'],
    ['lines', '{"speed":1', 'is not JSON'],
    ['list', '{}\n', '/speed is required'],
    ['payloads', 'data: oops\n\n', '/data must be'],
    ['mixed', 'event: reading\ndata: {}\n\n', '/data/speed is required'],
    ['mixed', 'event: other\ndata: x\n\n', '/event'],
  ])('of %s are refused: %j', async (name, text, message) => {
    await expect(read(name, text)).rejects.toMatchObject({
      name: 'ValidationError',
      message: expect.stringContaining(message),
    });
  });

  it('are delivered in the reporting mode, each with its mismatch on the result', async () => {
    const { client } = await served((response) => response.end('{}\n{"speed":1}\n'));
    const result = await sdk.linesStream(client, {}, { mismatch: 'report' });
    const seen = [];
    for await (const message of result.data) seen.push([message, result.mismatch?.path]);
    expect(seen).toEqual([
      [{}, '/speed'],
      [{ speed: 1 }, undefined],
    ]);
  });

  it('can be validated one in three', async () => {
    const decisions = [];
    const text = '{"speed":0}\n{}\n{}\n{"speed":3}\n{}\n';
    expect(await read('lines', text, { validateEvery: 3, onDecision: (each) => decisions.push(each) })).toHaveLength(5);
    expect(decisions.map(({ payload }) => payload.speed)).toEqual([0, 3]);
    expect(decisions[0].schema).toBe('/paths/~1lines/get/responses/200/content/application~1jsonl/itemSchema');
    await expect(read('lines', text, { validateEvery: 0 })).rejects.toThrow('validateEvery must be');
  });

  it('are bounded in size before they end, and comments do not add up', async () => {
    const { client } = await served((response) => head(response).write('data: 12345\n'.repeat(20)));
    const messages = await sdk.orThrow(sdk.plainStream(client, {}, { maxMessageBytes: 100 }));
    await expect(collect(messages)).rejects.toThrow('larger than 100 bytes');
    const text = `${': ping\n'.repeat(50)}${'data: 1\n\n'.repeat(50)}`;
    expect(await read('plain', text, { maxMessageBytes: 20 })).toHaveLength(50);
  });

  it('may be new to a tolerant client, and are cut down to its fields', async () => {
    const tolerant = await streamingSdk(streaming, { slice: { readers: 'tolerant' } });
    const text = 'event: reading\ndata: {"speed":1,"state":"towed"}\n\nevent: other\ndata: x\n\n';
    expect(await read('mixed', text, {}, tolerant)).toHaveLength(2);
    await expect(read('mixed', 'event: reading\ndata: {}\n\n', {}, tolerant)).rejects.toThrow('does not match');

    const cut = await streamingSdk(streaming, { slice: { operations: ['payloads'], fields: { payloads: ['speed'] } } });
    expect(await read('payloads', 'data: {"speed":1,"state":7}\n\n', {}, cut)).toEqual([
      { data: { speed: 1, state: 7 } },
    ]);
    await expect(read('payloads', 'data: {}\n\n', {}, cut)).rejects.toThrow('/data/speed');
  });
});

describe('a connection', () => {
  it('asks for the stream, and gives a failure as a result', async () => {
    const { client, seen } = await served((response) => sendJson(response, 404, { code: 'gone' }));
    expect(await sdk.chatStream(client)).toMatchObject({ ok: false, status: 404, error: { code: 'gone' } });
    expect(seen[0].headers.accept).toMatch(/^text\/event-stream/);
  });

  it.each([
    ['the loop is left', async (messages) => (await messages.next()) && messages.return()],
    ['no message was asked for', (messages) => messages.return()],
    [
      'the signal aborts',
      async (messages, controller) => {
        await messages.next();
        setTimeout(() => controller.abort(new Error('enough')), 10);
        await expect(messages.next()).rejects.toThrow('enough');
      },
    ],
  ])('closes when %s', async (_, stop) => {
    let closed;
    const { client } = await served((response) => {
      closed = once(response, 'close');
      head(response).write('id: 1\ndata: 1\n\n');
    });
    const controller = new AbortController();
    await stop(await sdk.orThrow(sdk.plainStream(client, {}, { signal: controller.signal })), controller);
    expect(await closed).toEqual([]);
  });

  it('times out when it is idle', async () => {
    const { client } = await served((response) => head(response).write('data: 1\n\n'));
    const got = [];
    const messages = await sdk.orThrow(sdk.plainStream(client, {}, { idleTimeoutMs: 200 }));
    await expect(collect(messages, got)).rejects.toMatchObject({ name: 'TransportError', reason: 'timeout' });
    expect(got).toHaveLength(1);
  });

  it('resumes after the last event that was whole', async () => {
    const answers = [
      (response) => breakAfter(response, 'id: é🚚\ndata: a\n\nid: 2\ndata: half'),
      (response) => head(response).write('id: 2\ndata: b\n\nid: 3\n\n'),
      (response) => head(response).end('data: c\n\n'),
    ];
    const { client, seen } = await served((response, { length }) => answers[length - 1](response));
    const messages = await sdk.orThrow(sdk.plainStream(client, {}, { lastEventId: '0', idleTimeoutMs: 500 }));
    expect((await collect(messages)).map(({ data }) => data)).toEqual(['a', 'b', 'c']);
    const ids = seen.map(({ headers }) => Buffer.from(headers['last-event-id'], 'latin1').toString());
    expect(ids).toEqual(['0', 'é🚚', '3']);
  });

  it.each([
    ['without ids', 'plain', 'data: a\n\n', {}, 1],
    ['for a POST', 'chat', 'id: 1\ndata: {"speed":1}\n\n', {}, 1],
    ['when told not to', 'plain', 'id: 1\ndata: a\n\n', { reconnect: false }, 1],
    ['for ever, where it makes no progress', 'plain', 'id: 1\ndata: a\n\n', {}, 3],
    ['for ever, where only its last event is repeated', 'plain', 'id: 1\ndata: a\n\n', { lastEventId: '1' }, 3],
  ])('is not opened again %s', async (_, name, text, options, requests) => {
    const { client, seen } = await served((response) => breakAfter(response, text));
    const messages = await sdk.orThrow(sdk[`${name}Stream`](client, {}, options));
    await expect(collect(messages)).rejects.toMatchObject({ name: 'TransportError', reason: 'network' });
    expect(seen).toHaveLength(requests);
  });

  it.each([
    [204, [{ retry: 1, data: 'a' }]],
    [403, expect.objectContaining({ name: 'ApiError', status: 403 })],
  ])('is always opened again on request, until a %i', async (status, outcome) => {
    const { client, seen } = await served((response, { length }) =>
      length === 1 ? head(response).end('retry: 1\ndata: a\n\n') : response.writeHead(status).end(),
    );
    const messages = await sdk.orThrow(sdk.plainStream(client, {}, { reconnect: 'always' }));
    expect(await collect(messages).catch((error) => error)).toEqual(outcome);
    expect(seen).toHaveLength(2);
  });
});

describe('a download', () => {
  it('outlasts the time-out while it is steady, and is fetched once', async () => {
    const { client, seen } = await served(async (response) => {
      for (let count = 0; count < 30; count++) await sleep(50, response.write('x'));
      response.end();
    });
    const stream = await sdk.orThrow(sdk.fileDownload(client, {}, { timeoutMs: 1000 }));
    expect(await new Response(stream).text()).toBe('x'.repeat(30));
    expect(seen).toHaveLength(1);
    expect(seen[0].headers.accept).toMatch(/^application\/zip/);
  });

  it.each([
    ['timeout', (response) => response.write('x')],
    ['network', (response) => breakAfter(response, 'x')],
  ])('that stops short fails with the reason %s', async (reason, answer) => {
    const { client } = await served(answer);
    const stream = await sdk.orThrow(sdk.fileDownload(client, {}, { idleTimeoutMs: 500 }));
    await expect(collect(stream)).rejects.toMatchObject({ name: 'TransportError', reason });
  });
});

describe('the router', () => {
  async function routed(reply) {
    const errors = [];
    const ids = Object.keys(streaming.paths).map((path) => path.slice(1));
    const handlers = Object.fromEntries(ids.map((id) => [id, (_, context) => ({ status: 200, body: reply(context) })]));
    const baseUrl = await listen(
      sdk.toNodeListener(sdk.createServer({ handlers, onError: (error) => errors.push(error) })),
    );
    return { errors, client: sdk.createClient({ baseUrl, ...QUICK }) };
  }

  it.each([
    ['lines', [{ speed: 1 }, { speed: 2 }]],
    ['records', [{ speed: 1 }]],
    [
      'mixed',
      [
        { event: 'note', id: '1', retry: 3, data: ' two\n\nevent: lines' },
        { event: 'reading', data: { speed: 1 } },
      ],
    ],
  ])('sends the messages of %s', async (name, messages) => {
    const { client } = await routed(() => messages);
    expect(await collect(await sdk.orThrow(sdk[`${name}Stream`](client)))).toEqual(messages);
  });

  it('still sends bytes as they are, and the first function still gives bytes', async () => {
    const { client } = await routed(() => new Response('no JSON').body);
    expect(await new Response(await sdk.orThrow(sdk.lines(client))).text()).toBe('no JSON');
  });

  it.each([
    [{ data: { speed: 'fast' } }, '/data/speed'],
    [{ id: '1\ndata: 2', data: { speed: 1 } }, 'line break'],
    [{ speed: 1 }, 'has no data'],
  ])('breaks the connection rather than send %j', async (message, reason) => {
    const { client, errors } = await routed(() => [message]);
    await expect(sdk.orThrow(sdk.payloadsStream(client)).then(collect)).rejects.toMatchObject({ reason: 'network' });
    expect(errors[0].message).toContain(reason);
  });

  it('answers before the first message, and ends a handler whose client has gone', async () => {
    let hasEnded = false;
    const { client, errors } = await routed(async function* ({ request }) {
      try {
        yield await sleep(60_000, { speed: 1 }, { signal: request.signal });
      } finally {
        hasEnded = true;
      }
    });
    await (await sdk.orThrow(sdk.linesStream(client))).return();
    await vi.waitFor(() => expect(hasEnded).toBe(true), 10_000);
    expect(errors).toEqual([]);
  });
});

it.each(['strict', 'tolerant'])('the types of a %s SDK tell the messages apart', async (readers) => {
  const { folder } = await writeSdk(streaming, { targets: ['server'], slice: { readers } });
  writeFiles(folder, {
    'main.ts': `import { createClient, lines, orThrow, type ServerHandlers } from './sdk/index.js';
      import { chatStream, fileDownload, linesStream, mixedStream } from './sdk/streams.js';
      const client = createClient({ baseUrl: '' });
      for await (const { speed } of await orThrow(linesStream(client))) speed satisfies number;
      for await (const { data } of await orThrow(chatStream(client))) data.speed satisfies number;
      for await (const message of await orThrow(mixedStream(client))) {
        if (message.event === 'reading') message.data.speed satisfies number;
        if (message.event === 'note') message.data satisfies string;
        // @ts-expect-error
        message.data.speed;
      }
      (await orThrow(lines(client))) satisfies ReadableStream<Uint8Array>;
      (await orThrow(fileDownload(client, { accept: 'application/zip' }))) satisfies ReadableStream<Uint8Array>;
      async function* readings() { yield { speed: 1 }; }
      export const good: ServerHandlers['lines'] = () => ({ status: 200, body: readings() });
      // @ts-expect-error
      export const bad: ServerHandlers['payloads'] = () => ({ status: 200, body: readings() });`,
  });
  expect(await compile(folder)).toBe('');
  expect(await compile(folder, { lib: ['ES2022'], types: ['node'] }, 'typescript')).toBe('');
});
