import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

export const CHROMIUM = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
  .find(existsSync);
if (!CHROMIUM && process.env.CI === 'true') throw new Error('CI needs Chromium on PATH');
if (!CHROMIUM) console.warn('The browser tests are skipped: there is no Chromium on PATH.');

export function launch() {
  return chromium.launch({ executablePath: CHROMIUM, args: ['--disable-quic', '--disable-gpu'] });
}

/** A page, with its console errors and its requests to any other host, which are stopped. */
export async function watchedPage(browser, origin, options = {}) {
  const page = await (await browser.newContext(options)).newPage();
  const faults = [];
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  page.on('pageerror', (error) => faults.push(String(error)));
  await page.route(
    (url) => url.origin !== origin,
    (route) => {
      faults.push(`request to ${route.request().url()}`);
      return route.abort();
    },
  );
  return { page, faults };
}

export async function seriousAxeFindings(page) {
  await page.evaluate(readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8'));
  const { violations } = await page.evaluate('axe.run({ preload: false })');
  return violations
    .filter(({ impact }) => ['serious', 'critical'].includes(impact))
    .flatMap(({ id, nodes }) => nodes.map(({ html, any }) => `${id}: ${html.slice(0, 160)} ${any[0]?.message}`));
}
