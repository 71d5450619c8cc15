import { InfiniteQueryObserver, QueryClient } from '@tanstack/query-core';
import { expect, test } from 'vitest';
import { writeFiles } from '../harness/cli.js';
import { api, compile, json, load, object, recorder, sendJson, writeSdk } from '../harness/sdk.js';

const text = { type: 'string' };
const page = object({ items: { type: 'array', items: text }, next: { type: ['string', 'null'] } });
const responses = { 200: json(page), 404: json(object({ code: text })) };
const parameters = [
  { name: 'cursor', in: 'query', schema: text },
  { name: 'offset', in: 'query', schema: { type: 'integer' } },
];
const document = api({
  paths: {
    '/loads': { get: { operationId: 'list', parameters, responses }, post: { operationId: 'create', responses } },
    '/trucks': { get: { operationId: 'trucks', parameters, responses } },
    '/all': { get: { operationId: 'trucksInfinite', responses: { 204: { description: '' } } } },
  },
});

const USE = `import { type UseQueryOptions, useInfiniteQuery, useMutation, useQuery, useQueryClient, useSuspenseQuery } from '@tanstack/react-query';
import * as vue from '@tanstack/vue-query';
import { ApiError, createClient, TransportError } from './sdk/index.js';
import { createMutation, listInfiniteQuery, listQuery, trucksInfiniteQuery, trucksInfiniteQuery_2 } from './sdk/query.js';
const client = createClient({ baseUrl: '' }), cache = useQueryClient();
const is = <Type>(_: Type) => {};
is<string[] | undefined>(cache.getQueryData(listQuery(client).queryKey)?.items);
// @ts-expect-error
cache.setQueryData(listQuery(client).queryKey, { items: 1 });
is<null | undefined>(cache.getQueryData(trucksInfiniteQuery(client).queryKey));

const pages = listInfiniteQuery(client, {}, { parameter: 'cursor', next: (page) => page.next });
is<string[] | undefined>(useInfiniteQuery(pages).data?.pages[0]?.items);
is<string[] | undefined>(vue.useInfiniteQuery(pages).data.value?.pages[0]?.items);
is<string[] | undefined>(cache.getQueryData(pages.queryKey)?.pages[0]?.items);
useInfiniteQuery(trucksInfiniteQuery_2(client, {}, { parameter: 'offset', next: (page, offset = 0) => offset + page.items.length }));
// @ts-expect-error
listInfiniteQuery(client, {}, { parameter: 'offset', next: (page) => page.next });

const [query, suspended, paged, mutation] = [useQuery(listQuery(client)), useSuspenseQuery(listQuery(client)), useInfiniteQuery(pages), useMutation(createMutation(client))] as const;
for (const error of [query.error, suspended.error, paged.error, mutation.error, vue.useQuery(listQuery(client)).error.value]) {
  if (error instanceof ApiError && error.status === 404) is<string>(error.error.code);
  if (error instanceof TransportError) is<string>(error.reason);
}

// Programs that name the types themselves.
useQuery<{ items: string[]; next: string | null }, Error>(listQuery(client));
is<UseQueryOptions<{ items: string[]; next: string | null }>>(listQuery(client));
useQuery({ ...listQuery(client), retry: (count, error: Error) => count < error.message.length, retryDelay: 5 });
is<string[]>((await cache.fetchQuery(listQuery(client))).items);
`;

test.each(['strict', 'tolerant'])(
  'keys, errors and pages are typed for a %s reader',
  async (readers) => {
    const { folder } = await writeSdk(document, { targets: ['tanstack-query'], slice: { readers } });
    writeFiles(folder, { 'use.ts': USE });
    expect(await compile(folder, {}, readers === 'strict' ? 'typescript' : 'typescript-latest')).toBe('');
  },
  120_000,
);

test('an error type that the project has registered stays', async () => {
  const { folder } = await writeSdk(document, { targets: ['tanstack-query'] });
  writeFiles(folder, {
    'use.ts': `import { useQuery } from '@tanstack/react-query';
import { createClient } from './sdk/index.js';
import { listQuery } from './sdk/query.js';
declare module '@tanstack/react-query' { interface Register { defaultError: Error & { traceId: string } } }
export const id: string | undefined = useQuery(listQuery(createClient({ baseUrl: '' }))).error?.traceId;`,
  });
  expect(await compile(folder)).toBe('');
});

test('an infinite query follows its parameter until a value repeats, under a key of its own', async () => {
  const { folder } = await writeSdk(document, { targets: ['tanstack-query'] });
  const [{ createClient }, { listQuery, listInfiniteQuery }] = [await load(folder), await load(folder, 'query')];
  const { baseUrl, seen } = await recorder((response, all) =>
    sendJson(response, 200, { items: [], next: 'abb'[all.length - 1] }),
  );
  const [client, args] = [createClient({ baseUrl }), { query: { offset: 1 } }];
  const options = listInfiniteQuery(client, args, { parameter: 'cursor', next: ({ next }) => next });
  const observer = new InfiniteQueryObserver(new QueryClient(), options);
  for (let result = await observer.refetch(); result.hasNextPage; ) result = await observer.fetchNextPage();
  expect(seen.map(({ url }) => url)).toEqual([
    '/loads?offset=1',
    '/loads?cursor=a&offset=1',
    '/loads?cursor=b&offset=1',
  ]);
  expect(listQuery(client, args).queryKey).toEqual(['test', baseUrl, 'list', args]);
  expect(options.queryKey).toEqual(['test', baseUrl, 'list', args, 'infinite', 'cursor']);
});
