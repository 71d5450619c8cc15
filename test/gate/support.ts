// A monorepo in real git, and a stand-in for GitHub's API that answers from it.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { add } from '../../src/index.js';
import { scratch, waybill, writeFiles } from '../harness/cli.js';
import { fleet, fleetTeam } from '../harness/consumer.js';
import { listen, runAction } from '../harness/runner.js';

export const noReefer = (_, { NewLoad }) => NewLoad.properties.equipment.enum.pop();
export const TMS = 'apps/tms';

/** The folder `shop` beside `registry`, and what a pull request can do to it. */
export function shopIn(home, root) {
  const cwd = join(home, 'shop');
  const at = (path) => join(cwd, path);
  const identity = ['-c', 'user.name=T', '-c', 'user.email=t@example.com', '-c', 'commit.gpgsign=false'];
  const git = (...args) => execFileSync('git', [...identity, ...args], { cwd, encoding: 'utf8', stdio: 'pipe' });
  const text = (path) => readFileSync(at(path), 'utf8');
  const read = (path) => JSON.parse(text(path));
  const shop = {
    home,
    root,
    cwd,
    at,
    git,
    text,
    read,
    write: (files) => writeFiles(cwd, files),
    edit(path, change) {
      const content = read(path);
      change(content.contracts.fleet, content);
      shop.write({ [path]: content });
    },
    /** Writes a generated file, and its digest into the lock. */
    forge(file, change) {
      const path = `${TMS}/generated/fleet/${file}`;
      shop.write({ [path]: change(text(path)) });
      const digest = `sha256:${createHash('sha256').update(text(path)).digest('hex')}`;
      shop.edit(`${TMS}/waybill.lock`, ({ files }) => Object.assign(files, { [file]: digest }));
    },
    commit() {
      git('add', '-A');
      git('commit', '-qm', 'Change', '--allow-empty');
      git('tag', '-f', 'base-commit');
    },
    check: (...args) => waybill(['check', '--format', 'json', ...args], { cwd }),
    copy() {
      const other = scratch();
      cpSync(home, other, { recursive: true });
      return shopIn(other, root);
    },
  };
  return shop;
}

/** Its consumer tms is broken by fleet@2.0.0, and yard is not. `old-copy` is the registry before that release. */
export async function brokenShop() {
  const team = await fleetTeam();
  const shop = shopIn(team.cwd, team.root);
  const config = (contract) => ({ registry: '../../../registry', contracts: { fleet: { range: '^1', ...contract } } });
  shop.write({
    [`${TMS}/waybill.json`]: config({ operations: ['createLoad', 'getLoad'], targets: ['zod'] }),
    'apps/yard/waybill.json': config({ operations: ['listTrucks'], client: false }),
  });
  for (const folder of [TMS, 'apps/yard']) await add('fleet', { folder: shop.at(folder) });
  cpSync(team.folder, join(team.cwd, 'old-copy'), { recursive: true });
  await team.publish('fleet', fleet(noReefer));
  shop.git('init', '-q');
  shop.commit();
  return shop;
}

/** `intercept` may answer a request itself, and says so by returning a value. */
export async function gitHubFor(shop, intercept = (_route, _send, _response) => undefined) {
  const github = { url: '', routes: [], comments: [] };
  github.url = await listen(async (request, response) => {
    const { pathname, searchParams, search } = new URL(request.url, github.url);
    const send = (status, body, headers = {}) =>
      response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));
    const path = decodeURIComponent(pathname).replace('/repos/acme/tms', '');
    const sent = Buffer.concat(await request.toArray()).toString();
    if (sent) github.comments.push(JSON.parse(sent).body);
    if (path.startsWith('/issues/')) return send(200, []);
    github.routes.push(path + search);
    if (intercept(path + search, send, response)) return;
    const [, kind, name] = /^\/(contents|git\/trees|git\/commits)\/(.*)/s.exec(path);
    try {
      if (kind === 'contents') return send(200, shop.git('show', `${searchParams.get('ref')}:${name}`));
      if (kind === 'git/commits') return send(200, { sha: shop.git('rev-parse', name).trim() });
      const listing = shop.git('ls-tree', '-z', ...(searchParams.has('recursive') ? ['-r', '-t'] : []), name);
      const tree = [...listing.matchAll(/(\d+) (\w+) (\w+)\t([^\0]*)/g)].map(([, mode, type, sha, file]) => ({
        mode,
        type,
        sha,
        path: file,
      }));
      send(200, { tree, truncated: false });
    } catch {
      send(404, { message: 'Not Found' });
    }
  });
  return github;
}

export async function act(main, shop, github, inputs = {}, options = {}) {
  const result = await runAction(main, github, shop.cwd, { root: shop.root, recursive: 'true', ...inputs }, options);
  return { ...result, json: () => JSON.parse(readFileSync(result.outputs.report, 'utf8')) };
}

/** Every finding and error of a report, one to a line. */
export function said({ contracts = [], error }) {
  const lines = contracts.flatMap((check) => [...check.findings, ...(check.error ? [check.error] : [])]);
  return (lines.length === 0 && error ? [error] : lines).map(({ code, message }) => `${code}: ${message}`).join('\n');
}
