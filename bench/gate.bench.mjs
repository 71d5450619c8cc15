// The gate on GitHub's API: a consumer of ten operations, locked on the older version of the pair.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { githubPair } from './support/corpus.mjs';
import { measure, OASDIFF, scratch, show, target, WAYBILL } from './support/measure.mjs';

const UNAFFECTED = [
  'repos/get',
  'repos/list-branches',
  'repos/get-commit',
  'pulls/get',
  'pulls/list',
  'pulls/create',
  'users/get-authenticated',
  'git/get-ref',
  'gists/get',
  'meta/get',
];
const REMOVED = 'GET /organizations/{org}/dependabot/repository-access';

const { older, newer } = githubPair();
const top = scratch();
const env = {
  ...process.env,
  WAYBILL_KEY: join(top, 'key'),
  WAYBILL_REGISTRY: join(top, 'registry'),
  XDG_CACHE_HOME: join(top, 'cache'),
};
const waybill = (cwd, ...args) => execFileSync(WAYBILL[0], [WAYBILL[1], ...args], { cwd, env, stdio: 'pipe' });

function consumer(name, operations) {
  const cwd = join(top, name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'main.ts'), 'await dependabotRepositoryAccessForOrg(client);\n');
  waybill(cwd, 'add', 'github', '--operations', operations.join());
  return cwd;
}

waybill(top, 'init');
waybill(top, 'publish', 'github', older);
const consumers = [
  ['ten unaffected operations', consumer('unaffected', UNAFFECTED), 0],
  ['nine of them and a removed one', consumer('affected', [...UNAFFECTED.slice(1), REMOVED]), 1],
];
waybill(top, 'publish', 'github', newer);

const oasdiff = measure([...OASDIFF, 'breaking', older, newer]);
show('oasdiff breaking, the whole pair', oasdiff);
for (const [label, cwd, exitCode] of consumers) {
  const check = measure([...WAYBILL, 'check', '--format', 'json'], { cwd, env, exitCodes: [exitCode] });
  const [{ verdict, targets, findings }] = JSON.parse(check.stdout).contracts;
  const rules = findings.flatMap(({ change }) => change?.rule ?? []);
  if (exitCode === 1 && rules.join() !== 'operation-removed') throw new Error(`it failed for other reasons: ${rules}`);
  show(`check, ${label} (${verdict}, ${targets[0].breaksOutside} breaks outside)`, check);
  target(`check over oasdiff, ${label}`, check.seconds / oasdiff.seconds, { atMost: 1 / 5 });
}
