// A URL as far as the code spells it out. A private-use character stands for each part that is known only at run time.

/** A value, such as an id. */
export const VALUE = '\uE000';
/** A base URL: a host, and perhaps the path of a server. */
export const BASE = '\uE001';
/** Any piece of a path. */
export const PATH = '\uE002';
export const HOLE = /[\uE000-\uE002]/;

/** The kind of hole that an expression leaves, to judge by its name. */
export function holeFor(name: string): string {
  if (/base|origin|host|server|prefix|root|\benv|api_?ur[il]|^api$/i.test(name)) return BASE;
  return /path|ur[il]\b|href|link|suffix|rest\b|route|endpoint|action|resource/i.test(name) ? PATH : VALUE;
}

export interface UrlPattern {
  /** Where it is written before the URL, as in `GET /loads`. */
  method: string | undefined;
  /** What stands before the segments. */
  start: 'host' | 'base' | 'unknown' | 'slash' | 'nothing';
  host: string | undefined;
  segments: string[];
  query: string;
}

export function parseUrl(text: string): UrlPattern {
  const [, method, url = ''] = /^(?:([A-Z]+) +)?(.*)$/s.exec(text.trim()) ?? [];
  // The forms of RFC 6570 and of routers: `{?page}`, `{id}` and `:id`.
  const plain = url.replace(/\{[?&][^{}]*\}/g, `?${VALUE}`).replace(/\{[^{}]*\}|(?<=\/):[A-Za-z_]\w*/g, VALUE);
  const [, host, lead = '', path = '', query = ''] =
    /^(?:(?:[a-z]+:|[\uE000-\uE002]:?)?\/\/([^/?#]*))?([\uE000-\uE002]*)([^?#]*)\??([^#]*)/.exec(plain) ?? [];
  const segments = path.split('/').filter((each) => each !== '' && each !== '.' && each !== '..');
  // In `https://example.com${path}`, the hole holds the path.
  const endsInHole = host !== undefined && host.length > 1 && /[\uE000\uE002]$/.test(host) && !/[:.].$/.test(host);
  if (endsInHole) return { method, start: 'unknown', host, segments, query };
  const unled = path.startsWith('/') ? 'slash' : 'nothing';
  const start = host !== undefined ? 'host' : lead === '' ? unled : /[^\uE001]/.test(lead) ? 'unknown' : 'base';
  return { method, start, host, segments, query };
}

/** Such a segment often belongs to a base URL or a proxy, on either side. */
export function isPrefixSegment(segment: string): boolean {
  return /^(api|rest|v\d[\w.]*)$/i.test(segment);
}

/** Whether too little of a URL is written to tell one operation from another. */
export function isOpaque({ start, segments }: UrlPattern): boolean {
  const hasHole = start === 'unknown' || start === 'base' || segments.some((each) => HOLE.test(each));
  return hasHole && segments.every((each) => isPrefixSegment(each) || /^[\uE000-\uE002]+$/.test(each));
}
