// Finds where the consumer's code touches one generated SDK, and follows the data from there.
import ts from 'typescript';
import {
  fixtureName,
  infiniteQueryName,
  type Names,
  signatureTypesOf,
  streamFunctionsOf,
} from '../../codegen/typescript/names.js';
import type { Operation } from '../../openapi/operations.js';
import { isPresent, isWritten, type Origin } from './code/origins.js';
import { isGenerated } from './code/references.js';
import { callOf, placeOf, valueIn } from './code/syntax.js';
import { leavesDataAlone } from './requests/interceptors.js';
import { type Request, UNSEEN_REQUEST } from './requests/sends.js';
import type { Flow } from './responses/flow.js';
import { intoCallbacks } from './responses/follower.js';
import {
  AWAIT,
  awaited,
  CALL,
  type Outcome,
  RESPONSE,
  rootOf,
  Usage,
  type Value,
  type Wrapper,
} from './responses/value.js';
import type { ContractUse } from './usages.js';

export interface Sdk {
  /** The real path of its folder. */
  folder: string;
  operations: Operation[];
  names: Names;
  /** The operations in the slice now. They are kept where the code does not show whether it uses them. */
  current: ReadonlySet<Operation>;
}

/** These options of the receiver are shown every delivery. */
const DELIVERY_OPTIONS = ['eventId', 'sentAt', 'order'];

const READS_BODY = /\.(json|text|clone)\(/;

class Finder {
  readonly #functions = new Map<string, Operation>();
  readonly #webhooks = new Map<string, Operation>();
  readonly #schemas: Map<string, string>;
  /** The operations whose types or callbacks are used, which need not be called. */
  readonly #implied = new Map<Operation, ts.Node | undefined>();
  /** The bodies that came from each operation's mutation options. */
  readonly #mutations = new Map<Operation, Usage>();
  /** The options that clients are made with. */
  readonly #clientOptions: Origin[] = [];

  constructor(
    private readonly flow: Flow,
    private readonly sdk: Sdk,
    private readonly usages: ContractUse,
  ) {
    for (const operation of sdk.operations) {
      (operation.kind === 'path' ? this.#functions : this.#webhooks).set(
        sdk.names.operations.get(operation.label) ?? '',
        operation,
      );
    }
    this.#schemas = new Map([...sdk.names.schemas].map(([key, type]) => [type, key]));
  }

  #valueOf(operation: Operation, outcome: Outcome, ...wrappers: Wrapper[]): Value {
    const usage = new Usage(outcome, 'generated');
    this.usages.of(operation).bodies.push(usage);
    return rootOf(usage, ...wrappers);
  }

  #whole(operation: Operation | undefined, at: ts.Node | undefined): void {
    if (operation) this.usages.keepWhole(operation, at && placeOf(at));
  }

  #keep(kind: Operation['kind'], at: ts.Node | undefined): void {
    for (const operation of this.sdk.current) if (operation.kind === kind) this.#whole(operation, at);
  }

  /** The generated module that declares a symbol, such as `operations`. */
  #moduleOf(symbol: ts.Symbol | undefined): string | undefined {
    const declaration = symbol?.declarations?.find(isGenerated);
    const path = declaration?.getSourceFile().fileName;
    return path?.startsWith(`${this.sdk.folder}/`) ? path.slice(this.sdk.folder.length + 1, -'.ts'.length) : undefined;
  }

  #requestsOf(args: Origin[], options: Origin[]): Request[] {
    const { origins } = this.flow;
    const group = (name: string) => origins.memberOf(args, name);
    const header = [...group('headers'), ...origins.memberOf(options, 'headers')];
    const request = {
      query: group('query'),
      header,
      cookie: group('cookies'),
      path: group('path'),
      body: group('body'),
      isGenerated: true,
    };
    // The option `url` replaces the path and the query.
    return isPresent(origins.memberOf(options, 'url')) ? [request, { ...UNSEEN_REQUEST, body: [] }] : [request];
  }

  /** An operation's function, or the maker of its query options. Both take a client and arguments, and later options. */
  #noteCalls(
    operation: Operation,
    symbol: ts.Symbol,
    first: ts.Node | undefined,
    values: Value[],
    optionsAt = 2,
  ): void {
    const { origins, references } = this.flow;
    const reads = references.readsOf(symbol);
    // What is only imported or exported is called somewhere that cannot be seen.
    if (reads.length === 0) this.#whole(operation, first);
    for (const value of values) this.flow.followReads(symbol, value);
    if (this.#mutations.get(operation) === values[0]?.usage) return;
    const requestsAt = (call: ts.CallExpression | undefined) =>
      call ? this.#requestsOf(origins.argumentOf(call, 1), origins.argumentOf(call, optionsAt)) : [UNSEEN_REQUEST];
    this.usages.of(operation).requests.push(...reads.map(callOf).flatMap(requestsAt));
  }

  /** Its third argument names a query parameter, which is sent, and has a function that is shown each page. */
  #noteInfiniteQuery(operation: Operation, symbol: ts.Symbol, first: ts.Node | undefined): void {
    const { origins, references } = this.flow;
    const use = this.usages.of(operation);
    const value = this.#valueOf(operation, 'success', CALL, 'queryFn', CALL, AWAIT);
    value.usage.isIndirect = true;
    use.exceptions.add('ApiError');
    this.#noteCalls(operation, symbol, first, [value], 3);
    for (const read of references.readsOf(symbol)) {
      const call = callOf(read);
      const paging: Origin[] = call ? origins.argumentOf(call, 2) : ['hidden'];
      intoCallbacks(this.flow, origins.memberOf(paging, 'next'), 0, rootOf(value.usage), read);
      const names = origins.scalarsOf(origins.memberOf(paging, 'parameter'));
      const [request = UNSEEN_REQUEST] = call && names ? this.#requestsOf(origins.argumentOf(call, 1), []) : [];
      use.requests.push({ ...request, pagedBy: names?.map(String) });
    }
  }

  #noteQueryOptions(symbol: ts.Symbol, first: ts.Node | undefined): void {
    const paged = [...this.#functions].find(([id]) => infiniteQueryName(id, this.sdk.names) === symbol.name);
    if (paged) this.#noteInfiniteQuery(paged[1], symbol, first);
    const [, name = '', kind] = /^(.*)(Query|Mutation)$/.exec(symbol.name) ?? [];
    const operation = this.#functions.get(name);
    if (!operation) return;
    const value = this.#valueOf(operation, 'success', CALL, kind === 'Query' ? 'queryFn' : 'mutationFn', CALL, AWAIT);
    value.usage.isIndirect = true;
    if (kind === 'Mutation') this.#mutations.set(operation, value.usage);
    this.usages.of(operation).exceptions.add('ApiError');
    this.#noteCalls(operation, symbol, first, [value]);
  }

  /** The arguments of a mutation are given to `mutate`. All its calls are seen unless the flow lost sight of it. */
  #noteMutations(): void {
    const { origins, references } = this.flow;
    for (const [operation, { mutations, whole }] of this.#mutations) {
      const { requests } = this.usages.of(operation);
      for (const call of mutations) requests.push(...this.#requestsOf(origins.argumentOf(call, 0), []));
      const isLost = whole.some(({ path }) => path.length === 0) || references.accessesOf('mutationFn').length > 0;
      if (isLost || mutations.size === 0) requests.push(UNSEEN_REQUEST);
    }
  }

  /** Middleware, and a fetch of the consumer's own, see the request and the response of every operation. */
  #noteMiddleware(): void {
    const { flow } = this;
    const { origins } = flow;
    const middleware = origins.itemsOf(origins.memberOf(this.#clientOptions, 'middleware'));
    const transports = origins.memberOf(this.#clientOptions, 'fetch');
    const mayRead = (each: Origin) =>
      each !== 'absent' && (!isWritten(each) || !ts.isFunctionLike(each.node) || READS_BODY.test(each.node.getText()));
    const bodies = middleware
      .filter(isWritten)
      .filter((each) => ts.isFunctionLike(each.node) && mayRead(each))
      .flatMap(({ node }) =>
        (['success', 'failure'] as const).map((outcome) => {
          const usage = new Usage(outcome, 'own-client');
          usage.returns.set(node, (result) => awaited(result).wrappers[0] === RESPONSE || flow.escape(result, node));
          flow.intoFunction(node, 1, rootOf(usage, CALL, AWAIT, RESPONSE));
          return usage;
        }),
      );
    const rewrites = ![...middleware, ...transports].every((each) => leavesDataAlone(origins, each));
    const headers = origins.memberOf(this.#clientOptions, 'headers');
    for (const [operation, use] of this.usages.operations) {
      if (operation.kind !== 'path') continue;
      use.bodies.push(...bodies);
      for (const request of use.requests) if (request !== UNSEEN_REQUEST) request.header.push(...headers);
      if (rewrites) use.requests.push(UNSEEN_REQUEST);
      use.hasUnseenFailures ||= [...middleware, ...transports].some(mayRead);
    }
  }

  #noteExport(symbol: ts.Symbol, [first]: ts.Node[]): void {
    const { name } = symbol;
    const module = this.#moduleOf(symbol);
    const operation = this.#functions.get(name);
    if (module === 'operations' && operation) {
      this.#noteCalls(operation, symbol, first, [
        this.#valueOf(operation, 'success', CALL, AWAIT, 'data'),
        this.#valueOf(operation, 'failure', CALL, AWAIT, 'error'),
      ]);
    } else if (module === 'client' && name === 'createClient') {
      const calls = this.flow.references.readsOf(symbol).map(callOf);
      this.#clientOptions.push(...calls.flatMap((call) => (call ? this.flow.origins.argumentOf(call, 0) : 'hidden')));
    } else if (module === 'streams') {
      // Messages and bytes are not followed, so all of the operation counts as used.
      for (const [id, each] of this.#functions) if (streamFunctionsOf(id).includes(name)) this.#whole(each, first);
    } else if (module === 'query') this.#noteQueryOptions(symbol, first);
    else if (module === 'callbacks') {
      const owner = this.#functions.get(name.replace(/Receiver$/, ''));
      if (owner) this.#implied.set(owner, first);
    } else if (module === 'server' && name === 'createServer') this.#keep('path', first);
    else if (module === 'decoders' || module === 'zod') {
      const key = this.#schemas.get(module === 'zod' ? name : name.replace(/^decode/, ''));
      if (key !== undefined) this.usages.decoded.add(key);
    } else if (module === 'fixtures') {
      for (const [type, key] of this.#schemas) if (name === fixtureName(type)) this.usages.namedAsType.add(key);
    } else if (module === 'types' && symbol.flags & ts.SymbolFlags.TypeAlias) {
      const key = this.#schemas.get(name);
      if (key !== undefined) this.usages.namedAsType.add(key);
      const owners =
        key === undefined ? [...this.#functions].filter(([id]) => signatureTypesOf(id).includes(name)) : [];
      for (const [, owner] of owners) this.#implied.set(owner, first);
    }
  }

  /** The members that the options of each receiver are known to have. */
  #noteReceiver(symbol: ts.Symbol): void {
    const { checker, members, files } = this.flow.references;
    const reads = this.flow.references.readsOf(symbol);
    const options = reads.map(({ parent }) => {
      const [argument] = ts.isCallExpression(parent) ? parent.arguments : [];
      return argument && checker.getTypeAtLocation(argument);
    });
    const handlers = options.flatMap((type) => {
      const property = type?.getProperty('handlers');
      return property
        ? checker
            .getTypeOfSymbol(property)
            .getProperties()
            .flatMap(({ declarations = [] }) => declarations)
        : [];
    });
    // An object that is typed as the handlers shows no declarations of its own, so it is found by its context.
    const typed = members.filter(({ name, parent }) => {
      const key = name && 'text' in name ? name.text : '';
      const context = this.#webhooks.has(key) ? checker.getContextualType(parent as ts.Expression) : undefined;
      return this.#moduleOf(context?.getProperty(key)) === 'webhooks';
    });
    const found = new Set<ts.Declaration>([...handlers.filter((each) => files.has(each.getSourceFile())), ...typed]);
    for (const handler of found) {
      const name = ts.getNameOfDeclaration(handler);
      const webhook = name && 'text' in name ? this.#webhooks.get(name.text) : undefined;
      if (webhook) this.flow.intoFunction(valueIn(handler), 0, this.#valueOf(webhook, 'success', 'payload'));
    }
    // A receiver needs a handler for every webhook. So unless all handlers are visible, a missing one is assumed.
    const isInSight = options.every(Boolean) && handlers.length > 0 && handlers.every((each) => found.has(each));
    const isTyped =
      typed.length > 0 &&
      typed.every(({ parent }) => !(parent as ts.ObjectLiteralExpression).properties.some(ts.isSpreadAssignment));
    if (!isInSight && !isTyped) {
      for (const each of this.sdk.current)
        if (each.kind === 'webhook' && !this.usages.operations.has(each)) this.#whole(each, reads[0]);
    }
    const readers = options.flatMap((type) =>
      DELIVERY_OPTIONS.flatMap((name) => type?.getProperty(name)?.declarations ?? []),
    );
    for (const webhook of [...this.usages.operations.keys()].filter(({ kind }) => kind === 'webhook')) {
      for (const reader of readers)
        this.flow.intoFunction(valueIn(reader), 0, this.#valueOf(webhook, 'success', 'payload'));
    }
  }

  find(): void {
    const { symbols, handedOn, unresolved } = this.flow.references;
    for (const [symbol, nodes] of symbols) {
      this.#noteExport(symbol, nodes);
      if (symbol.name === 'createWebhookReceiver' && this.#moduleOf(symbol) === 'webhooks') this.#noteReceiver(symbol);
    }
    for (const [symbol, at] of handedOn) {
      const module = this.#moduleOf(symbol);
      if (['client', 'operations', 'query', 'callbacks', 'streams'].includes(module ?? '')) this.#keep('path', at);
      if (module === 'webhooks') this.#keep('webhook', at);
    }
    for (const [id, operation] of this.#functions)
      for (const name of [id, ...streamFunctionsOf(id)])
        if (unresolved.has(name)) this.#whole(operation, unresolved.get(name));
    if (unresolved.has('createWebhookReceiver')) this.#keep('webhook', unresolved.get('createWebhookReceiver'));
    for (const [type, key] of this.#schemas) if (unresolved.has(`decode${type}`)) this.usages.decoded.add(key);
    for (const [operation, at] of this.#implied) if (!this.usages.operations.has(operation)) this.#whole(operation, at);
    this.#noteMiddleware();
    this.flow.run();
    this.#noteMutations();
  }
}

export function noteSdkUsages(flow: Flow, sdk: Sdk, usages: ContractUse): void {
  new Finder(flow, sdk, usages).find();
}
