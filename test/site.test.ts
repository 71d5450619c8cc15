import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openRegistry, serve } from '../src/index.js';
import { CHROMIUM, launch, seriousAxeFindings, watchedPage } from './support/browser.js';
import { PROJECT, scratch, waybillOk } from './support/cli.js';
import { api, provider } from './support/registry.js';
import { ISOLATED } from './support/stores.js';

const MARKUP = '<img src=x id=injected onerror=alert(1)></script>"\'';
const { root } = JSON.parse(readFileSync(join(PROJECT, 'waybill.json'), 'utf8'));
const host = scratch();
let server;
let base;
beforeAll(async () => {
  cpSync(join(PROJECT, 'registry'), host, { recursive: true });
  await waybillOk(['site', '-o', join(host, 'some/base')]);
  server = await serve(await openRegistry(host));
  base = `${server.url}/some/base/`;
});
afterAll(() => server.close());

test("the site's address works as a registry", async () => {
  expect((await waybillOk(['verify', '--registry', base, '--root', root], { env: ISOLATED })).stdout).toContain(
    'Verified: 1 contract',
  );
});

test("a rebuild does only what is new and keeps others' files, and a bad registry builds nothing", async () => {
  const team = await provider();
  await team.publish('loads', api());
  team.write({ 'public/CNAME': 'mine' });
  const built = async () => (await team.ok('site', '-o', 'public', '--format', 'json')).json().built;
  expect(await built()).toEqual(['loads@1.0.0']);
  const { entry } = await team.publish('loads', api({ paths: ['trucks'] }));
  expect(await built()).toEqual(['loads@1.1.0']);
  const read = (path) => readFileSync(join(team.cwd, 'public', path), 'utf8');
  expect([read('CNAME'), read('apis/loads/latest/openapi.json')]).toEqual([
    'mine',
    (await team.ok('show', 'loads@1.1.0')).stdout,
  ]);
  team.write({ [`registry/${entry}`]: read(entry).replace('1.1.0', '1.2.0') });
  expect((await team.cli('site', '-o', 'other')).code).toBe(3);
  expect(existsSync(join(team.cwd, 'other'))).toBe(false);
});

describe.skipIf(!CHROMIUM)('in Chromium', () => {
  let browser;
  beforeAll(async () => {
    browser = await launch();
  });
  afterAll(() => browser.close());
  const verdictOf = (page) =>
    page.locator('#verdict [data-state]:not([data-state=idle], [data-state=working])').getAttribute('data-state');

  test.each([
    { colorScheme: 'light', viewport: { width: 1280, height: 800 } },
    { colorScheme: 'dark', viewport: { width: 390, height: 800 } },
  ])('from the catalogue to a reference and a changelog, in $colorScheme', async (options) => {
    const { page, faults } = await watchedPage(browser, server.url, options);
    const inspect = async (name) => {
      faults.push(...(await seriousAxeFindings(page)).map((finding) => `${name}: ${finding}`));
      if (await page.evaluate('document.documentElement.scrollWidth > innerWidth'))
        faults.push(`${name} scrolls sideways`);
      if (process.env.SCREENSHOTS)
        await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${options.colorScheme}.png`) });
    };
    await page.goto(base);
    await inspect('catalogue');
    await page.locator('main a[href$="apis/freight/"]').first().click();
    await page.waitForURL(/freight\/$/);
    await inspect('contract');
    await page.locator('main a[href$="2.0.0/"]').first().click();
    await page
      .locator('#redoc')
      .getByRole('heading', { name: /Freight API/ })
      .locator('visible=true')
      .first()
      .waitFor();
    await inspect('reference');
    await page.getByRole('link', { name: 'Changelog' }).first().click();
    await page.waitForURL(/changelog/);
    expect(await page.locator('main').innerText()).toMatch(
      /"flatbed" was removed.*"equipment": ?"flatbed".*"speedMps" was added/s,
    );
    await inspect('changelog');
    await page.goto(`${base}lookup/?contract=freight`);
    expect(await verdictOf(page)).toBe('consistent');
    await inspect('lookup');
    expect(faults).toEqual([]);
  });

  test('a lookup agrees with the CLI, by time and by document, and keeps its question in the address', async () => {
    const { page, faults } = await watchedPage(browser, server.url);
    await page.goto(`${base}lookup/`);
    await page.selectOption('#env', 'production');
    await page.fill('#at', '2031-01-01 09:00 +02:00');
    await page.fill('#root', root);
    await page.press('#root', 'Enter');
    await page.waitForURL(/root=/);
    await page.reload();
    expect(await verdictOf(page)).toBe('verified');
    const shown = () =>
      page
        .locator('article.release')
        .evaluateAll((cards) => cards.map(({ dataset }) => [dataset.version, dataset.digest]));
    const { versions } = (
      await waybillOk(['lookup', 'freight', '--env', 'production', '--at', '2031-01-01T07:00Z', '--format', 'json'])
    ).json();
    expect(await shown()).toEqual(versions.map(({ version, digest }) => [version, digest]));
    await page.setInputFiles('#document', join(PROJECT, 'generated/openapi/freight-1.0.0.json'));
    await page.getByText('1 version has this digest').waitFor();
    expect((await shown())[0][0]).toBe('1.0.0');
    expect(faults).toEqual([]);
  });

  test('a tampered entry or another root is a failure with no answer', async () => {
    cpSync(join(host, 'some/base'), join(host, 'tampered'), { recursive: true });
    const entry = join(host, 'tampered/contracts/freight/00000005.entry');
    writeFileSync(entry, readFileSync(entry, 'utf8').replace('"1.0.0"', '"1.1.0"'));
    const { page } = await watchedPage(browser, server.url);
    for (const address of [
      `${server.url}/tampered/lookup/?contract=freight`,
      `${base}lookup/?contract=freight&root=SHA256:${'A'.repeat(43)}`,
    ]) {
      await page.goto(address);
      expect([await verdictOf(page), await page.locator('#answer').innerText()]).toEqual(['failed', '']);
    }
  });

  test('markup in titles, descriptions and reasons stays text', async () => {
    const team = await provider();
    const hostile = (equipment) => {
      const document = api({ title: MARKUP, equipment });
      document.info.description = `${MARKUP}\n\n![picture](http://127.0.0.2:9/p.png)`;
      Object.assign(document.paths['/loads'].post, { summary: MARKUP, description: MARKUP });
      return document;
    };
    await team.publish('loads', hostile(['dry', MARKUP]));
    await team.publish('loads', hostile(['dry']));
    await team.ok('deploy', 'loads@1.0.0', '--env', 'production');
    await team.ok('yank', 'loads@1.0.0', '--reason', MARKUP);
    await team.ok('site', '-o', join(host, 'hostile'));
    const { page, faults } = await watchedPage(browser, server.url);
    for (const path of [
      '',
      'apis/loads/',
      'apis/loads/1.0.0/',
      'apis/loads/2.0.0/changelog.html',
      'lookup/?contract=loads',
    ]) {
      await page.goto(`${server.url}/hostile/${path}`);
      await page
        .locator(path.endsWith('.0/') ? '#redoc' : 'main')
        .getByText('id=injected')
        .first()
        .waitFor({ state: 'attached' });
      expect([path, await page.locator('#injected').count()]).toEqual([path, 0]);
    }
    expect(faults).toEqual([]);
  });
});
