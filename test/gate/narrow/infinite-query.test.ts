import { expect, test } from 'vitest';
import { narrowEach } from '../../harness/narrow.js';

const prelude = `import { useInfiniteQuery } from '@tanstack/react-query';
import { ApiError, createClient } from '../../generated/fleet/index.js';
import { list#InfiniteQuery } from '../../generated/fleet/query.js';
const client = createClient();
declare const log: (...all: unknown[]) => void;`;
const PAGES =
  "list#InfiniteQuery(client, { query: { status: 'open' } }, { parameter: 'cursor', next: (page) => page.next })";

test('an infinite query sends its parameter, and reads what its paging and its hook read', async () => {
  const { of } = await narrowEach(
    [
      `const { data, error } = useInfiniteQuery(${PAGES}); log(data?.pages.map((page) => page.items.map((load) => load.id)));
if (error instanceof ApiError && error.status === 404) log(error.error.code);`,
      `useInfiniteQuery(${PAGES});`,
      `declare const paging: { parameter: 'cursor'; next(page: unknown): string }; useInfiniteQuery(list#InfiniteQuery(client, {}, paging));`,
    ],
    { prelude, config: { targets: ['tanstack-query'] } },
  );
  expect([of(0), of(1), of(2)]).toEqual([{ list: ['items[].id', 'next'] }, { list: ['next'] }, { list: undefined }]);
  expect(of(0, 'sends')).toEqual({ list: { 'query.cursor': true, 'query.status': ['open'] } });
  expect(of(0, 'errorFields')).toEqual({ list: ['code'] });
  expect(of(2, 'sends')).toEqual({ list: undefined });
}, 120_000);
