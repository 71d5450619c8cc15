import { expect, it } from 'vitest';
import { sourceFromDocument } from '../../../src/sources/in-memory.js';
import { testProvider } from '../../../src/testing/provider/index.js';
import { listen } from '../../harness/sdk.js';
import { EVENTS, streaming } from '../../harness/streams.js';

async function tested(operation, type, send) {
  const url = await listen((_, response) => send(response.writeHead(200, { 'content-type': type })));
  const source = sourceFromDocument('api', JSON.stringify(streaming));
  const { operations } = await testProvider(source, { url, slice: { operations: [operation] }, runs: 0 });
  return operations.find((each) => each.operation === `GET /${operation}`);
}

it('a stream that ends is checked whole', async () => {
  const good = await tested('payloads', EVENTS, (response) => response.end('data: {"speed":1}\n\ndata: [DONE]\n\n'));
  expect(good).toMatchObject({ outcome: 'passed', gaps: [] });
  const bad = await tested('lines', 'application/jsonl', (response) => response.end('{"speed":1}\n{"speed":"x"}'));
  expect(bad.failures).toMatchObject([
    { fault: 'invalid-body', message: expect.stringMatching(/message 2 .*\/speed/) },
  ]);
});

it('the start of an endless stream is checked, and the report says so', async () => {
  const good = await tested('payloads', EVENTS, (response) => response.write('data: {"speed":1}\n\ndata: {"spe'));
  expect(good).toMatchObject({ failures: [], gaps: ['only the first messages of the 200 were checked'] });
  const bad = await tested('mixed', EVENTS, (response) => response.write('event: reading\ndata: {}\n\n'));
  expect(bad.failures).toMatchObject([{ fault: 'invalid-body' }]);
  const silent = await tested('payloads', EVENTS, (response) => response.write(': ping\n\n'));
  expect(silent.gaps).toEqual(['a stream of the 200 sent no message to check']);
});
