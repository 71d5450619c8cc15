// The paging of an infinite query. Null stands for no value, because TanStack Query may store its cache as JSON.

/** How one page of an operation leads to the next. */
export interface Paging<Page, Query, Name extends keyof Query> {
  /** The query parameter that chooses a page: a cursor, an offset or a page number. */
  parameter: Name;
  /** That parameter for the page after this one, or nothing after the last. `current` is its value for this page. */
  next: (page: Page, current: NonNullable<Query[Name]> | undefined) => Query[Name] | null | undefined;
}

export function withPage<Args extends { query?: object | undefined }>(args: Args, name: string, value: unknown): Args {
  return value === null ? args : { ...args, query: { ...args.query, [name]: value } };
}

/** As with the paginators, an empty value or one that was already followed ends the pages. */
export function unlessFollowed<Value>(next: Value | null | undefined, followed: unknown[]): Value | null {
  return next === undefined || next === '' || followed.includes(next) ? null : next;
}
