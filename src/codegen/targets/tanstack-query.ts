// query.ts: plain option objects, which TanStack Query takes for React, Vue, Svelte, Solid and Angular alike.
import type { Described } from '../../openapi/wire/description.js';
import { infiniteQueryName } from '../typescript/names.js';
import type { Project } from '../typescript/project.js';
import { literal } from '../typescript/text.js';

const PACKAGES = [
  'query-core',
  'react-query',
  'vue-query',
  'svelte-query',
  'solid-query',
  'angular-query-experimental',
];

/** Unlike a line comment, this one is kept in declaration files. */
const MAY_BE_ABSENT = '/** @ts-ignore */';

function fromAnyPackage(type: string): string {
  return PACKAGES.map((name) => `IfInstalled<import('@tanstack/${name}').${type}>`).join(' & ');
}

/** query-types.ts */
export function printQueryTypes({ isTolerant }: Project): string {
  return `import type { ApiError, DataOf } from './runtime/result.js';

// Only TanStack Query's own types can mark a key, and a project may have any one of its packages.
// A type from a package that is not installed is \`any\`, which has every key.
type IfInstalled<Type> = string extends keyof Type ? unknown : Type;
${MAY_BE_ABSENT}
export type TaggedKey<Key, Data, Failure> = Key & ${fromAnyPackage('DataTag<unknown, Data, Failure>')};
${MAY_BE_ABSENT}
type RegisteredError = ${fromAnyPackage('DefaultError')};

/** An ApiError whose status tells the type of its body. */
export interface ApiErrorOf<Status extends number, Body> extends ApiError {
  readonly status: Status;
  readonly error: Body;
}

type Thrown<Result> = Result extends { ok: false; status: infer Status extends number; error: infer Body }
  ? ApiErrorOf<Status, Body>
  : never;

/** Unlike a plain Error, it does not absorb the ApiErrors in a union. */
export interface OtherError extends Error {
  readonly error?: undefined;
}

/** A project that has registered an error type of its own with TanStack Query keeps it. */
export type ErrorOf<Result> = [keyof Error, keyof RegisteredError] extends [keyof RegisteredError, keyof Error]
  ? Thrown<Result> | OtherError
  : RegisteredError;

export type Success<Result> = DataOf<${isTolerant ? 'Exclude<Result, { undocumented: true }>' : 'Result'}>;

/** An empty answer gives null, because TanStack Query takes undefined for a fault. */
export type Page<Result> = OrNull<Success<Result>>;
type OrNull<Data> = unknown extends Data ? NonNullable<unknown> | null : Data extends undefined ? null : Data;

interface Retries<Result> {
  /** The client has already retried what is safe to retry. */
  retry: false;
  /** Never set. TanStack Query infers the type of \`error\` from it. */
  retryDelay?: (failureCount: number, error: ErrorOf<Result>) => number;
}

export interface Query<Key, Result> extends Retries<Result> {
  queryKey: TaggedKey<Key, Page<Result>, ErrorOf<Result>>;
  queryFn: (context: { signal: AbortSignal }) => Promise<Page<Result>>;
}

export interface InfiniteQuery<Key, Result, Value> extends Retries<Result> {
  queryKey: TaggedKey<Key, { pages: Page<Result>[]; pageParams: unknown[] }, ErrorOf<Result>>;
  queryFn: (context: { signal: AbortSignal; pageParam: unknown }) => Promise<Page<Result>>;
  initialPageParam: Value | null;
  getNextPageParam: (page: Page<Result>, pages: unknown, current: Value | null, followed: unknown[]) => Value | null;
}

export interface Mutation<Key, Args, Result> extends Retries<Result> {
  mutationKey: Key;
  mutationFn: (args: Args) => Promise<Success<Result>>;
}
`;
}

function isQuery({ description }: Described): boolean {
  return /^(GET|HEAD|QUERY)$/.test(description.method);
}

function mayHavePages(described: Described): boolean {
  return isQuery(described) && (described.description.parameters ?? []).some((each) => each.in === 'query');
}

function printFactories(project: Project, described: Described, needsArgs: boolean): string[] {
  const { id } = described.description;
  const [args, result] = (['Args', 'Result'] as const).map((role) => `$types.${project.typeName(described, role)}`);
  const key = `client.contract.name, options?.baseUrl ?? client.options.baseUrl, ${literal(id)}`;
  const keyType = `ApiClient['contract']['name'], string | undefined, ${literal(id)}`;
  if (!isQuery(described)) {
    return [
      `export function ${id}Mutation(client: ApiClient, options?: CallOptions): $query.Mutation<readonly [${keyType}], ${args}, ${result}> {
  return {
    mutationKey: [${key}],
    mutationFn: (args) => orThrow($operations.${id}(client, args, options)),
    retry: false,
  };
}
`,
    ];
  }
  const fetchWith = (given: string) =>
    `orThrow($operations.${id}(client, ${given}, { ...options, signal })).then((data) => (data ?? null) as never)`;
  const query = `export function ${id}Query(client: ApiClient, args: ${args}${needsArgs ? '' : ' = {}'}, options?: CallOptions): $query.Query<readonly [${keyType}, ${args}], ${result}> {
  return {
    queryKey: [${key}, args] as never,
    queryFn: ({ signal }) => ${fetchWith('args')},
    retry: false,
  };
}
`;
  if (!mayHavePages(described)) return [query];
  const parameters = `NonNullable<${args}['query']>`;
  const infinite = `export function ${infiniteQueryName(id, project.names)}<Name extends keyof ${parameters} & string>(
  client: ApiClient,
  args: ${args},
  paging: Paging<$query.Page<${result}>, ${parameters}, Name>,
  options?: CallOptions,
): $query.InfiniteQuery<readonly [${keyType}, ${args}, 'infinite', Name], ${result}, ${parameters}[Name]> {
  return {
    queryKey: [${key}, args, 'infinite', paging.parameter] as never,
    queryFn: ({ signal, pageParam }) => ${fetchWith('withPage(args, paging.parameter, pageParam)')},
    initialPageParam: (args.query as ${parameters} | undefined)?.[paging.parameter] ?? null,
    getNextPageParam: (page, _pages, current, followed) => unlessFollowed(paging.next(page, current ?? undefined), followed),
    retry: false,
  };
}
`;
  return [query, infinite];
}

export function printQueryOptions(project: Project, needingArgs: Set<string>): string {
  const paging = "import { type Paging, unlessFollowed, withPage } from './runtime/infinite-query.js';\n";
  const imports = `import type { ApiClient } from './client.js';
import * as $operations from './operations.js';
import type * as $query from './query-types.js';
import type { CallOptions } from './runtime/client.js';
${project.operations.some(mayHavePages) ? paging : ''}import { orThrow } from './runtime/${project.isTolerant ? 'tolerant-call' : 'result'}.js';
import type * as $types from './types.js';
`;
  const factories = project.operations.flatMap((described) =>
    printFactories(project, described, needingArgs.has(described.description.id)),
  );
  return [imports, ...factories].join('\n');
}
