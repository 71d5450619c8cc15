import { InputError, messageOf, WaybillError } from '../../support/errors.js';
import { FETCH_SECONDS, MAX_BYTES, tooLarge } from '../limits.js';
import type { SourceOptions } from '../options.js';
import { type Origin, outsideReference, readWithinLimit } from './origin.js';

const MAX_REDIRECTS = 10;

/** A URL without its password and query, which often hold a token. */
function nameOf(url: URL): string {
  return `${url.protocol}//${url.host}${url.pathname}`;
}

function cannotFetch(url: URL, reason: string, cause?: unknown): InputError {
  return new InputError('cannot-fetch', `${nameOf(url)}: cannot fetch: ${reason}`, {
    remedy: 'Check the address, or download the document and name the file.',
    cause,
  });
}

function request(url: URL, signal: AbortSignal): Promise<Response> {
  if (!/^https?:$/.test(url.protocol)) throw cannotFetch(url, 'only http and https are supported');
  const headers = new Headers({ accept: 'application/json, application/yaml;q=0.9, */*;q=0.5' });
  if (url.username || url.password) {
    const login = decodeURIComponent(`${url.username}:${url.password}`);
    headers.set('authorization', `Basic ${Buffer.from(login).toString('base64')}`);
  }
  return fetch(`${nameOf(url)}${url.search}`, { headers, signal, redirect: 'manual' });
}

/** Fetches a URL and says where redirects ended. With `onlyFrom`, every step must stay on that origin. */
export async function download(start: URL, onlyFrom?: string): Promise<{ bytes: Uint8Array; url: URL }> {
  const signal = AbortSignal.timeout(FETCH_SECONDS * 1000);
  try {
    for (let url = start, redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      if (onlyFrom !== undefined && url.origin !== onlyFrom) throw outsideReference('another server');
      const response = await request(url, signal);
      const isTooLarge = Number(response.headers.get('content-length')) > MAX_BYTES;
      if (response.ok && !isTooLarge) {
        return { bytes: response.body ? await readWithinLimit(response.body, nameOf(url)) : new Uint8Array(), url };
      }
      await response.body?.cancel();
      if (response.ok) throw tooLarge(nameOf(url));
      const location = response.status < 400 && response.headers.get('location');
      if (!location) throw cannotFetch(url, `the server answered ${response.status} ${response.statusText}`.trim());
      const next = new URL(location, url);
      if (url.protocol === 'https:' && next.protocol !== 'https:')
        throw cannotFetch(url, 'it redirects away from https');
      url = next;
    }
    throw cannotFetch(start, 'it redirects without end');
  } catch (cause) {
    if (cause instanceof WaybillError) throw cause;
    const reason = cause instanceof Error && cause.cause ? messageOf(cause.cause) : '';
    throw cannotFetch(start, signal.aborted ? `no answer in ${FETCH_SECONDS} s` : reason || messageOf(cause), cause);
  }
}

/** A document on a server. Its references may stay on that server, and never lead to a local file. */
export function webOrigin(source: string, options: SourceOptions): Origin {
  if (!URL.canParse(source))
    throw new InputError('usage', `${source}: this is not a valid URL`, { remedy: 'Check it.' });
  const url = new URL(source);
  const origin: Origin = {
    url,
    name: nameOf(url),
    nameOf,
    async readSource() {
      const result = await download(url);
      origin.url = result.url;
      return result.bytes;
    },
    readReferenced: async (target) =>
      (await download(target, options.allowOutsideRefs ? undefined : origin.url.origin)).bytes,
  };
  return origin;
}
