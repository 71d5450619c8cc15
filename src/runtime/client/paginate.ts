import { stringifyJson } from '../json-text.js';
import { ApiError, type ApiResult, type DataOf, orThrow } from './result.js';

type Cursor = string | null | undefined;

interface Paging<Result, Item> {
  items: (page: DataOf<Result>) => Iterable<Item> | null | undefined;
}

/** Fetches pages while they are wanted, until one names no next page or names one that was already fetched. */
async function* follow<Result extends ApiResult, Item>(
  fetchPage: (cursor: string | undefined) => Promise<Result>,
  { items }: Paging<Result, Item>,
  next: (page: DataOf<Result>, response: Response) => Cursor,
  start?: string,
): AsyncGenerator<Item, void> {
  const seen = new Set<Cursor>();
  let cursor: Cursor = start;
  do {
    seen.add(cursor);
    const result: ApiResult = await fetchPage(cursor);
    if (result.ok === false) throw new ApiError(result);
    const page = result.data as DataOf<Result>;
    yield* items(page) ?? [];
    cursor = next(page, result.response);
  } while (cursor && !seen.has(cursor));
}

/** Every item of an operation whose pages name the cursor of the next. */
export function paginateByCursor<Result extends ApiResult, Item>(
  fetchPage: (cursor: string | undefined) => Promise<Result>,
  paging: Paging<Result, Item> & { next: (page: DataOf<Result>, response: Response) => Cursor; start?: string },
): AsyncGenerator<Item, void> {
  return follow(fetchPage, paging, paging.next, paging.start);
}

/** The target of the link with the relation `next` (RFC 8288). */
function nextLink(response: Response): string | undefined {
  const links = (response.headers.get('link') ?? '').matchAll(/<([^>]*)>((?:"(?:\\.|[^"\\])*"|[^,"<])*)/g);
  for (const [, target = '', parameters = ''] of links) {
    for (const [, name = '', value = ''] of parameters.matchAll(/;\s*([^\s=;]+)\s*=\s*("(?:\\.|[^"\\])*"|[^;]*)/g)) {
      const relations = value.toLowerCase().split(/[\s"]+/);
      if (name.toLowerCase() !== 'rel' || !relations.includes('next')) continue;
      const next = response.url ? new URL(target, response.url).href : target;
      return next === response.url ? undefined : next;
    }
  }
  return undefined;
}

/** Every item of an operation that sends a Link header. Pass `url` on in the options of the call. */
export function paginateByLink<Result extends ApiResult, Item>(
  fetchPage: (url: string | undefined) => Promise<Result>,
  paging: Paging<Result, Item>,
): AsyncGenerator<Item, void> {
  return follow(fetchPage, paging, (_, response) => nextLink(response));
}

/** Every item of an operation that takes an offset. Ends at an empty page, at `total`, or at a page that repeats. */
export async function* paginateByOffset<Result extends ApiResult, Item>(
  fetchPage: (offset: number) => Promise<Result>,
  paging: Paging<Result, Item> & {
    total?: (page: DataOf<Result>) => number | bigint | null | undefined;
    start?: number;
  },
): AsyncGenerator<Item, void> {
  let previous = '';
  for (let offset = paging.start ?? 0; ; ) {
    const page = await orThrow(fetchPage(offset));
    const items = [...(paging.items(page) ?? [])];
    const current = stringifyJson(items);
    if (items.length === 0 || current === previous) return;
    yield* items;
    previous = current;
    offset += items.length;
    if (offset >= (paging.total?.(page) ?? Number.POSITIVE_INFINITY)) return;
  }
}
