// `waybill build` on documents from 5 to 50 MB, in JSON and YAML: time and memory must grow no faster than size.
// BENCH_LIMIT=1 also builds documents just under the limit on size.
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { githubPair } from './support/corpus.mjs';
import { measure, scratch, show, target, WAYBILL } from './support/measure.mjs';

const folder = scratch();
const github = JSON.parse(readFileSync(githubPair().newer, 'utf8'));
const paths = Object.entries(github.paths).map(([path, item]) => [path, JSON.stringify(item)]);

/** GitHub's real paths, repeated under new names, with the components that they reach. */
function writeDocument(megabytes, indent) {
  const document = { openapi: github.openapi, info: github.info, paths: {}, components: {} };
  let size = 0;
  const add = (holder, key, text, copy) => {
    holder[key] = JSON.parse(text.replace(/"(#\/components\/[^"]+)"/g, `"$1.${copy}"`));
    size += JSON.stringify({ a: { b: { c: holder[key] } } }, null, 2).length;
    for (const [, section, name] of text.matchAll(/"#\/components\/(\w+)\/([^"]+)"/g)) {
      document.components[section] ??= {};
      if (`${name}.${copy}` in document.components[section]) continue;
      add(document.components[section], `${name}.${copy}`, JSON.stringify(github.components[section][name]), copy);
    }
  };
  for (let index = 0; size < megabytes * 1e6; index++) {
    const [path, text] = paths[index % paths.length];
    const copy = Math.floor(index / paths.length);
    add(document.paths, `/copy${copy}${path}`, text, copy);
  }
  writeFileSync(join(folder, 'api.json'), JSON.stringify(document, null, indent));
}

function build(syntax, options) {
  const [file, output] = [`api.${syntax}`, `out.${syntax}`].map((name) => join(folder, name));
  const megabytes = statSync(file).size / 1e6;
  const result = measure([...WAYBILL, 'build', file, '-o', output], options);
  show(`${syntax}, ${megabytes.toFixed(1)} MB`, result);
  return { ...result, megabytes };
}

/** YAML is terser, so it takes more content to reach a size. */
const CONTENT_PER_MEGABYTE = { json: 1, yaml: 1.32 };

function prepare(syntax, megabytes) {
  writeDocument(megabytes * CONTENT_PER_MEGABYTE[syntax], syntax === 'json' ? 2 : 0);
  if (syntax === 'yaml')
    measure([...WAYBILL, 'build', join(folder, 'api.json'), '-o', join(folder, 'api.yaml')], { runs: 1 });
}

for (const syntax of ['json', 'yaml']) {
  const [small, middle, large] = [5, 20, 50].map((megabytes) => {
    prepare(syntax, megabytes);
    return build(syntax, { runs: 1 });
  });
  // Slopes leave out the cost of starting. Linear growth gives a ratio of 1, and quadratic growth 2.8.
  for (const figure of ['cpuSeconds', 'mebibytes']) {
    const slope = (from, to) => (to[figure] - from[figure]) / (to.megabytes - from.megabytes);
    target(
      `${syntax}: ${figure} per MB from 20 to 50 MB, over that from 5 to 20 MB`,
      slope(middle, large) / slope(small, middle),
      { atMost: 1.5 },
    );
  }
}

for (const syntax of process.env.BENCH_LIMIT ? ['json', 'yaml'] : []) {
  prepare(syntax, syntax === 'json' ? 270 : 258);
  build(syntax, { runs: 1 });
}
