// The generated client in real Chromium, through the React and Vue recipes, against the example provider.
import { build } from 'esbuild';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { sampleLoad } from '../../../examples/freight/samples.js';
import { CHROMIUM, launch, watchedPage } from '../../harness/browser.js';
import { PROJECT } from '../../harness/cli.js';
import { startExampleProvider, TOKEN } from '../../harness/examples.js';

const { origin, destination, pickupWindow } = sampleLoad('');
const CLIENT = `import { createClient } from './generated/freight/index.js';
const client = createClient({ baseUrl: '', auth: { bearerToken: '${TOKEN}' } });
const root = document.querySelector('main');`;

const REACT = `import { QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { TenderForm } from './examples/recipes/react/tender-form.js';
createRoot(root).render(
  <QueryClientProvider client={new QueryClient()}>
    <TenderForm client={client} lane={${JSON.stringify({ origin, destination, pickupWindow })}} />
  </QueryClientProvider>,
);`;

const VUE = `import { VueQueryPlugin } from '@tanstack/vue-query';
import { createApp, h } from 'vue';
import { useShipment } from './examples/recipes/vue/use-shipment.js';
createApp({
  setup() {
    const { shipment, send } = useShipment(client, 'shp_7k2m9x4q');
    return () => h('button', { onClick: () => send({ type: 'RESUME' }) }, shipment.value?.status);
  },
}).use(VueQueryPlugin).mount(root);`;

describe.skipIf(!CHROMIUM)('in Chromium, under a policy that forbids eval', () => {
  let browser;
  beforeAll(async () => {
    browser = await launch();
  });
  afterAll(() => browser.close());

  async function open(app, around = (request, serve) => serve(request)) {
    const { outputFiles } = await build({
      stdin: { contents: `${CLIENT}\n${app}`, loader: 'tsx', resolveDir: PROJECT },
      bundle: true,
      write: false,
      minify: true,
      jsx: 'automatic',
    });
    const files = {
      '/': ['text/html', '<!doctype html><link rel="icon" href="data:,"><main></main><script src="/app.js"></script>'],
      '/app.js': ['text/javascript', outputFiles[0].text],
    };
    const { carrier, url } = await startExampleProvider((request, serve) => {
      const [type, body] = files[new URL(request.url).pathname] ?? [];
      const headers = { 'content-type': type, 'content-security-policy': "script-src 'self'" };
      return body ? new Response(body, { headers }) : around(request, serve);
    });
    const { page, faults } = await watchedPage(browser, url);
    page.setDefaultTimeout(120_000);
    await page.goto(url);
    return { carrier, page, faults };
  }

  test('the React form refuses a bad weight, and books one load although the first answer is lost', async () => {
    const keys = [];
    const { carrier, page, faults } = await open(REACT, async (request, serve) => {
      const response = await serve(request);
      const isFirst = request.method === 'POST' && keys.push(request.headers.get('idempotency-key')) === 1;
      return isFirst ? new Response(null, { status: 503 }) : response;
    });
    await page.getByLabel('Reference').fill('LOAD-7');
    await page.getByLabel('Weight in kg').fill('22001');
    await page.getByRole('button').click();
    await page.getByRole('alert').filter({ hasText: '22000' }).waitFor();
    expect(keys).toEqual([]);

    await page.getByLabel('Weight in kg').fill('18000');
    await page.getByRole('button').click();
    await page.getByText('LOAD-7 is accepted').waitFor();
    expect(keys).toEqual([expect.stringMatching(/^[\da-f-]{36}$/), keys[0]]);
    expect([...carrier.shipments.values()].filter(({ reference }) => reference === 'LOAD-7')).toHaveLength(1);
    expect(faults).toEqual([expect.stringContaining('503')]);
  });

  test('the Vue composable shows a shipment, and resumes it', async () => {
    const { carrier, page, faults } = await open(VUE);
    await page.getByRole('button', { name: 'paused' }).click();
    await page.getByRole('button', { name: 'enroute' }).waitFor();
    expect([carrier.shipments.get('shp_7k2m9x4q').status, faults]).toEqual(['enroute', []]);
  });
});
