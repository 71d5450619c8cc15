// The few calls to GitHub's REST API that the gate makes.
import { relative, resolve, sep } from 'node:path';
import { itemsOf, type Json, member, textOf } from '../document/json.js';
import type { BaseReader } from '../gate/base.js';
import { utf8 } from '../support/bytes.js';
import { InputError, messageOf } from '../support/errors.js';
import { readText } from '../support/files.js';
import { type Answer, exchange, redirectOf } from '../support/http.js';
import { folderHolding } from '../support/paths.js';

const MAX_BYTES = 100 * 2 ** 20;
const MAX_REDIRECTS = 3;
const PAGE_SIZE = 100;
const MAX_PAGES = 100;

type Method = 'GET' | 'POST' | 'PATCH';

export interface PullRequest {
  number: number;
  isFromFork: boolean;
}

/** A merge queue's run has a base and no pull request. Other events, such as a schedule, have neither. */
export interface WorkflowEvent {
  pull?: PullRequest;
  baseCommit?: string;
}

export async function readEvent(): Promise<WorkflowEvent> {
  const path = process.env.GITHUB_EVENT_PATH;
  const event: Json | undefined = path ? JSON.parse(await readText(path)) : undefined;
  const pull = member(event, 'pull_request');
  const number = member(pull, 'number');
  if (typeof number !== 'number') return { baseCommit: textOf(member(member(event, 'merge_group'), 'base_sha')) };
  // The repository is null when the fork was deleted.
  const headRepository = member(member(member(pull, 'head'), 'repo'), 'full_name');
  return {
    pull: { number, isFromFork: headRepository !== process.env.GITHUB_REPOSITORY },
    baseCommit: textOf(member(member(pull, 'base'), 'sha')),
  };
}

/** GitHub names a file from the top of its repository, which a checkout may put below the workspace. */
export function pathInRepository(path: string): string {
  const top = folderHolding(resolve(path, '..'), ['.git']) ?? '.';
  return relative(top, path).split(sep).join('/');
}

/** GitHub's own words, which alone tell a rate limit from a missing permission: both are a 403. */
function reasonIn({ body }: Answer): string {
  try {
    const message = textOf(member(JSON.parse(body.toString()), 'message'));
    return message ? ` (${message})` : '';
  } catch {
    return '';
  }
}

export class GitHubError extends InputError {
  readonly status: number | undefined;

  constructor(message: string, status?: number) {
    super('github', message);
    this.status = status;
  }
}

export class GitHub {
  readonly #api = (process.env.GITHUB_API_URL || 'https://api.github.com').replace(/\/$/, '');
  readonly #repository = `/repos/${process.env.GITHUB_REPOSITORY}`;
  readonly #token: string;

  constructor(token: string) {
    this.#token = token;
  }

  async #attempt(method: Method, path: string, json: Json | undefined, accept: string): Promise<Answer> {
    const headers = {
      accept,
      authorization: `Bearer ${this.#token}`,
      'x-github-api-version': '2022-11-28',
      ...(json !== undefined && { 'content-type': 'application/json' }),
    };
    const body = json === undefined ? undefined : utf8(JSON.stringify(json));
    for (let url = new URL(this.#api + path), redirects = 0; ; redirects++) {
      const answer = await exchange({ url, method, headers, body }, MAX_BYTES).catch((error: unknown) => {
        throw new GitHubError(`${method} ${path} failed: ${messageOf(error)}`);
      });
      if (answer.status >= 200 && answer.status < 300) return answer;
      // A renamed repository redirects.
      const next = redirectOf(answer, url);
      if (next?.origin !== url.origin || redirects === MAX_REDIRECTS) {
        throw new GitHubError(
          `GitHub answered ${answer.status} to ${method} ${path}${reasonIn(answer)}`,
          answer.status,
        );
      }
      url = next;
    }
  }

  async #request(method: Method, path: string, body?: Json, accept = 'application/vnd.github+json') {
    try {
      return await this.#attempt(method, path, body, accept);
    } catch (error) {
      // A POST may have taken effect, and a second one would leave two comments.
      if (method === 'POST' || (error instanceof GitHubError && (error.status ?? 500) < 500)) throw error;
      await new Promise((resume) => setTimeout(resume, 1000));
      return this.#attempt(method, path, body, accept);
    }
  }

  async #json(path: string): Promise<{ value: Json; link: string | undefined }> {
    const { body, headers } = await this.#request('GET', path);
    return { value: JSON.parse(body.toString()), link: headers.link?.toString() };
  }

  /** Anyone can write a comment that starts with the marker. Only a bot's, or the token owner's, is the gate's. */
  async #isOwn(comment: Json): Promise<boolean> {
    const author = member(comment, 'user');
    if (member(author, 'type') !== 'User') return true;
    const owner = await this.#json('/user').catch(() => undefined);
    return owner !== undefined && member(owner.value, 'login') === member(author, 'login');
  }

  async findComment({ number }: PullRequest, marker: string): Promise<{ id: string; body: string } | undefined> {
    for (let page = 1; page <= MAX_PAGES; page++) {
      const { value, link } = await this.#json(
        `${this.#repository}/issues/${number}/comments?per_page=${PAGE_SIZE}&page=${page}`,
      );
      for (const comment of itemsOf(value)) {
        const body = textOf(member(comment, 'body'));
        if (body?.startsWith(marker) && (await this.#isOwn(comment)))
          return { id: String(member(comment, 'id')), body };
      }
      if (link === undefined ? itemsOf(value).length < PAGE_SIZE : !link.includes('rel="next"')) break;
    }
    return undefined;
  }

  async createComment({ number }: PullRequest, body: string): Promise<void> {
    await this.#request('POST', `${this.#repository}/issues/${number}/comments`, { body });
  }

  async updateComment(id: string, body: string): Promise<void> {
    await this.#request('PATCH', `${this.#repository}/issues/comments/${id}`, { body });
  }

  /** A checkout holds only one commit, so the base's files come from the API. */
  baseReader(commit: string): BaseReader {
    let seen: Promise<Answer> | undefined;
    return async (path) => {
      const inRepository = pathInRepository(path).split('/').map(encodeURIComponent).join('/');
      const address = `${this.#repository}/contents/${inRepository}?ref=${encodeURIComponent(commit)}`;
      try {
        return (await this.#request('GET', address, undefined, 'application/vnd.github.raw+json')).body;
      } catch (error) {
        if (!(error instanceof GitHubError && error.status === 404)) throw error;
        // A 404 is also the answer to a token that may not see the repository.
        seen ??= this.#request('GET', `${this.#repository}/git/commits/${encodeURIComponent(commit)}`);
        await seen;
        return undefined;
      }
    };
  }
}
