// The base's heads fail this pull request. No trouble with reading the base may make it pass.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { secondsAsked } from '../../src/action/rate-limit.js';
import { check, update } from '../../src/index.js';
import { buildAction } from '../harness/runner.js';
import { act, brokenShop, gitHubFor, said, TMS } from './support.js';

const LOCK = `${TMS}/waybill.lock`;

let main;
let rewound;
beforeAll(async () => {
  [main, rewound] = await Promise.all([buildAction(), brokenShop()]);
  await update({ folder: rewound.at(TMS), latest: true });
  rewound.commit();
  rewound.git('restore', '--source', 'HEAD~', '.');
  rmSync(join(rewound.home, 'registry/contracts/fleet/00000002.entry'));
});

const limit = { message: 'API rate limit exceeded' };
const spent = (seconds) => ({
  'x-ratelimit-remaining': '0',
  'x-ratelimit-reset': Math.floor(Date.now() / 1000) + seconds,
});

const PASSING = {
  '429 with Retry-After': (send) => send(429, limit, { 'retry-after': '1' }),
  '403 with a reset time': (send) => send(403, limit, spent(0)),
  '502': (send) => send(502, 'Bad gateway'),
  'a reset connection': (_, response) => response.destroy(),
  'half an answer': (_, response) =>
    response.writeHead(200, { 'content-length': 999 }).write('{', () => response.destroy()) || true,
};

const LASTING = {
  '429 for an hour': (send) => send(429, limit, { 'retry-after': '3600' }),
  '403 until the next hour': (send) => send(403, limit, spent(3600)),
  '429 again and again': (send) => send(429, limit, { 'retry-after': '0' }),
  '403 for a permission': (send) => send(403, { message: 'Resource not accessible by integration' }),
  '404': (send) => send(404, { message: 'Not Found' }),
  '500': (send) => send(500, ''),
  'a login page': (send) => send(200, '<html>Sign in</html>'),
  'an empty body': (send) => send(200, ''),
  'other JSON': (send) => send(200, { message: 'Hello' }),
};

const onEachRoute = (faults) =>
  Object.entries(faults).flatMap(([name, fault]) =>
    ['/git/trees/', `/contents/${LOCK}`].map((route) => [name, route, fault]),
  );

test('the pull request passes alone, and fails against its base', async () => {
  expect((await rewound.check('--recursive')).code).toBe(0);
  expect((await rewound.check('--recursive', '--base', 'HEAD')).code).toBe(3);
});

test.each(onEachRoute(PASSING))('%s, once for %s, is waited out', async (_, where, fault) => {
  let times = 0;
  const github = await gitHubFor(
    rewound,
    (route, ...rest) => route.startsWith(where) && times++ === 0 && fault(...rest),
  );
  expect([(await act(main, rewound, github)).outputs.verdict, times]).toEqual(['unverified', 2]);
});

test.each(onEachRoute(LASTING))('%s for %s is an error', async (_, where, fault) => {
  const github = await gitHubFor(rewound, (route, ...rest) => route.startsWith(where) && fault(...rest));
  const { code, commands } = await act(main, rewound, github);
  expect([code, commands[0]]).toEqual([2, expect.stringMatching(/^::error .*base-unread/)]);
  expect(github.comments.at(-1)).toContain('could not be checked');
});

test.each([
  [429, { 'retry-after': '7' }, '', 7],
  [503, { 'retry-after': 'Thu, 01 Jan 2026 00:00:09 GMT' }, '', 9],
  [403, { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': `${Date.UTC(2026, 0) / 1000 + 30}` }, '', 31],
  [403, { 'x-ratelimit-remaining': '9' }, 'You have exceeded a secondary rate limit', 60],
  [429, { 'retry-after': 'soon' }, '', 60],
  [403, { 'x-ratelimit-remaining': '9' }, 'Resource not accessible', undefined],
])("the wait after %d with %j goes by GitHub's clock", (status, headers, reason, seconds) => {
  expect(secondsAsked({ status, headers: { date: 'Thu, 01 Jan 2026 00:00:00 GMT', ...headers } }, reason)).toBe(
    seconds,
  );
});

test('a listing that is cut short is read tree by tree, or is an error', async () => {
  const shop = rewound.copy();
  rmSync(shop.at(TMS), { recursive: true });
  const cutting = (pattern) =>
    gitHubFor(shop, (route, send) => pattern.test(route) && send(200, { tree: [], truncated: true }));
  expect(said((await act(main, shop, await cutting(/base-commit\?recursive/))).json())).toContain(
    'stops checking fleet',
  );
  expect((await act(main, shop, await cutting(/trees/))).code).toBe(2);
});

test.each([
  ['a lost event', {}, { env: { GITHUB_EVENT_PATH: 'gone.json' } }, 2],
  ['an event without a base', {}, { event: { pull_request: { number: 7 } } }, 2],
  ['a fork without a token', { 'github-token': '' }, { from: 'fork/tms' }, 2],
  ['a workflow that withholds the token', { 'github-token': '' }, {}, 0],
])('%s is told', async (_, inputs, options, code) => {
  const result = await act(main, rewound, await gitHubFor(rewound), inputs, options);
  expect([result.code, result.commands.join()]).toEqual([code, expect.stringContaining('the base')]);
});

const lose = (name) => (shop) => {
  const id = shop.git('rev-parse', name).trim();
  rmSync(shop.at(`.git/objects/${id.slice(0, 2)}/${id.slice(2)}`));
};

const onBase = (content) => (shop) => {
  const own = shop.text(LOCK);
  shop.write({ [LOCK]: content });
  shop.commit();
  shop.write({ [LOCK]: own });
};

test.each([
  ['lacks the blob', lose(`HEAD:${LOCK}`), 'git cat-file failed'],
  ['lacks a tree', lose(`HEAD:${TMS}`), 'git ls-tree failed'],
  ['lacks the commit', lose('HEAD'), 'git has no revision'],
  ['has a merge conflict', onBase('<<<<<<< HEAD\n'), `on the base, ${LOCK}`],
  ['has a later format', onBase({ format: 2 }), 'its format is 2'],
])('--base fails where git %s', async (_, damage, reason) => {
  const shop = rewound.copy();
  damage(shop);
  const result = await shop.check('--recursive', '--base', 'HEAD');
  expect([result.code, result.json().error.message]).toEqual([2, expect.stringContaining(reason)]);
});

test("a library caller's reader that throws is an error, and one without a list is told so", async () => {
  const folder = rewound.at(TMS);
  const failed = await check({ folder, readBase: () => Promise.reject(new Error('no answer')) });
  expect([failed.verdict, said(failed)]).toEqual(['error', 'base-unread: the base could not be read: no answer']);
  const unlisted = await check({ folder, recursive: true, readBase: async () => undefined });
  expect([unlisted.verdict, said(unlisted)]).toEqual(['pass', expect.stringContaining('could not be listed')]);
});
