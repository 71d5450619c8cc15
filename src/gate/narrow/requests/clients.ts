// Recognises the calls of fetch, axios and openapi-fetch, and says where each takes the parts of a request.
import ts from 'typescript';
import { type Callers, isPresent, isWritten, type Origin, type Origins } from '../code/origins.js';
import { bare, lastName, receiverOf } from '../code/syntax.js';
import type { Request } from './sends.js';
import { under, urlsOf } from './url-expressions.js';
import { BASE, HOLE } from './url-pattern.js';

export const VERBS = ['get', 'post', 'put', 'patch', 'delete', 'head', 'options', 'trace', 'query'];
const AXIOS_WITH_BODY = /^(post|put|patch|query)(Form)?$/;
const MAX_DEPTH = 4;

export type Library = 'fetch' | 'axios' | 'openapi-fetch';

/** An object that makes requests. */
export interface Client {
  library: Library;
  /** The calls that made it, or the library's name for its default instance. Undefined if that cannot be seen. */
  instances: (ts.Node | string)[] | undefined;
  /** What it was made with. */
  options: Origin[];
}

export interface HttpCall {
  call: ts.CallExpression;
  client: Client;
  /** The method that is called on the client, if it is not called itself. */
  verb: string | undefined;
}

interface Address {
  urls: string[];
  /** Undefined where it can be any. */
  methods: string[] | undefined;
}

/** One way in which a call is made. */
export interface HttpRequest extends Request, Address {
  /** The options of the call and of its client. */
  options: Origin[];
}

export class Clients {
  constructor(private readonly origins: Origins) {}

  #isFetch(callee: ts.Node): boolean {
    const { references } = this.origins;
    return this.origins.of(callee).some((origin) => {
      if (!isWritten(origin)) return false;
      const { node } = origin;
      const bound = ts.isCallExpression(node) && lastName(node.expression) === 'bind' && receiverOf(node.expression);
      const name = bound || node;
      const isGlobal = ts.isIdentifier(name) || /^(window|globalThis|self|global)\./.test(name.getText());
      const isTyped =
        !ts.isFunctionLike(name) && references.checker.getTypeAtLocation(name).getSymbol()?.name === 'fetch';
      return (isGlobal && lastName(name) === 'fetch') || (isTyped && !references.functionOf(name));
    });
  }

  #madeBy(origin: Origin, depth: number): Client | undefined {
    if (!isWritten(origin) || ts.isFunctionLike(origin.node) || depth > MAX_DEPTH) return undefined;
    const { node, callers } = origin;
    const { references } = this.origins;
    if (ts.isCallExpression(node)) {
      const parent = lastName(node.expression) === 'create' ? receiverOf(node.expression) : undefined;
      const options = this.origins.argumentOf(node, 0, callers);
      const inherited = parent && this.clientOf(parent, depth + 1);
      if (inherited?.library === 'axios')
        return { library: 'axios', instances: [node], options: [...options, ...inherited.options] };
      const isFactory = !/PathBased/.test(references.importedName(node.expression) ?? '');
      if (references.libraryOf(node.expression) === 'openapi-fetch' && isFactory)
        return { library: 'openapi-fetch', instances: [node], options };
    }
    const library = references.libraryOf(node);
    if (library !== 'axios' && library !== 'openapi-fetch') return undefined;
    const { checker } = references;
    const type = checker.getTypeAtLocation(node);
    const isInstalled = !(type.flags & ts.TypeFlags.Any);
    if (isInstalled && !type.getNonNullableType().getProperty('request')) return undefined;
    const isDefault =
      library === 'axios' && (isInstalled ? type.getSymbol()?.name === 'AxiosStatic' : ts.isIdentifier(node));
    if (isDefault) return { library, instances: [library], options: [] };
    return isInstalled ? { library, instances: undefined, options: [] } : undefined;
  }

  clientOf(node: ts.Node, depth = 0): Client | undefined {
    const clients = this.origins
      .of(node)
      .filter((each) => each !== 'absent')
      .map((each) => this.#madeBy(each, depth));
    const library = clients.find(Boolean)?.library;
    if (!library) return undefined;
    const isSeen = clients.every((each) => each?.instances);
    return {
      library,
      instances: isSeen ? clients.flatMap((each) => each?.instances ?? []) : undefined,
      options: clients.flatMap((each) => each?.options ?? []),
    };
  }

  /** `api` and `GET`, for `api.GET` and for `const { GET } = api`. */
  #methodCalled(callee: ts.Node): { receiver: ts.Node; verb: string } | undefined {
    const taken = ts.isIdentifier(callee) ? this.origins.references.symbolOf(callee)?.valueDeclaration : undefined;
    const [receiver, verb] =
      taken && ts.isBindingElement(taken)
        ? [taken.parent.parent.initializer, lastName(taken)]
        : [receiverOf(callee), lastName(callee)];
    const isVerb = verb && (verb === 'request' || VERBS.includes(verb.replace(/Form$/, '').toLowerCase()));
    return receiver && isVerb ? { receiver, verb } : undefined;
  }

  httpCallAt(call: ts.CallExpression): HttpCall | undefined {
    const { references } = this.origins;
    const callee = bare(call.expression);
    if (call.arguments.length === 0 || references.functionOf(callee) || references.isGeneratedName(callee))
      return undefined;
    const method = this.#methodCalled(callee);
    const holder = method && this.clientOf(method.receiver);
    if (holder) return { call, client: holder, verb: method.verb };
    const name = lastName(callee);
    if (name === undefined || (name !== 'fetch' && references.builtIn(callee))) return undefined;
    if (this.#isFetch(callee))
      return { call, client: { library: 'fetch', instances: [], options: [] }, verb: undefined };
    const client = this.clientOf(callee);
    return client?.library === 'axios' ? { call, client, verb: undefined } : undefined;
  }

  #methodsOf(written: Origin[]): string[] | undefined {
    const methods = [...urlsOf(this.origins, written), ...(written.includes('absent') ? ['GET'] : [])];
    return methods.some((each) => HOLE.test(each)) ? undefined : methods.map((each) => each.toUpperCase());
  }

  /** What a call's options set, or else its client's. */
  #setting(own: Origin[], { options }: Client, name: string): Origin[] {
    const values = this.origins.memberOf(own, name);
    const inherited = this.origins.memberOf(options, name);
    return values.includes('absent') && isPresent(inherited)
      ? [...values.filter((each) => each !== 'absent'), ...inherited]
      : values;
  }

  #urlsUnder(base: Origin[], path: Origin[]): string[] {
    const bases = urlsOf(this.origins, base.filter(isWritten)).map((each) => each.replace(/^[\uE000-\uE002]+/, BASE));
    return under(bases.length > 0 ? bases : [BASE], urlsOf(this.origins, path));
  }

  #member(holders: Origin[], ...names: string[]): Origin[] {
    return names.reduce((inner, name) => this.origins.memberOf(inner, name), holders);
  }

  /** The options of `fetch(url, options)` and of `fetch(new Request(url, options))`. */
  #fetchOptions(target: Origin[], options: Origin[]): Origin[] {
    const { origins } = this;
    const inRequest = target.filter(isWritten).flatMap(({ node, callers }): Origin[] => {
      if (ts.isNewExpression(node) && lastName(node.expression) === 'Request')
        return origins.argumentOf(node, 1, callers);
      return origins.references.checker.getTypeAtLocation(node).getProperty('method') ? ['hidden'] : [];
    });
    return inRequest.length > 0 && !isPresent(options) ? inRequest : [...options, ...inRequest];
  }

  /** Where a call has its URL and its own options. */
  #argumentsOf({ call, client, verb }: HttpCall, callers: Callers): { url: Origin[]; own: Origin[] } {
    const { checker } = this.origins.references;
    const argument = (index: number) => this.origins.argumentOf(call, index, callers);
    const isGeneral = verb === undefined || verb === 'request';
    if (client.library === 'fetch') return { url: argument(0), own: this.#fetchOptions(argument(0), argument(1)) };
    if (client.library === 'openapi-fetch')
      return { url: argument(isGeneral ? 1 : 0), own: argument(isGeneral ? 2 : 1) };
    const isText = (each: Origin) =>
      isWritten(each) && checker.getTypeAtLocation(each.node).flags & ts.TypeFlags.StringLike;
    if (isGeneral && call.arguments.length === 1 && !argument(0).some(isText))
      return { url: this.#member(argument(0), 'url'), own: argument(0) };
    return { url: argument(0), own: argument(AXIOS_WITH_BODY.test(verb ?? '') ? 2 : 1) };
  }

  addressOf(http: HttpCall, callers: Callers): Address {
    const { call, client, verb } = http;
    const { url, own } = this.#argumentsOf(http, callers);
    const base = client.library === 'axios' ? 'baseURL' : 'baseUrl';
    const urls =
      client.library === 'fetch' ? urlsOf(this.origins, url) : this.#urlsUnder(this.#setting(own, client, base), url);
    if (verb !== undefined && verb !== 'request') return { urls, methods: [verb.replace(/Form$/, '').toUpperCase()] };
    const method =
      client.library === 'openapi-fetch'
        ? this.origins.argumentOf(call, 0, callers)
        : this.#setting(own, client, 'method');
    return { urls, methods: this.#methodsOf(method) };
  }

  partsOf(http: HttpCall, callers: Callers): Omit<HttpRequest, keyof Address> {
    const { call, client, verb = '' } = http;
    const { own } = this.#argumentsOf(http, callers);
    const options = [...own, ...client.options];
    const header = this.#member(options, 'headers');
    if (client.library === 'fetch') return { options, query: [], header, path: [], body: this.#member(own, 'body') };
    if (client.library === 'axios') {
      const body = AXIOS_WITH_BODY.test(verb)
        ? this.origins.argumentOf(call, 1, callers)
        : this.#member(options, 'data');
      return { options, query: this.#member(options, 'params'), header, path: [], body };
    }
    const group = (name: string) => this.#member(own, 'params', name);
    const body = this.#member(own, 'body');
    return {
      options,
      query: group('query'),
      header: [...header, ...group('header')],
      cookie: group('cookie'),
      path: group('path'),
      body,
    };
  }
}
