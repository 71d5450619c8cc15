// Serves a folder over HTTP, read-only: a registry, or a built site, which holds one.
import { createReadStream } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { extname, join, sep } from 'node:path';
import { unescape as percentDecode } from 'node:querystring';
import { pipeline } from 'node:stream/promises';
import { Registry } from '../registry/registry.js';
import { InputError, systemCodeOf } from '../support/errors.js';
import { isLoopback } from '../support/http.js';
import { type ListenOptions, listen, originOf } from '../support/listen.js';
import { answerApi } from './lookup-api.js';

export type ServeOptions = ListenOptions;

export interface RunningServer {
  url: string;
  root: string;
  close(): Promise<void>;
}

const TEXT = 'text/plain; charset=utf-8';

// Only what registries and sites hold is served, so a key or other file that strayed into the folder is not.
const MEDIA_TYPES = new Map(
  Object.entries({
    '.html': 'text/html; charset=utf-8',
    '.css': 'text/css; charset=utf-8',
    '.js': 'text/javascript; charset=utf-8',
    '.svg': 'image/svg+xml',
    '.png': 'image/png',
    '.json': 'application/json',
    '.yaml': 'application/yaml',
    '.atom': 'application/atom+xml',
    '.tsr': 'application/timestamp-reply',
    '.entry': TEXT,
    '.pack': TEXT,
    '.name': TEXT,
    '.txt': TEXT,
  }),
);

function reply(
  response: ServerResponse,
  status: number,
  body: string | Uint8Array,
  headers: Record<string, string> = {},
): void {
  response.writeHead(status, { 'content-type': TEXT, ...headers }).end(body);
}

async function sendFile(folder: string, segments: string[], url: URL, response: ServerResponse): Promise<void> {
  const notFound = (): void => reply(response, 404, 'Not found\n');
  if (segments.some((segment) => /^\.|[/\\:\0]/.test(segment))) return notFound();
  const isFolderUrl = segments.at(-1) === '';
  const path = await realpath(join(folder, ...segments, isFolderUrl ? 'index.html' : '')).catch((error: unknown) => {
    // Any other failure must not look like the end of a log.
    if (!['ENOENT', 'ENOTDIR', 'ENAMETOOLONG'].includes(systemCodeOf(error) ?? '')) throw error;
  });
  if (!path && url.pathname === '/') return reply(response, 200, 'A Waybill registry. Its API: /api/openapi.json\n');
  if (!path?.startsWith(join(folder, sep))) return notFound();
  const status = await stat(path);
  if (status.isDirectory())
    return reply(response, 301, '', { location: `./${url.pathname.split('/').at(-1)}/${url.search}` });
  const mediaType = MEDIA_TYPES.get(extname(path));
  if (!mediaType) return notFound();
  response.writeHead(200, { 'content-type': mediaType, 'content-length': status.size });
  await pipeline(createReadStream(path), response);
}

export async function serve(
  registry: Registry,
  { host = '127.0.0.1', port = 0 }: ServeOptions = {},
): Promise<RunningServer> {
  if (registry.storage.folder === undefined) {
    throw new InputError('usage', `only a folder can be served, and ${registry.location} is not one`, {
      remedy: 'Copy it to one with: waybill mirror <folder>',
    });
  }
  const { root } = await registry.trust();
  const folder = await realpath(registry.storage.folder);
  const origin = originOf(host);
  const isPrivate = URL.canParse(origin) && isLoopback(new URL(origin));

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const address = `http://${request.headers.host}${request.url}`;
    if (!URL.canParse(address)) return reply(response, 400, 'Bad request\n');
    const url = new URL(address);
    // A web page could otherwise read a private registry, by pointing its own name at this machine.
    if (isPrivate && !isLoopback(url)) return reply(response, 403, 'This server answers to localhost only\n');
    if (request.method !== 'GET' && request.method !== 'HEAD')
      return reply(response, 405, 'Read-only\n', { allow: 'GET, HEAD' });
    response.setHeader('cache-control', 'no-cache').setHeader('x-content-type-options', 'nosniff');
    const segments = url.pathname
      .split('/')
      .slice(1)
      .map((segment) => percentDecode(segment));
    if (segments[0] !== 'api') return sendFile(folder, segments, url, response);
    const { status, body } = await answerApi(
      new Registry(registry.storage, registry.pins),
      segments.slice(1),
      url.searchParams,
    );
    reply(response, status, body, { 'content-type': 'application/json' });
  }

  const listener: RequestListener = (request, response) => {
    handle(request, response).catch(() =>
      response.headersSent ? response.destroy() : reply(response, 500, 'Cannot read it\n'),
    );
  };
  return { ...(await listen(listener, { host, port })), root };
}
