// Follows data through TanStack Query. What a query stores goes to every call that may read the same entry of the
// cache, not only to the call that fetched it. https://tanstack.com/query/v5/docs/reference/QueryClient
import ts from 'typescript';
import { isWritten, type Origin } from '../code/origins.js';
import { isGenerated } from '../code/references.js';
import { lastName, valueIn } from '../code/syntax.js';
import { type Follower, intoCallbacks, isUntyped } from './follower.js';
import { keysOf, mayBeSame, type QueryKey } from './query-keys.js';
import { AWAIT, awaited, CALL, EACH, Holder, MUTATE, unwrapped, type Value, type Wrapper, wrapped } from './value.js';

const LIBRARY = /^@tanstack\/.*query/;
/** The adapters for other frameworks wrap results in refs, stores or signals. */
const PLAIN_RESULTS = /^@tanstack\/(react-query|preact-query|query-core)$/;
const NAMES = /Quer(y|ies)|Mutation|^(query|mutation)Options$|^(query|infiniteQuery)$/;

const again = (self: Holder): Record<string, Wrapper[]> =>
  Object.fromEntries(['refetch', 'fetchNextPage', 'fetchPreviousPage'].map((name) => [name, [CALL, AWAIT, self]]));
const QUERY_RESULT = new Holder((self) => ({ data: [], promise: [AWAIT], ...again(self) }));
const MUTATION_RESULT = new Holder(() => ({ data: [], mutate: [MUTATE], mutateAsync: [MUTATE] }));
const FAILED_RESULT = new Holder((self) => ({ error: [], failureReason: [], ...again(self) }));

const HOOK = /^use(Suspense)?(Infinite)?Query$/;
const LIST_HOOK = /^use(Suspense)?Queries$/;
const FETCH = /^(fetch|ensure)(Infinite)?Query(Data)?$/;
const PREFETCH = /^(usePrefetch|prefetch)(Infinite)?Query$/;
const OPTIONS = /^(query|infiniteQuery|mutation)Options$/;
const FILTER = /^((invalidate|refetch|cancel|remove|reset)Queries|useIsFetching|isFetching)$/;
const WITHOUT_DATA = /^(useQueryClient|useQueryErrorResetBoundary|getQueryDefaults|getMutationDefaults)$/;
/** These are called with the query, whose state holds the data. */
const QUERY_CALLBACKS = [
  'enabled',
  'staleTime',
  'refetchInterval',
  'refetchOnMount',
  'refetchOnReconnect',
  'refetchOnWindowFocus',
];
const DATA_CALLBACKS = ['onSuccess', 'onSettled'];
const DATA_SOURCES = ['queryFn', 'initialData', 'placeholderData'];

/** One use of the cache. */
interface Reader {
  call: ts.CallExpression;
  name: string;
  /** The options or the filter, where the function takes them. */
  options: Origin[];
  keys: QueryKey[];
  /** In the `queries` of a list. */
  position?: Wrapper;
}

function isResultIgnored({ parent }: ts.Node): boolean {
  return (
    ts.isExpressionStatement(parent) ||
    (ts.isArrowFunction(parent) && DATA_CALLBACKS.includes(lastName(parent.parent) ?? ''))
  );
}

export class Queries {
  #found: Reader[] | undefined;

  constructor(private readonly flow: Follower) {}

  get #readers(): Reader[] {
    this.#found ??= this.flow.references.calls.flatMap((call) => this.#readersAt(call));
    return this.#found;
  }

  #readersAt(call: ts.CallExpression): Reader[] {
    const { origins, references } = this.flow;
    const written = references.importedName(call.expression) ?? '';
    if (!NAMES.test(written) && !FILTER.test(written)) return [];
    const library = references.libraryOf(call.expression) ?? '';
    const isUnresolved = !references.symbolOf(call.expression) && /Quer(y|ies)(Data|State|Cache)$/.test(written);
    if ((!LIBRARY.test(library) && !isUnresolved) || WITHOUT_DATA.test(written)) return [];
    const name = /^use/.test(written) && !PLAIN_RESULTS.test(library) ? `${library} ${written}` : written;
    const first = origins.argumentOf(call, 0);
    const reader = (options: Origin[], position?: Wrapper): Reader => {
      // Options that are spread in beside a written key are taken to leave it alone.
      const given = options.map((each) => origins.memberOf([each], 'queryKey'));
      const keys = keysOf(
        origins,
        given.flatMap((each) => (each.some(isWritten) ? each.filter(isWritten) : each)),
      );
      // A filter's key is the start of those that it finds.
      const isFilter = FILTER.test(name) || name.endsWith('QueriesData');
      return { call, name, options, position, keys: keys.map((key) => (isFilter ? { ...key, isOpen: true } : key)) };
    };
    if (/^[gs]etQuery(Data|State)$/.test(name)) return [{ call, name, options: [], keys: keysOf(origins, first) }];
    if (!LIST_HOOK.test(name)) return [/Mutation/i.test(name) ? { ...reader(first), keys: [] } : reader(first)];
    const lists = origins.memberOf(first, 'queries');
    const [list] = lists;
    const tuple = lists.length === 1 && list && isWritten(list) && list.changes.length === 0 ? list : undefined;
    if (!tuple || !ts.isArrayLiteralExpression(tuple.node) || tuple.node.elements.some(ts.isSpreadElement))
      return [reader(origins.itemsOf(lists), EACH)];
    return tuple.node.elements.map((each, index) => reader(origins.of(each, tuple.callers), String(index)));
  }

  #callBack({ options, call }: Pick<Reader, 'options' | 'call'>, names: string[], index: number, value: Value): void {
    const { flow } = this;
    const callbacks = names.flatMap((name) => flow.origins.memberOf(options, name));
    // A generated `getNextPageParam` only calls the consumer's `next`, which is followed where the query is made.
    const isOwn = (each: Origin) =>
      !isWritten(each) || !(isGenerated(each.node) || flow.references.importedName(each.node) === 'keepPreviousData');
    intoCallbacks(flow, callbacks.filter(isOwn), index, value, call);
  }

  /** The hook gives `result`, alone or in its list. */
  #give(reader: Reader, result: Value): void {
    const { call, position } = reader;
    if (position === undefined) {
      this.flow.follow(call, result);
      return;
    }
    const options = this.flow.origins.argumentOf(call, 0);
    const results = wrapped(result, position);
    this.#callBack({ call, options }, ['combine'], 0, results);
    if (this.flow.origins.memberOf(options, 'combine').includes('absent')) this.flow.follow(call, results);
  }

  /** The entry that a reader asks for holds `data`. */
  #read(reader: Reader, data: Value): void {
    const { flow } = this;
    const { call, name, options } = reader;
    const query = wrapped(data, 'state', 'data');
    if (HOOK.test(name) || LIST_HOOK.test(name)) {
      this.#callBack(reader, ['select', 'placeholderData', ...DATA_CALLBACKS], 0, data);
      this.#callBack(reader, QUERY_CALLBACKS, 0, query);
      this.#callBack(reader, ['placeholderData', 'throwOnError'], 1, query);
      for (const index of [0, 1]) this.#callBack(reader, ['structuralSharing'], index, data);
      if (flow.origins.memberOf(options, 'select').includes('absent')) this.#give(reader, wrapped(data, QUERY_RESULT));
    } else if (FETCH.test(name)) flow.follow(call, wrapped(data, AWAIT));
    else if (name === 'getQueryData') flow.follow(call, data);
    else if (name === 'getQueryState') flow.follow(call, wrapped(data, 'data'));
    else if (FILTER.test(name)) this.#callBack(reader, ['predicate'], 0, query);
    else if (/^(setQuery|[gs]etQueries)Data$/.test(name)) {
      this.#callBack(reader, ['predicate'], 0, query);
      // An untyped second argument is far more often a parsed body than a function.
      const updaters = flow.origins
        .argumentOf(call, 1)
        .filter((each) => !isWritten(each) || !isUntyped(flow, each.node));
      intoCallbacks(flow, updaters, 0, data, call);
      if (!isResultIgnored(call)) flow.follow(call, name === 'setQueryData' ? data : wrapped(data, EACH, '1'));
    } else if (!PREFETCH.test(name) && !OPTIONS.test(name)) flow.escape(data, call);
  }

  #store(keys: QueryKey[], data: Value): void {
    const shares = (reader: Reader) => reader.keys.some((key) => keys.some((own) => mayBeSame(key, own)));
    for (const reader of this.#readers.filter(shares)) this.#read(reader, data);
    this.#showToClient('query', data);
  }

  /** The callbacks of a whole client or cache are shown all data. */
  #showToClient(kind: 'query' | 'mutation', data: Value): void {
    const { flow } = this;
    const [defaults, cache] = kind === 'query' ? ['queries', 'QueryCache'] : ['mutations', 'MutationCache'];
    for (const member of flow.references.members) {
      const name = lastName(member) ?? '';
      if (![...DATA_CALLBACKS, ...QUERY_CALLBACKS, 'select'].includes(name)) continue;
      const holder = member.parent.parent;
      if (ts.isNewExpression(holder) ? lastName(holder.expression) !== cache : lastName(holder) !== defaults) continue;
      const shown = QUERY_CALLBACKS.includes(name) ? wrapped(data, 'state', 'data') : data;
      intoCallbacks(flow, flow.origins.of(valueIn(member)), 0, shown, member);
    }
  }

  /** The function of a query gives `page`. */
  #fetched(reader: Reader, page: Value): void {
    if (!reader.name.includes('Infinite')) {
      this.#store(reader.keys, page);
      return;
    }
    const cursors = ['getNextPageParam', 'getPreviousPageParam'];
    this.#callBack(reader, cursors, 0, page);
    this.#callBack(reader, cursors, 1, wrapped(page, EACH));
    this.#store(reader.keys, wrapped(page, 'pages', EACH));
  }

  #mutationGives(reader: Reader, data: Value): void {
    this.#callBack(reader, DATA_CALLBACKS, 0, data);
    this.flow.follow(reader.call, wrapped(data, MUTATION_RESULT));
    this.#showToClient('mutation', data);
    for (const { name, call } of this.#readers)
      if (/Mutation(State|Cache|Defaults)$/.test(name)) this.flow.escape(data, call);
  }

  /** `value` is in the options of a reader. False means that it escapes. */
  #inOptions(reader: Reader, value: Value): boolean {
    const [option] = value.wrappers;
    const { name } = reader;
    const member = unwrapped(value);
    const given = member.wrappers[0] === CALL ? awaited(unwrapped(member)) : member;
    if (typeof option !== 'string') return false;
    if (FILTER.test(name) || name.endsWith('QueriesData')) return option === 'queryFn';
    if (name === 'useMutation') {
      if (option === 'mutationFn') this.#mutationGives(reader, given);
      return option === 'mutationFn';
    }
    if (![HOOK, LIST_HOOK, FETCH, PREFETCH].some((names) => names.test(name))) return false;
    if (option === 'queryFn') this.#fetched(reader, given);
    else if (DATA_SOURCES.includes(option)) this.#store(reader.keys, given);
    else if (option === 'select' && name.startsWith('use')) this.#give(reader, wrapped(given, QUERY_RESULT));
    else return false;
    return true;
  }

  /** `value` is an argument of a call. False means that it escapes, and undefined that the call is not the library's. */
  passedTo(call: ts.CallExpression, argument: ts.Node, value: Value): boolean | undefined {
    const readers = this.#readers.filter((reader) => reader.call === call);
    const [first] = readers;
    if (!first) return undefined;
    const [option, position] = value.wrappers;
    value.usage.isIndirect = true;
    if (first.name === 'setQueryData' && argument === call.arguments[1])
      this.#store(first.keys, option === CALL ? unwrapped(value) : value);
    else if (argument !== call.arguments[0]) return false;
    else if (OPTIONS.test(first.name)) this.flow.follow(call, value);
    else if (!LIST_HOOK.test(first.name)) return this.#inOptions(first, value);
    else if (option === 'combine' && position === CALL) this.flow.follow(call, unwrapped(unwrapped(value)));
    else {
      const meant = readers.filter((each) => each.position === position || each.position === EACH || position === EACH);
      return option === 'queries' && meant.every((each) => this.#inOptions(each, unwrapped(unwrapped(value))));
    }
    return true;
  }

  /** `mutate` or `mutateAsync` is called. */
  mutated(call: ts.CallExpression, value: Value): boolean {
    const data = unwrapped(value);
    value.usage.mutations.add(call);
    this.#callBack({ call, options: this.flow.origins.argumentOf(call, 1) }, DATA_CALLBACKS, 0, data);
    if (this.flow.references.importedName(call.expression) !== 'mutate') this.flow.follow(call, wrapped(data, AWAIT));
    return true;
  }

  /** Any hook may give any error that was thrown. */
  showError(error: Value): void {
    for (const reader of this.#readers) {
      const { name, call } = reader;
      if (HOOK.test(name) || LIST_HOOK.test(name) || name === 'useMutation' || name === 'getQueryState')
        this.#give(reader, wrapped(error, FAILED_RESULT));
      else if (/Cache$|MutationState$| /.test(name)) this.flow.escape(error, call);
    }
  }
}
