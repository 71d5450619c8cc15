// The diff against oasdiff on GitHub's API, on two small documents, and on large cyclic ones with one deep edit.
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { githubPair, openapiDirectory } from './support/corpus.mjs';
import { measure, OASDIFF, scratch, show, target, WAYBILL } from './support/measure.mjs';

const folder = scratch();
const diff = (older, newer, options) =>
  measure([...WAYBILL, 'diff', older, newer, '--format', 'json'], { exitCodes: [1], ...options });

function save(name, document) {
  writeFileSync(join(folder, name), JSON.stringify(document));
  return join(folder, name);
}

const { older, newer } = githubPair();
const ours = diff(older, newer);
const theirs = measure([...OASDIFF, 'changelog', older, newer, '--format', 'json']);
show('waybill diff, GitHub pair', ours);
show('oasdiff changelog, GitHub pair', theirs);
target("time, as a share of oasdiff's", ours.seconds / theirs.seconds, { atMost: 1 / 3 });
target("memory, as a share of oasdiff's", ours.mebibytes / theirs.mebibytes, { atMost: 1 });
const levels = JSON.parse(ours.stdout).changes.map(({ level }) => level);
const count = (level) => levels.filter((one) => one === level).length;
target('share of blocking changes that are unproven', count('unproven') / (count('unproven') + count('breaking')), {
  atMost: 0.05,
});

const small = ['number', 'integer'].map((type) => {
  const post = { requestBody: { content: { 'application/json': { schema: { type } } } }, responses: {} };
  return save(`${type}.json`, {
    openapi: '3.1.0',
    info: { title: 'Loads', version: '1' },
    paths: { '/loads': { post } },
  });
});
const extra = diff(...small, { runs: 9 }).seconds - measure([process.execPath, '-e', '0'], { runs: 9 }).seconds;
target('two small documents with a witness, ms more than `node -e 0`', extra * 1000, { atMost: 200 });

const CYCLIC = [
  ['stripe.com.json', 'address', 'city'],
  ['microsoft.com/graph.json', 'microsoft.graph.identity', 'displayName'],
  ['microsoft.com/graph-beta.json', 'microsoft.graph.identity', 'displayName'],
];
const rates = CYCLIC.map(([name, schema, property]) => {
  const file = join(openapiDirectory(), name);
  const document = JSON.parse(readFileSync(file, 'utf8'));
  document.components.schemas[schema].properties[property].type = 'integer';
  const result = diff(file, save('edited.json', document));
  const megabytes = statSync(file).size / 1e6;
  const reached = new Set(JSON.parse(result.stdout).changes.flatMap(({ operations }) => operations)).size;
  show(`${name}, ${megabytes.toFixed(0)} MB, one edit that reaches ${reached} operations`, result);
  return result.seconds / megabytes;
});
target('seconds per MB, the largest document against the smallest', rates.at(-1) / rates[0], { atMost: 1.5 });
target('seconds per MB, Graph beta against Graph', rates[2] / rates[1], { atMost: 1.5 });
