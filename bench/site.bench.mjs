// A site of 200 versions, then one more, for the freight API and one ten times its size; and GitHub's reference in Chromium.
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createJiti } from 'jiti';
import { buildSite, loadKey, loadSource, openRegistry, publish, serve } from '../dist/index.js';
import { githubPair } from './support/corpus.mjs';
import { enlarged } from './support/enlarge.mjs';
import { largeRegistry } from './support/large-registry.mjs';
import { measure, median, PROJECT, RUNS, scratch, show, target, WAYBILL } from './support/measure.mjs';

const freight = JSON.parse(readFileSync(join(PROJECT, 'generated/openapi/freight-1.1.0.json'), 'utf8'));

async function rebuilding(times) {
  const api = enlarged(freight, times);
  // Each version drops the property that the one before added, so each changelog has a witness.
  const document = (_, version) => {
    const copy = structuredClone(api);
    copy.info.version = version;
    copy.components.schemas.Shipment.properties[`note${version.split('.')[1]}`] = { type: 'string' };
    return copy;
  };
  const { folder, keyFile, names } = await largeRegistry(scratch(), { entries: 200, publishEvery: 1, document });
  const [registry, key, output, next] = [
    await openRegistry(folder),
    await loadKey(keyFile),
    scratch(),
    join(scratch(), 'next.json'),
  ];
  const build = () => measure([...WAYBILL, 'site', '-o', output, '--registry', folder], { runs: 1 });

  const first = build();
  const rebuilds = [];
  for (let run = 0; run < RUNS; run++) {
    writeFileSync(next, JSON.stringify(document(names[0], `1.${200 + run}.0`), null, 2));
    await publish(registry, names[0], await loadSource(next), { key, lint: false });
    rebuilds.push(build());
  }
  const seconds = median(rebuilds.map((each) => each.seconds));
  const size = `versions of ${Math.round(statSync(next).size / 1000)} kB`;
  show(`the first build, 200 ${size}`, first);
  show(
    'a rebuild with one more',
    rebuilds.find((each) => each.seconds === seconds),
  );
  target(`the rebuild, as a share of the first build, with ${size}`, seconds / first.seconds, { atMost: 0.1 });
}

async function opening() {
  const [{ folder, keyFile }, output] = [await largeRegistry(scratch(), { contracts: 0 }), scratch()];
  const registry = await openRegistry(folder);
  await publish(registry, 'github', await loadSource(githubPair().newer), { key: await loadKey(keyFile), lint: false });
  await buildSite(registry, { output });
  const { launch } = await createJiti(import.meta.url).import('../test/harness/browser.ts');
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
}

await rebuilding(1);
await rebuilding(10);
await opening();
