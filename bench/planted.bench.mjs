// Plants one break at a time in public APIs, and counts those that the diff does not block. It also counts false
// alarms on the harmless edits that go the other way.
//   node bench/planted.bench.mjs [--seed TEXT] [--documents N] [--each N] [--megabytes N] [document.json ...]
import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { relative } from 'node:path';
import { parseArgs } from 'node:util';
import { diffDocuments, sourceFromDocument } from '../dist/index.js';
import { openapiDirectory, sampledApis } from './support/corpus.mjs';
import { target } from './support/measure.mjs';
import { KINDS } from './support/planted-edits.mjs';
import { bodiesOf, pointerOf, SiteFinder } from './support/property-sites.mjs';

const MAX_BODIES = 60;
/** The real paths move here, so that references into them still resolve while one body at a time is compared. */
const SHELF = 'x-paths';

const { values: flags, positionals: files } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: 'string', default: '1' },
    documents: { type: 'string', default: '60' },
    each: { type: 'string', default: '2' },
    megabytes: { type: 'string', default: '2' },
  },
});
for (const flag of ['documents', 'each', 'megabytes']) {
  if (Number(flags[flag]) > 0) continue;
  console.error(`--${flag} takes a number above 0, not "${flags[flag]}".`);
  process.exit(2);
}

function shuffled(items, textOf) {
  const rank = (item) =>
    createHash('sha256')
      .update(`${flags.seed} ${textOf(item)}`)
      .digest('hex');
  return items
    .map((item) => ({ item, rank: rank(item) }))
    .sort((left, right) => (left.rank < right.rank ? -1 : 1))
    .map(({ item }) => item);
}

/** The rarest feature that a document has. */
function groupOf(text) {
  let hasClosedAllOf = false;
  const isClosed = (schema) => schema?.additionalProperties === false;
  if (text.includes('"allOf"') && /"additionalProperties":\s*false/.test(text)) {
    JSON.parse(text, (_, value) => {
      if (Array.isArray(value?.allOf) && [value, ...value.allOf].some(isClosed)) hasClosedAllOf = true;
      return value;
    });
  }
  if (hasClosedAllOf) return 'closed allOf';
  if (text.includes('"discriminator"')) return 'discriminators';
  return /"(oneOf|anyOf)"/.test(text) ? 'unions' : 'plain';
}

function subjectOf(name, text) {
  const { paths, webhooks: _, 'x-webhooks': __, ...rest } = JSON.parse(text.replaceAll('"#/paths/', `"#/${SHELF}/`));
  const document = { ...rest, [SHELF]: paths };
  const finder = new SiteFinder(document);
  const bodies = shuffled(bodiesOf(document, SHELF), ({ operation, direction }) => `${operation} ${direction}`);
  const sites = bodies.slice(0, MAX_BODIES).flatMap((body) => finder.sitesIn(body).map((site) => ({ ...site, body })));
  return { name, document, sites };
}

/** Equal shares of each group. One publisher has hundreds of like APIs, so each gives a group at most two. */
function* sampledSubjects() {
  const taken = { 'closed allOf': [], discriminators: [], unions: [], plain: [] };
  const share = Math.ceil(Number(flags.documents) / Object.keys(taken).length);
  for (const file of sampledApis(Infinity, flags.seed)) {
    if (Object.values(taken).flat().length >= Number(flags.documents)) break;
    if (statSync(file).size > Number(flags.megabytes) * 1e6) continue;
    const [name, text] = [relative(openapiDirectory(), file), readFileSync(file, 'utf8')];
    const [publisher, group] = [name.split('/')[0], taken[groupOf(text)]];
    if (group.length >= share || group.filter((each) => each === publisher).length >= 2) continue;
    const subject = subjectOf(name, text);
    if (subject.sites.length === 0) continue;
    group.push(publisher);
    yield subject;
  }
  const counts = Object.entries(taken).map(([group, { length }]) => `${length} ${group}`);
  console.log(`  seed ${flags.seed}, documents: ${counts.join(', ')}`);
}

/** Up to half are behind a union or a base schema, since few of a document's properties are. */
function trialsOf({ sites }, direction, edit) {
  const distinct = new Map();
  for (const site of sites.filter(({ body }) => body.direction === direction)) {
    const key = pointerOf([...site.holder.keys, site.name]);
    if (!distinct.has(key)) distinct.set(key, site);
  }
  const order = shuffled([...distinct], ([key]) => `${edit.name} ${key}`).map(([, site]) => site);
  const trials = [];
  const fill = (candidates, count) => {
    for (const site of candidates) {
      if (trials.length >= count) return;
      const change = trials.some((trial) => trial.site === site) ? undefined : edit(site);
      if (change) trials.push({ site, change });
    }
  };
  fill(
    order.filter(({ behind }) => behind),
    Math.ceil(Number(flags.each) / 2),
  );
  fill(order, Number(flags.each));
  return trials;
}

function withValueAt(parent, [key, ...rest], value) {
  const copy = Array.isArray(parent) ? [...parent] : { ...parent };
  copy[key] = rest.length > 0 ? withValueAt(parent[key], rest, value) : value;
  return copy;
}

/** A schema is often used in both directions, where no edit is harmless. So the document keeps just one body. */
function withOnly(document, { direction, schema }) {
  const $ref = `#${encodeURI(pointerOf(schema.keys)).replaceAll('#', '%23')}`;
  const message = { description: 'The body.', content: { 'application/json': { schema: { $ref } } } };
  const post = direction === 'request' ? { requestBody: message, responses: {} } : { responses: { 200: message } };
  return sourceFromDocument('planted', { ...document, paths: { '/planted': { post } } });
}

/** The most severe level that the diff reports, or what it threw. */
async function outcomeOf(document, { site, change }) {
  const edited = withValueAt(document, change.keys, change.value);
  try {
    const { changes } = await diffDocuments(withOnly(document, site.body), withOnly(edited, site.body));
    return changes[0]?.level ?? 'no change';
  } catch (error) {
    return `error: ${error.message}`;
  }
}

const blank = () => ({ planted: 0, behind: 0, unproven: 0, missed: 0, harmless: 0, alarms: 0 });
const rows = new Map(KINDS.map(({ label }) => [label, blank()]));
const total = blank();
const subjects =
  files.length > 0 ? files.map((file) => subjectOf(file, readFileSync(file, 'utf8'))) : sampledSubjects();
for (const subject of subjects) {
  for (const { label, direction, breaking, harmless } of KINDS) {
    const count = (column) => {
      for (const row of [rows.get(label), total]) row[column]++;
    };
    const list = (what, outcome, { site, change }) => {
      const pointer = pointerOf(change.keys).replace(`/${SHELF}/`, '/paths/');
      const where = `${site.body.operation}, ${pointer} (${site.name}${site.behind ? `, behind ${site.behind}` : ''})`;
      console.log(`  ${what} "${label}" (${outcome}): ${subject.name}, ${where}`);
    };
    for (const trial of trialsOf(subject, direction, breaking)) {
      const outcome = await outcomeOf(subject.document, trial);
      count('planted');
      if (trial.site.behind) count('behind');
      if (outcome === 'unproven') count('unproven');
      if (outcome === 'breaking' || outcome === 'unproven') continue;
      count('missed');
      list('not blocked:', outcome, trial);
    }
    for (const trial of trialsOf(subject, direction, harmless)) {
      const outcome = await outcomeOf(subject.document, trial);
      count('harmless');
      if (['compatible', 'docs', 'no change'].includes(outcome)) continue;
      count('alarms');
      list('false alarm: the opposite of', outcome, trial);
    }
  }
}

const HEADINGS = ['planted', 'indirect', 'unproven', 'not blocked', 'harmless', 'false alarms'];
const line = (label, cells) => `  ${label.padEnd(38)}${cells.map((cell) => String(cell).padStart(13)).join('')}`;
console.log(line('', HEADINGS));
for (const [label, row] of [...rows, ['all', total]]) console.log(line(label, Object.values(row)));
console.log('  Indirect edits are behind a union or a base schema. Unproven ones are blocked.');
target('percent of planted breaks that are not blocked', (100 * total.missed) / total.planted, { atMost: 1 });
