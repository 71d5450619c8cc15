import { beforeAll, expect, test } from 'vitest';
import { narrowEach } from '../../harness/narrow.js';

const WHOLE = undefined;
const prelude = `import { useEffect, useMemo, useState } from 'react';
import { keepPreviousData, queryOptions, useInfiniteQuery, useMutation, useQueries, useQuery, useQueryClient, useSuspenseQuery } from '@tanstack/react-query';
import { create#, createClient, get#, list#, orThrow } from '../../generated/fleet/index.js';
import { create#Mutation, get#Query } from '../../generated/fleet/query.js';
const client = createClient(), args = { path: { id: '1' } }, cache = useQueryClient();
declare const log: (...all: unknown[]) => void, ids: string[];`;
const LOAD = "queryKey: ['k#', 'load'], queryFn: () => orThrow(get#(client, args))";

const CASES = [
  [
    'useQuery',
    `const { data, isPending, refetch } = useQuery({ ${LOAD}, placeholderData: keepPreviousData }); log(isPending, data?.id, <a onClick={() => refetch()} />);`,
    { get: ['id'] },
  ],
  ['refetch', `log((await useSuspenseQuery({ ${LOAD} }).refetch()).data?.weight);`, { get: ['weight'] }],
  ['select', `log(useQuery({ ${LOAD}, select: (load) => load.origin }).data?.zip);`, { get: ['origin.zip'] }],
  [
    'a custom hook',
    `function useLoad() { const { data, ...rest } = useQuery({ ${LOAD} }); return { load: data, ...rest, close: () => {} }; } const state = useLoad(); state.close(); log(state.load?.note, state.isError);`,
    { get: ['note'] },
  ],
  [
    'options of the caller',
    `const useLoad = (more?: { select: (load: { weight: number }) => number }) => useQuery({ ${LOAD}, ...more }); useLoad({ select: (load) => load.weight });`,
    { get: ['weight'] },
  ],
  [
    'unknown options',
    `declare const more: { retry: number }; log(useQuery({ ${LOAD}, ...more }).data?.id);`,
    { get: WHOLE },
  ],
  [
    'queryOptions',
    `const options = () => queryOptions({ ${LOAD} }); log((await cache.ensureQueryData(options())).id, cache.getQueryData(options().queryKey)?.weight);`,
    { get: ['id', 'weight'] },
  ],
  [
    'a callback that takes the query',
    `useQuery({ ${LOAD}, refetchInterval: (query) => (query.state.data?.status === 'open' ? 1 : false) });`,
    { get: ['status'] },
  ],
  [
    'a shared key',
    `const keys = { all: ['k#'] as const, load: () => [...keys.all, 'load'] }; await cache.prefetchQuery({ ${LOAD} }); log(useQuery<{ note: string }>({ queryKey: keys.load() }).data?.note, cache.getQueryData<{ id: string }>(['k#', 'other'])?.id);`,
    { get: ['note'] },
  ],
  [
    'an updater',
    `useQuery({ ${LOAD} }); cache.setQueryData(['k#', 'load'], (old?: object) => ({ ...old }));`,
    { get: WHOLE },
  ],
  [
    'getQueriesData',
    `useQuery({ ${LOAD} }); for (const [, load] of cache.getQueriesData<{ id: string }>({ queryKey: ['k#', 'load'] })) log(load?.id);`,
    { get: ['id'] },
  ],
  [
    'useQueries',
    `const [load, page] = useQueries({ queries: [{ ${LOAD} }, { queryKey: ['k#', 'page'], queryFn: () => orThrow(list#(client)) }] }); log(load.data?.id, page.data?.total);`,
    { get: ['id'], list: ['total'] },
  ],
  [
    'combine',
    `log(useQueries({ queries: ids.map(() => ({ ${LOAD} })), combine: (all) => all.map((each) => each.data?.origin) })[0]?.city);`,
    { get: ['origin.city'] },
  ],
  [
    'useInfiniteQuery',
    "const { data } = useInfiniteQuery({ queryKey: ['k#', 'pages'], initialPageParam: '', queryFn: ({ pageParam: cursor }) => orThrow(list#(client, { query: { cursor } })), getNextPageParam: (last) => last.next }); log(data?.pages.flatMap((page) => page.items).map((load) => load.id));",
    { list: ['items[].id', 'next'] },
  ],
  [
    'useMutation',
    'const book = useMutation({ mutationFn: () => orThrow(create#(client)), onSuccess: (load) => log(load.id) }); book.mutate(undefined, { onSettled: (load) => log(load?.note) }); log((await book.mutateAsync()).weight, book.data?.status);',
    { create: ['id', 'note', 'status', 'weight'] },
  ],
  [
    'a mutation that fills the cache',
    `useMutation({ mutationFn: () => orThrow(create#(client)), onSuccess: (load) => { cache.setQueryData(['k#', 'load'], load); } }); log(useQuery({ ${LOAD} }).data?.weight);`,
    { create: ['weight'], get: ['weight'] },
  ],
  [
    'generated query options',
    'log(useQuery({ ...get#Query(client, args), staleTime: 1 }).data?.id, cache.getQueryData<{ note: string }>(get#Query(client, args).queryKey)?.note); await cache.invalidateQueries(get#Query(client, args));',
    { get: ['id', 'note'] },
  ],
  [
    'generated mutation options',
    'const { mutateAsync } = useMutation(create#Mutation(client)); log((await mutateAsync({})).id);',
    { create: ['id'] },
  ],
  [
    'props and memos',
    `const Row = ({ at }: { at: { city: string } }) => <b>{at.city}</b>; const { data } = useSuspenseQuery({ ${LOAD} }); const first = useMemo(() => data.stops[0], [data]); log(<Row at={data.origin} />, first?.minutes);`,
    { get: ['origin.city', 'stops[].minutes'] },
  ],
  [
    'state',
    "const [load, setLoad] = useState<{ id: string }>(); useEffect(() => { fetch('/c#/loads/1').then((r) => r.json()).then(setLoad); }, []); log(load?.id);",
    { get: ['id'] },
  ],
  ['a result that is handed on', `log(useQuery({ ${LOAD} }));`, { get: WHOLE }],
];

/** An import that nothing uses would keep its operation. */
const withImports = (code) =>
  `${prelude.replace(/\b(create|get|list)#(Query|Mutation)?,? /g, (name) => (new RegExp(`${name.replace(/,? $/, '')}\\(`).test(code) ? name : ''))}\n${code}\nexport {};`;

let project;
beforeAll(async () => {
  project = await narrowEach(
    CASES.map(([, code]) => ({ 'main.tsx': withImports(code) })),
    { config: { targets: ['tanstack-query'] } },
  );
});

test.each(CASES.map(([title], index) => [title, index]))('%s', (_title, index) => {
  expect(project.of(index)).toStrictEqual(CASES[index][2]);
});

test.each([
  [
    'a key that cannot be read',
    'declare const key: string[]; log(cache.getQueryData<{ note: string }>(key)?.note);',
    ['id', 'note'],
  ],
  ['the whole cache', 'cache.getQueryCache().getAll();', WHOLE],
  [
    'a callback of the cache',
    "import { QueryCache } from '@tanstack/react-query'; new QueryCache({ onSuccess: (data) => log(data) });",
    WHOLE,
  ],
])('%s reads every query', async (_title, code, fields) => {
  const { of } = await narrowEach([{ 'main.tsx': withImports(`log(useQuery({ ${LOAD} }).data?.id); ${code}`) }], {
    config: { targets: ['tanstack-query'] },
  });
  expect(of(0)).toStrictEqual({ get: fields });
});
