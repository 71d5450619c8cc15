import { expect, test } from 'vitest';
import { narrow } from '../../../src/index.js';
import { consumerIn } from '../../harness/consumer.js';
import { provider } from '../../harness/registry.js';
import { streaming } from '../../harness/streams.js';

test('an operation that is streamed or downloaded stays, and stays whole', async () => {
  const team = await provider();
  await team.publish('fleet', { ...streaming, servers: [{ url: 'https://fleet.example' }] });
  const consumer = await consumerIn(
    team,
    'tms',
    { operations: ['plain'] },
    {
      'tsconfig.json': { compilerOptions: { strict: true, target: 'ES2023', module: 'preserve', types: [] } },
      'src/main.ts': `import { chat, createClient, file, orThrow, type RecordsMessage } from '../generated/fleet/index.js';
        import { chatStream, fileDownload, linesStream as follow } from '../generated/fleet/streams.js';
        import * as streams from '../generated/fleet/streams.js';
        const client = createClient();
        for await (const { speed } of await orThrow(follow(client))) console.log(speed);
        console.log((await chat(client)).ok, (await orThrow(file(client))).speed);
        await Promise.all([chatStream(client), fileDownload(client), streams.payloadsStream(client)]);
        export const speedOf = (message: RecordsMessage) => message.speed;`,
      'src/map.vue': '<script setup>const messages = await mixedStream(client); useQuery(listQuery(client));</script>',
    },
  );
  const [{ slice }] = await narrow({ folder: consumer.cwd });
  expect(slice.operations.toSorted()).toEqual(['chat', 'file', 'lines', 'list', 'mixed', 'payloads', 'records']);
  expect(slice.fields ?? {}).toEqual({});
  expect(slice.errorFields ?? {}).toEqual({});
});
