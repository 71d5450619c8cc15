import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { githubPair } from './corpus.mjs';
import { scratch } from './measure.mjs';

/** An API as large as `times` of this one: each further copy has its own paths, webhooks, components and names. */
export function enlarged(document, times) {
  const result = structuredClone(document);
  const text = JSON.stringify(document);
  for (let copy = 2; copy <= times; copy++) {
    const other = JSON.parse(text.replace(/("#\/components\/\w+\/[^"/]+|"operationId":"[^"]+)/g, `$1-copy${copy}`));
    const add = (to, from = {}, rename = (name) => `${name}-copy${copy}`) => {
      for (const [name, value] of Object.entries(from)) to[rename(name)] = value;
    };
    add(result.paths, other.paths, (path) => `/copy${copy}${path}`);
    for (const key of ['webhooks', 'x-webhooks']) add(result[key], other[key]);
    for (const [section, entries] of Object.entries(other.components)) add(result.components[section], entries);
  }
  return result;
}

/** Like `githubPair`, at ten times the size. */
export function tenfoldPair() {
  const [older, newer] = Object.values(githubPair()).map((file) => {
    const large = join(scratch(), 'api.json');
    writeFileSync(large, JSON.stringify(enlarged(JSON.parse(readFileSync(file, 'utf8')), 10), null, 2));
    return large;
  });
  return { older, newer };
}
