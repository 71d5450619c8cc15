// Finds the operations that the code calls with fetch, axios or openapi-fetch, and follows their responses.
import ts from 'typescript';
import type { FilePlace } from '../../consumer/project.js';
import { ANY_CALLER, type Callers, isPresent, isWritten, type Origin, Trail } from './code/origins.js';
import { lastName, parametersOf, placeOf } from './code/syntax.js';
import { Clients, type HttpCall, type HttpRequest } from './requests/clients.js';
import { InterceptorIndex, type Interceptors, leavesDataAlone, passesOn } from './requests/interceptors.js';
import { pathValuesOf, type Routes } from './requests/routes.js';
import { UNSEEN_REQUEST } from './requests/sends.js';
import { isOpaque, parseUrl } from './requests/url-pattern.js';
import type { Flow } from './responses/flow.js';
import { intoCallbacks } from './responses/follower.js';
import { AWAIT, awaited, RESPONSE, rootOf, Usage, wrapped } from './responses/value.js';
import type { ContractUse } from './usages.js';

const MAX_WRAPPERS = 5;
const MAX_WAYS = 2000;
/** Options of axios and openapi-fetch under which the code does not show what travels. */
const REWRITING_REQUESTS = ['transformRequest', 'adapter', 'middleware', '*'];
const REWRITING_RESPONSES = ['transformResponse', 'adapter', 'middleware', '*'];

export interface RoutedContract {
  routes: Routes;
  usages: ContractUse;
  /** Whether it has the target `openapi-typescript`, so that the types of openapi-fetch follow its slice. */
  hasPathsTypes: boolean;
}

/** A call, as one chain of callers makes it. */
interface Way {
  callers: Callers;
  request: HttpRequest;
  /** The outermost call, which is where the URL is written. */
  site: ts.CallExpression;
  /** Whether a wrapper may make it again, with other options. */
  isRepeated?: boolean;
}

export class HttpUsages {
  /** All that makes up the URLs of these calls. */
  readonly trail = new Trail();
  /** The calls whose URL cannot be read. */
  readonly opaque: FilePlace[] = [];
  readonly #clients: Clients;
  readonly #interceptors: InterceptorIndex;

  constructor(
    private readonly flow: Flow,
    private readonly contracts: RoutedContract[],
  ) {
    this.#clients = new Clients(flow.origins);
    this.#interceptors = new InterceptorIndex(flow.origins, this.#clients);
    for (const call of flow.references.calls) {
      const http = this.#clients.httpCallAt(call);
      if (http && !this.#isRetry(call)) for (const way of this.#waysOf(http, ANY_CALLER, call)) this.#note(http, way);
    }
  }

  /** `api(error.config)` repeats a request that was made elsewhere. */
  #isRetry(call: ts.CallExpression): boolean {
    const isConfig = (each: Origin) =>
      isWritten(each) && ts.isPropertyAccessExpression(each.node) && lastName(each.node) === 'config';
    const isInInterceptor = ts.findAncestor(
      call,
      (each) => ts.isCallExpression(each) && /interceptors\.response\.use$/.test(each.expression.getText()),
    );
    return isInInterceptor !== undefined && this.flow.origins.argumentOf(call, 0).every(isConfig);
  }

  /** A wrapper takes its URL from its callers, so each of them makes a request of its own. */
  #waysOf(http: HttpCall, callers: Callers, site: ts.CallExpression): Way[] {
    const { origins, references } = this.flow;
    const trail = new Trail();
    const address = origins.tracing(trail, () => this.#clients.addressOf(http, callers));
    for (const node of trail.nodes) this.trail.nodes.add(node);
    for (const symbol of trail.symbols) this.trail.symbols.add(symbol);
    const wrapper = ts.findAncestor(site, (each) => trail.functions.has(each)) as ts.SignatureDeclaration | undefined;
    const calls = wrapper && callers.size < MAX_WRAPPERS ? references.callsOf(wrapper) : [];
    if (!wrapper || calls.length === 0 || calls.length > MAX_WAYS)
      return [{ callers, site, request: { ...address, ...this.#clients.partsOf(http, callers) } }];
    const outer = calls.filter((call) => !call || !this.#repeats(wrapper, call));
    const ways = outer.flatMap((call) => this.#waysOf(http, new Map(callers).set(wrapper, call), call ?? site));
    return outer.length === calls.length ? ways : ways.map((way) => ({ ...way, isRepeated: true }));
  }

  /** Whether a wrapper calls itself with the same texts, as it does to try again. */
  #repeats(wrapper: ts.SignatureDeclaration, call: ts.CallExpression): boolean {
    const { checker } = this.flow.references;
    const texts = parametersOf(wrapper).map((each) =>
      checker.getTypeAtLocation(each).flags & ts.TypeFlags.StringLike ? each.name.getText() : undefined,
    );
    const isInside = ts.findAncestor(call, (each) => each === wrapper) !== undefined;
    return (
      isInside &&
      texts.some(Boolean) &&
      texts.every((name, index) => !name || call.arguments[index]?.getText() === name)
    );
  }

  #note(http: HttpCall, way: Way): void {
    const { request, site } = way;
    const { origins } = this.flow;
    const interceptors = this.#interceptors.of(http.client);
    const sets = (names: string[]) =>
      names.some(
        (name) => interceptors.defaults.includes(name) || origins.memberOf(request.options, name).some(isWritten),
      );
    const rewritesRequest =
      way.isRepeated ||
      sets(REWRITING_REQUESTS) ||
      ['params', 'data'].some((name) => interceptors.defaults.includes(name)) ||
      (http.client.library !== 'fetch' && !http.client.instances) ||
      !interceptors.request.every((each) => leavesDataAlone(origins, each));
    const { library } = http.client;
    let bodies: Usage[] | undefined;

    for (const url of request.urls.map(parseUrl)) {
      if (isOpaque(url)) {
        this.opaque.push(placeOf(site));
        continue;
      }
      for (const { routes, usages, hasPathsTypes } of this.contracts) {
        for (const { operation, isExact } of routes.match(url, request.methods, true)) {
          const use = usages.of(operation);
          const path = isExact ? pathValuesOf(operation, url) : new Map();
          use.requests.push({ ...request, inUrl: { query: url.query, path } });
          if (rewritesRequest) use.requests.push(UNSEEN_REQUEST);
          // A URL that comes from elsewhere, such as that of the next page, has a query of its own.
          if (!isExact || request.urls.map(parseUrl).some(isOpaque)) use.requests.push({ ...UNSEEN_REQUEST, body: [] });
          bodies ??= this.#followResponse(http, way, interceptors, hasPathsTypes);
          use.bodies.push(...bodies.filter((each) => !use.bodies.includes(each)));
          if (library === 'axios') use.exceptions.add('AxiosError');
          use.hasUnseenFailures ||= library === 'axios' && sets(['validateStatus']);
          if (library !== 'fetch' && sets(REWRITING_RESPONSES)) usages.keepWhole(operation, placeOf(site));
        }
      }
    }
  }

  #followResponse(
    { call, client }: HttpCall,
    { callers }: Way,
    interceptors: Interceptors,
    hasPathsTypes: boolean,
  ): Usage[] {
    const { flow } = this;
    const source = hasPathsTypes && client.library === 'openapi-fetch' ? 'generated' : 'own-client';
    const outcomes = client.library === 'axios' ? (['success'] as const) : (['success', 'failure'] as const);
    return outcomes.map((outcome) => {
      const usage = new Usage(outcome, source);
      for (const [wrapper, caller] of callers)
        if (caller) usage.returns.set(wrapper, (result) => flow.follow(caller, result));
      if (client.library === 'fetch') flow.follow(call, rootOf(usage, AWAIT, RESPONSE));
      else if (client.library === 'axios') this.#throughAxios(call, usage, interceptors);
      else {
        flow.follow(call, rootOf(usage, AWAIT, outcome === 'success' ? 'data' : 'error'));
        for (const each of interceptors.response.filter(isWritten)) {
          // What middleware returns takes the place of the response.
          usage.returns.set(
            each.node,
            (result) => awaited(result).wrappers[0] === RESPONSE || flow.escape(result, each.node),
          );
        }
        intoCallbacks(flow, interceptors.response, 0, rootOf(usage, 'response', RESPONSE), call);
      }
      return usage;
    });
  }

  /** The call gives what the last interceptor returns, which is often `response.data`. */
  #throughAxios(call: ts.CallExpression, usage: Usage, { response, isCertain }: Interceptors): void {
    const { flow } = this;
    const root = rootOf(usage, 'data');
    const changing = response.filter((each) => !passesOn(each));
    if (!isCertain || changing.length === 0) flow.follow(call, wrapped(root, AWAIT));
    if (changing.some((each) => each !== response.at(-1))) flow.escape(root, call);
    for (const each of response.filter(isWritten))
      usage.returns.set(
        each.node,
        (result) => changing.includes(each) && flow.follow(call, wrapped(awaited(result), AWAIT)),
      );
    if (isPresent(response)) intoCallbacks(flow, response, 0, root, call);
  }
}
