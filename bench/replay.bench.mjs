// Replays GitHub's recorded responses and webhook deliveries from loopback, against the SDK of GitHub's own contract.
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { loadSource } from '../dist/index.js';
import { corpus, githubPair } from './support/corpus.mjs';
import { PROJECT, scratch, target } from './support/measure.mjs';
import { writeSdk } from './support/sdk.mjs';

const MODES = {
  strict: {},
  'strict, without formats': { validateFormats: false },
  reporting: { mismatch: 'report' },
};

const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

async function sdkOf(document) {
  const folder = scratch();
  await writeSdk(folder, document);
  const routes = JSON.stringify(join(PROJECT, 'src/runtime/server/routes.ts'));
  const contents = `export * as sdk from './index.js'; export * as described from './descriptions.js'; export { routeTable } from ${routes};`;
  const outfile = join(folder, 'bundle.mjs');
  await build({ stdin: { contents, resolveDir: folder }, bundle: true, format: 'esm', outfile });
  return import(pathToFileURL(outfile));
}

async function serving(listener, use) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  try {
    return await use(`http://127.0.0.1:${server.address().port}`);
  } finally {
    server.close().closeAllConnections();
  }
}

function tally(label, outcomes) {
  const counts = {};
  for (const outcome of outcomes.toSorted()) counts[outcome] = (counts[outcome] ?? 0) + 1;
  const parts = Object.entries(counts).map(([outcome, count]) => `${count} ${outcome}`);
  console.log(`  ${label}: ${parts.join(', ')}`);
  return counts;
}

function play({ status, rawHeaders, response: body, responseIsBinary }, response) {
  const bytes = typeof body === 'string' ? Buffer.from(body, responseIsBinary ? 'hex' : 'utf8') : JSON.stringify(body);
  const at = rawHeaders.findIndex((name, index) => index % 2 === 0 && name.toLowerCase() === 'content-type');
  response.writeHead(status, at < 0 ? {} : { 'content-type': rawHeaders[at + 1] }).end(bytes);
}

async function responses() {
  const { sdk, described, routeTable } = await sdkOf((await loadSource(githubPair().newer)).document);
  const routesTo = routeTable(Object.values(described).filter(({ path }) => path));
  const scenarios = join(corpus('@octokit/fixtures', '23.1.2'), 'scenarios/api.github.com');
  const recordings = readdirSync(scenarios).flatMap((name) => readJson(scenarios, name, 'raw-fixture.json'));
  const calls = recordings.flatMap((recording) => {
    const routes = routesTo(recording.path.replace(/\?.*/, ''));
    const route = routes.find(({ operation }) => operation.method === recording.method.toUpperCase());
    return route ? [{ recording, ...route }] : [];
  });
  console.log(`  ${calls.length} of ${recordings.length} recorded responses have an operation`);

  for (const [mode, options] of Object.entries(MODES)) {
    const outcomes = [];
    for (const { recording, operation, path } of calls) {
      const result = await serving(
        (_, response) => play(recording, response),
        (baseUrl) => {
          const client = sdk.createClient({ baseUrl, retry: false, fetchOptions: { redirect: 'manual' }, ...options });
          return sdk[operation.id](client, { path }).catch((error) => error);
        },
      );
      if (result instanceof Error && !(result instanceof sdk.ValidationError)) throw result;
      const isWhole =
        result.status === recording.status &&
        (typeof recording.response === 'string' ||
          JSON.stringify(result.ok ? result.data : result.error) === JSON.stringify(recording.response));
      if (result instanceof Error) outcomes.push('refused');
      else outcomes.push(!isWhole ? 'altered' : result.mismatch ? 'delivered with a mismatch' : 'delivered');
    }
    const { refused = 0, altered = 0 } = tally(mode, outcomes);
    if (options.mismatch)
      target('responses that the reporting mode does not deliver', refused + altered, { atMost: 0 });
  }
}

async function webhooks() {
  const file = join(corpus('@octokit/openapi-webhooks', '12.1.0'), 'generated/api.github.com.json');
  const { document } = await loadSource(file);
  const { sdk } = await sdkOf(document);
  const events = readJson(corpus('@octokit/webhooks-examples', '7.6.1'), 'api.github.com/index.json').flatMap(
    ({ name, examples }) => examples.map((payload) => ({ name, payload })),
  );
  console.log(`  ${events.length} recorded events, and ${Object.keys(document.webhooks).length} webhooks`);

  // Judged by what the receiver does not read: the page of GitHub's docs that the contract files the webhook under.
  function isRight(webhook, { name, payload }) {
    const { operationId, 'x-github': filed } = document.webhooks[webhook].post;
    const [, action] = operationId.replaceAll('-', '_').split('/');
    const isAnyAction = action === undefined || name === 'repository_dispatch';
    return filed.subcategory.replaceAll('-', '_') === name && (isAnyAction || action === payload.action);
  }

  const signing = { secrets: ['a text for the benchmark'], signature: { scheme: 'sha256' } };
  for (const [mode, options] of Object.entries(MODES)) {
    let handled;
    let report;
    const handlers = Object.fromEntries(Object.keys(document.webhooks).map((name) => [name, () => (handled = name)]));
    const receive = sdk.createWebhookReceiver({
      ...signing,
      ...options,
      handlers,
      eventId: ({ headers }) => headers.get('x-github-delivery'),
      onReport: (last) => (report = last),
    });
    const outcomes = [];
    await serving(sdk.toNodeListener(receive), async (url) => {
      for (const [index, event] of events.entries()) {
        const body = JSON.stringify(event.payload);
        const own = { 'content-type': 'application/json', 'x-github-event': event.name, 'x-github-delivery': index };
        handled = undefined;
        await (
          await fetch(url, { method: 'POST', body, headers: { ...own, ...(await sdk.signWebhook(body, signing)) } })
        ).text();
        if (!handled) outcomes.push(report.outcome);
        else
          outcomes.push(
            !isRight(handled, event) ? 'misrouted' : report.mismatch ? 'handled with a mismatch' : 'handled',
          );
      }
    });
    target(`events at a wrong handler, ${mode}`, tally(mode, outcomes).misrouted ?? 0, { atMost: 0 });
  }
}

await responses();
await webhooks();
