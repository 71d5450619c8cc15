// Code that runs for every call of a client: the interceptors of axios, and middleware.
import ts from 'typescript';
import { isWritten, type Origin, type Origins } from '../code/origins.js';
import { bare, isFunction, lastName, namesBoundBy, receiverOf, returnsOf, writeTo } from '../code/syntax.js';
import type { Client, Clients } from './clients.js';

/** Of a request, these say nothing of its query or its body. */
const BESIDE_THE_DATA = ['headers', 'method', 'signal', 'timeout', 'withCredentials', 'baseURL', 'auth'];

export interface Interceptors {
  request: Origin[];
  response: Origin[];
  /** Whether all of them are known to belong to the client. */
  isCertain: boolean;
  /** The names that are set on the client's `defaults`. */
  defaults: string[];
}

interface Registration extends Omit<Interceptors, 'isCertain'> {
  client: Client;
}

export class InterceptorIndex {
  readonly #all: Registration[] = [];

  constructor(origins: Origins, clients: Clients) {
    const { references } = origins;
    const add = (holder: ts.Node | undefined, parts: Partial<Registration>) => {
      const client = holder && clients.clientOf(holder);
      if (client) this.#all.push({ client, request: [], response: [], defaults: [], ...parts });
    };
    for (const call of references.calls.filter(({ expression }) => lastName(expression) === 'use')) {
      const holder = receiverOf(call.expression);
      const list = holder && receiverOf(holder);
      if (list && lastName(list) === 'interceptors') {
        const handlers = origins
          .argumentOf(call, 0)
          .filter((each) => each !== 'absent' && (!isWritten(each) || each.node.kind !== ts.SyntaxKind.NullKeyword));
        add(receiverOf(list), lastName(holder) === 'request' ? { request: handlers } : { response: handlers });
      } else {
        const middleware = call.arguments.flatMap((_, index) => origins.argumentOf(call, index));
        const named = (name: string) => origins.memberOf(middleware, name).filter((each) => each !== 'absent');
        add(holder, { request: named('onRequest'), response: named('onResponse') });
      }
    }
    for (const access of references.accessesOf('defaults'))
      add(receiverOf(access), { defaults: [(receiverOf(access.parent) === access && lastName(access.parent)) || '*'] });
  }

  of({ library, instances }: Client): Interceptors {
    // An instance copies the defaults that axios has when it is made.
    const mayApply = ({ client, defaults }: Registration) =>
      client.library === library &&
      (!instances ||
        !client.instances ||
        client.instances.some((each) => instances.includes(each) || (each === 'axios' && defaults.length > 0)));
    const own = this.#all.filter(mayApply);
    return {
      request: own.flatMap(({ request }) => request),
      response: own.flatMap(({ response }) => response),
      defaults: own.flatMap(({ defaults }) => defaults),
      isCertain: instances?.length === 1 && own.every(({ client }) => client.instances?.length === 1),
    };
  }
}

/** Whether a function that is shown each request can change no more than its headers. */
export function leavesDataAlone({ references }: Origins, interceptor: Origin): boolean {
  if (!isWritten(interceptor)) return interceptor === 'absent';
  const { node } = interceptor;
  if (!isFunction(node)) return false;
  const [request, next] = node.parameters;
  const isHarmless = (read: ts.Node): boolean => {
    const { parent } = read;
    if (ts.isCallExpression(parent)) return ['fetch', next?.name.getText()].includes(parent.expression.getText());
    if (receiverOf(parent) !== read) return ts.isReturnStatement(parent) || ts.isArrowFunction(parent);
    const name = lastName(parent) ?? '';
    return name === 'request'
      ? isHarmless(parent)
      : BESIDE_THE_DATA.includes(name) ||
          (name === 'url' && !writeTo(parent) && !/\bnew Request\b/.test(node.getText()));
  };
  const symbols = (request ? namesBoundBy(request.name) : []).flatMap((name) => references.symbolOf(name) ?? []);
  return symbols
    .filter(({ name }) => !BESIDE_THE_DATA.includes(name) && name !== 'schemaPath')
    .every((symbol) => references.readsOf(symbol).every(isHarmless));
}

/** Whether a function always returns its first argument. */
export function passesOn(interceptor: Origin): boolean {
  if (!isWritten(interceptor) || !isFunction(interceptor.node)) return false;
  const name = interceptor.node.parameters[0]?.name.getText();
  return returnsOf(interceptor.node).every((result) => result && bare(result).getText() === name);
}
