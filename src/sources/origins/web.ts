import { InputError, messageOf } from '../../support/errors.js';
import { type Answer, exchange, redirectOf, TooLarge } from '../../support/http.js';
import { MAX_BYTES, tooLarge } from '../limits.js';
import type { SourceOptions } from '../options.js';
import { type Origin, outsideReference } from './origin.js';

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

async function get(url: URL): Promise<Answer> {
  if (!/^https?:$/.test(url.protocol)) throw cannotFetch(url, 'only http and https are supported');
  const headers = { accept: 'application/json, application/yaml;q=0.9, */*;q=0.5', 'accept-encoding': 'gzip' };
  return exchange({ url, headers }, MAX_BYTES).catch((cause: unknown) => {
    throw cause instanceof TooLarge ? tooLarge(nameOf(url)) : cannotFetch(url, messageOf(cause), cause);
  });
}

/** Fetches a URL and says where redirects ended. With `onlyFrom`, every step must stay on that origin. */
export async function download(start: URL, onlyFrom?: string): Promise<{ bytes: Uint8Array; url: URL }> {
  for (let url = start, redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    if (onlyFrom !== undefined && url.origin !== onlyFrom) throw outsideReference('another server');
    const answer = await get(url);
    if (answer.status >= 200 && answer.status < 300) return { bytes: answer.body, url };
    const next = redirectOf(answer, url);
    if (!next) throw cannotFetch(url, `the server answered ${answer.status}`);
    if (url.protocol === 'https:' && next.protocol !== 'https:') throw cannotFetch(url, 'it redirects away from https');
    url = next;
  }
  throw cannotFetch(start, 'it redirects without end');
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
