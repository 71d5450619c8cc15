// A site of 200 freight versions, then one more; and the GitHub API's reference in Chromium.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createJiti } from 'jiti';
import { buildSite, loadKey, loadSource, openRegistry, publish, serve } from '../dist/index.js';
import { githubPair } from './support/corpus.mjs';
import { largeRegistry } from './support/large-registry.mjs';
import { measure, PROJECT, scratch, show, target, WAYBILL } from './support/measure.mjs';

const freight = join(PROJECT, 'generated/openapi/freight-1.1.0.json');
function document(_, version) {
  const api = JSON.parse(readFileSync(freight, 'utf8'));
  api.info.version = version;
  api.components.schemas.Shipment.properties[`note${version.split('.')[1]}`] = { type: 'string' };
  return api;
}
const { folder, keyFile, names } = await largeRegistry(scratch(), { entries: 200, publishEvery: 1, document });
const [registry, key, output] = [await openRegistry(folder), await loadKey(keyFile), scratch()];
const build = () => measure([...WAYBILL, 'site', '-o', output, '--registry', folder], { runs: 1 });

const first = build();
await publish(registry, names[0], await loadSource(freight), { key });
const second = build();
show('the first build, 200 versions', first);
show('the rebuild, one more', second);
target('the rebuild, as a share of the first build', second.seconds / first.seconds, { atMost: 0.1 });

await publish(registry, 'github', await loadSource(githubPair().newer), { key });
await buildSite(registry, { output });
const { launch } = await createJiti(import.meta.url).import('../test/support/browser.ts');
const [server, browser] = [await serve(await openRegistry(output)), await launch()];
const page = await browser.newPage();
const start = performance.now();
await page.goto(`${server.url}/apis/github/latest/`);
await page
  .locator('#redoc')
  .getByRole('heading', { name: /GitHub/ })
  .first()
  .waitFor({ timeout: 120_000 });
console.log(`  the GitHub API's reference opens in ${((performance.now() - start) / 1000).toFixed(1)} s`);
await Promise.all([browser.close(), server.close()]);
