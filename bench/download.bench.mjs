// The memory that a download takes, as a stream and as a Blob. The server runs in the same process, one chunk at a time.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { race, scratch, target } from './support/measure.mjs';
import { writeSdk } from './support/sdk.mjs';

const folder = scratch();
const responses = { 200: { description: '', content: { 'application/octet-stream': {} } } };
const paths = { '/archive': { get: { operationId: 'getArchive', responses } } };
await writeSdk(folder, { openapi: '3.1.0', info: { title: 'Archive', version: '1.0.0' }, paths });
writeFileSync(
  join(folder, 'main.mjs'),
  `import { once } from 'node:events';
import { createServer } from 'node:http';
import { createClient, getArchive, orThrow } from './index.js';
import { getArchiveDownload } from './streams.js';

const [way, megabytes] = process.argv.slice(2);
const chunk = Buffer.alloc(100_000);
const server = createServer(async (_, response) => {
  for (let sent = 0; sent < megabytes * 1e6; sent += chunk.length) if (!response.write(chunk)) await once(response, 'drain');
  response.end();
}).listen(0, '127.0.0.1');
await once(server, 'listening');
const client = createClient({ baseUrl: 'http://127.0.0.1:' + server.address().port });
let size = 0;
if (way === 'blob') size = (await orThrow(getArchive(client))).size;
else for await (const bytes of await orThrow(getArchiveDownload(client))) size += bytes.length;
process.exit(size === megabytes * 1e6 ? 0 : 1);
`,
);
const outfile = join(folder, 'bundle.mjs');
await build({ entryPoints: [join(folder, 'main.mjs')], bundle: true, platform: 'node', format: 'esm', outfile });

const downloading = (way, megabytes) => ({ command: [process.execPath, outfile, way, String(megabytes)] });
const [small, large] = race({
  '300 MB as a stream': downloading('stream', 300),
  '3 GB as a stream': downloading('stream', 3000),
  '300 MB as a Blob': downloading('blob', 300),
});
target('the memory for 3 GB, in times that for 300 MB', large.mebibytes / small.mebibytes, { atMost: 1.25 });
