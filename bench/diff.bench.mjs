// The diff against oasdiff and Redocly on GitHub's API, and on large cyclic ones with one deep edit.
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { diffs } from './support/contests.mjs';
import { githubPair, openapiDirectory } from './support/corpus.mjs';
import { measure, race, ratios, scratch, show, target, WAYBILL } from './support/measure.mjs';

const contenders = diffs(githubPair());
const [ours, theirs, redocly] = race({
  'waybill diff, GitHub pair': contenders.waybill,
  'oasdiff changelog': contenders.oasdiff,
  'redocly diff': contenders.redocly,
});
ratios('over oasdiff', ours, theirs);
ratios('over Redocly', ours, redocly);
target("time, as a share of oasdiff's", ours.seconds / theirs.seconds, { atMost: 1 / 3 });
target("memory, as a share of oasdiff's", ours.mebibytes / theirs.mebibytes, { atMost: 1 });
const levels = JSON.parse(ours.stdout).changes.map(({ level }) => level);
const count = (level) => levels.filter((one) => one === level).length;
target('share of blocking changes that are unproven', count('unproven') / (count('unproven') + count('breaking')), {
  atMost: 0.05,
});

const edited = join(scratch(), 'edited.json');
const CYCLIC = [
  ['stripe.com.json', 'address', 'city'],
  ['microsoft.com/graph.json', 'microsoft.graph.identity', 'displayName'],
  ['microsoft.com/graph-beta.json', 'microsoft.graph.identity', 'displayName'],
];
const rates = CYCLIC.map(([name, schema, property]) => {
  const file = join(openapiDirectory(), name);
  const document = JSON.parse(readFileSync(file, 'utf8'));
  document.components.schemas[schema].properties[property].type = 'integer';
  writeFileSync(edited, JSON.stringify(document));
  const result = measure([...WAYBILL, 'diff', file, edited, '--format', 'json'], { exitCodes: [1], runs: 1 });
  const megabytes = statSync(file).size / 1e6;
  const reached = new Set(JSON.parse(result.stdout).changes.flatMap(({ operations }) => operations)).size;
  show(`${name}, ${megabytes.toFixed(0)} MB, one edit that reaches ${reached} operations`, result);
  return result.seconds / megabytes;
});
target('seconds per MB, the largest document against the smallest', rates.at(-1) / rates[0], { atMost: 1.5 });
target('seconds per MB, Graph beta against Graph', rates[2] / rates[1], { atMost: 1.5 });
