// Starts the Action as GitHub's runner does, with a stand-in for GitHub's API on loopback.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { PROJECT, run, scratch } from './cli.js';

export const ACTION_FOLDER = '.github/actions/gate';
export const ACTION = parse(readFileSync(join(PROJECT, ACTION_FOLDER, 'action.yml'), 'utf8'));
export const TOKEN = 'token-of-the-job';

/** Builds the bundle where `main` points in a checkout that has nothing else, and returns that path. */
export async function buildAction() {
  const main = join(scratch(), ACTION_FOLDER, ACTION.runs.main);
  const { code, stderr } = await run(process.execPath, ['scripts/build-action.mjs', join(main, '..')]);
  if (code !== 0 || stderr) throw new Error(stderr);
  return main;
}

export async function listen(handler) {
  const server = createServer(handler);
  await new Promise((ready) => server.listen(0, '127.0.0.1', ready));
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** Holds the comments of pull request 7, and the files of its base. `refuse` gives a status to answer with instead, for `reason`. */
export async function mockGitHub() {
  const github = { comments: [], base: {}, writes: [], refuse: (_method) => undefined, reason: '', url: '' };
  github.url = await listen(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, github.url);
    const answer = (status, body = {}, headers = {}) =>
      response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));
    const sent = Buffer.concat(await request.toArray()).toString();
    const body = sent && JSON.parse(sent).body;
    const route = `${request.method} ${decodeURIComponent(pathname).replace('/repos/acme/tms', '')}`;
    const refusal = request.headers.authorization === `Bearer ${TOKEN}` ? github.refuse(request.method) : 401;
    if (refusal || body.length > 65_536) return answer(refusal ?? 422, { message: github.reason });
    if (route === 'GET /git/commits/base-commit') return answer(200);
    if (route === 'GET /git/trees/base-commit')
      return answer(200, { tree: Object.keys(github.base).map((path) => ({ path, type: 'blob' })), truncated: false });
    if (request.method !== 'GET') github.writes.push(route);
    if (route === 'GET /issues/7/comments') {
      const [page, size] = [Number(searchParams.get('page') ?? 1), Math.min(searchParams.get('per_page') ?? 30, 100)];
      const link = `<${github.url}${pathname}?page=${page + 1}>; rel="next"`;
      return answer(
        200,
        github.comments.slice((page - 1) * size, page * size),
        page * size < github.comments.length ? { link } : {},
      );
    }
    if (route === 'POST /issues/7/comments') {
      github.comments.push({
        id: github.comments.length + 1,
        body,
        user: { type: 'Bot', login: 'github-actions[bot]' },
      });
      return answer(201, github.comments.at(-1));
    }
    const comment = github.comments.find(({ id }) => route === `PATCH /issues/comments/${id}`);
    if (comment) return answer(200, Object.assign(comment, { body }));
    const file = searchParams.get('ref') === 'base-commit' && github.base[route.replace('GET /contents/', '')];
    return file ? answer(200, file) : answer(route === 'GET /user' ? 403 : 404);
  });
  return github;
}

export async function runAction(
  main,
  github,
  workspace,
  inputs = {},
  { from = 'acme/tms', event, node = process.execPath, env } = {},
) {
  const pull = { number: 7, base: { sha: 'base-commit' }, head: { repo: from && { full_name: from } } };
  const temp = scratch({ 'event.json': event ?? { pull_request: pull }, output: '', summary: '' });
  const given = Object.entries(ACTION.inputs).map(([name, input]) => [
    `INPUT_${name.toUpperCase()}`,
    inputs[name] ?? (name === 'github-token' ? TOKEN : (input.default ?? '')),
  ]);
  const result = await run(node, [main], {
    cwd: workspace,
    env: {
      ...Object.fromEntries(given),
      GITHUB_API_URL: github.url,
      GITHUB_REPOSITORY: 'acme/tms',
      GITHUB_WORKSPACE: workspace,
      GITHUB_EVENT_PATH: join(temp, 'event.json'),
      GITHUB_OUTPUT: join(temp, 'output'),
      GITHUB_STEP_SUMMARY: join(temp, 'summary'),
      RUNNER_TEMP: temp,
      NODE_PATH: '',
      ...env,
    },
  });
  const read = (name) => readFileSync(join(temp, name), 'utf8');
  return {
    ...result,
    summary: read('summary'),
    outputs: Object.fromEntries(
      read('output')
        .trim()
        .split('\n')
        .map((line) => line.split(/=(.*)/, 2)),
    ),
    /** The lines that the runner would take for commands. */
    commands: result.stdout.split(/[\r\n]/).filter((line) => /^\s*::|##\[/.test(line)),
  };
}
