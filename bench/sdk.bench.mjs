// The speed of validation and of generation, and the size of a bundle.
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { loadSource } from '../dist/index.js';
import { generators } from './support/contests.mjs';
import { githubPair } from './support/corpus.mjs';
import { median, PROJECT, race, ratios, scratch, target } from './support/measure.mjs';
import { writeSdk } from './support/sdk.mjs';

const folder = scratch();
symlinkSync(join(PROJECT, 'node_modules'), join(folder, 'node_modules'), 'junction');

async function bundle(contents, options = {}) {
  const common = { stdin: { contents, resolveDir: folder }, bundle: true, format: 'esm', write: false };
  return (await build({ ...common, ...options })).outputFiles[0].text;
}

async function validation() {
  const contract = join(PROJECT, 'examples/freight/contracts/v1.0.0.ts');
  const { document } = await loadSource(contract);
  await writeSdk(join(folder, 'freight'), document);
  // The contract's own Zod schema, against the decoder that is generated from it.
  const both = `export { decodeTelemetry } from './freight/index.js'; export { Telemetry } from ${JSON.stringify(contract)};`;
  const alias = { waybill: join(PROJECT, 'src/sources/contract.ts') };
  writeFileSync(join(folder, 'both.mjs'), await bundle(both, { external: ['zod'], alias }));
  const { decodeTelemetry, Telemetry } = await import(pathToFileURL(join(folder, 'both.mjs')));

  const [example] = document.components.schemas.Telemetry.examples;
  const readings = Array.from({ length: 1000 }, (_, sequence) => {
    const recordedAt = new Date(Date.UTC(2026, 0, 1) + sequence * 31_557_001).toISOString();
    return JSON.parse(JSON.stringify({ ...example, sequence, recordedAt, speedMph: sequence / 16 }));
  });
  const light = decodeTelemetry.only('truckId', 'position', 'speedMph');
  const contenders = {
    "Zod's safeParse": (reading) => Telemetry.safeParse(reading).success,
    decodeTelemetry: (reading) => decodeTelemetry(reading).ok,
    'three chosen fields': (reading) => light(reading).ok,
  };
  const rates = Object.values(contenders).map(() => []);
  for (let round = 0; round < 5; round++) {
    for (const [index, accepts] of Object.values(contenders).entries()) {
      const start = process.cpuUsage();
      for (let pass = 0; pass < 500; pass++)
        if (!readings.every(accepts)) throw new Error('A valid reading was refused');
      const { user, system } = process.cpuUsage(start);
      rates[index].push((500 * readings.length) / (user + system));
    }
  }
  const [zod, ours] = Object.keys(contenders).map((name, index) => {
    console.log(`  ${name}: ${median(rates[index]).toFixed(2)} million readings a CPU second`);
    return median(rates[index]);
  });
  target("telemetry validation, in times Zod's rate", ours / zod, { atLeast: 5 });
}

function generation() {
  const contenders = generators(githubPair().newer, folder);
  const [ten, redocly, all, types] = race({
    'ten GitHub operations': contenders.ten,
    'redocly generate-client': contenders.redocly,
    'all of GitHub': contenders.all,
    'openapi-typescript': contenders.types,
  });
  ratios('ten operations over Redocly', ten, redocly);
  ratios('all over Redocly', all, redocly);
  ratios('all over openapi-typescript', all, types);
  target("ten operations, as a share of Redocly's time", ten.seconds / redocly.seconds, { atMost: 0.5 });
  target("all of GitHub, in times openapi-typescript's time", all.seconds / types.seconds, { atMost: 1.5 });
}

async function size() {
  const kilobytes = (code) => gzipSync(code).length / 1000;
  const call = await bundle("export { createClient, reposGet } from './github/index.js';", { minify: true });
  const runtime = await bundle(
    "export { call } from './github/runtime/call.js'; export { makeClient } from './github/runtime/client.js'; export * from './github/runtime/keywords.js'; export * from './github/runtime/formats.js';",
    { minify: true },
  );
  const described = (code) => code.match(/\bmethod: ?"[A-Z]+"/g).length;
  const all = described(readFileSync(join(folder, 'github/descriptions.ts'), 'utf8'));
  console.log(`  a bundle that calls repos/get, with its validators: ${kilobytes(call).toFixed(1)} kB gzipped`);
  target(`operations and webhooks in that bundle, of ${all}`, described(call), { atMost: 1 });
  target('its runtime with every validation helper, in kB gzipped', kilobytes(runtime), { atMost: 8 });
}

await validation();
generation();
await size();
