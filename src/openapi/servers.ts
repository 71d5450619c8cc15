// What precedes an operation's path. https://spec.openapis.org/oas/v3.1.1#server-object

import { childPointer } from '../json/pointer.js';
import type { Located } from '../json/references.js';
import { itemsOf, type Json, member, type OpenApiDocument, textOf } from '../json/value.js';
import type { ServerVariable } from '../runtime/client/server-url.js';
import type { Operation } from './operations.js';

const MAX_URLS = 200;

/** The first server, with its variables at their defaults. Undefined unless that is a whole address. */
export function serverOf(servers: Json | undefined): string | undefined {
  const [server] = itemsOf(servers);
  const url = textOf(member(server, 'url'))?.replace(/\{([^{}]*)\}/g, (whole, name: string) =>
    String(member(member(member(server, 'variables'), name), 'default') ?? whole),
  );
  return url !== undefined && /^https?:\/\/[^{}]+$/i.test(url) ? url : undefined;
}

/** A server's addresses, for each default or listed value of its variables. `merged` makes alike those that may be. */
function urlsOf(server: Json, merged = (url: string) => url): string[] {
  let urls = [textOf(member(server, 'url')) ?? ''];
  for (const placeholder of new Set(urls[0]?.match(/\{[^{}]*\}/g))) {
    const variable = member(member(server, 'variables'), placeholder.slice(1, -1));
    const values = [...new Set([member(variable, 'default') ?? '{}', ...itemsOf(member(variable, 'enum'))])];
    const filled = urls.flatMap((url) => values.map((value) => url.split(placeholder).join(String(value))));
    urls = [...new Set(filled.map(merged))].slice(0, MAX_URLS);
  }
  return urls;
}

function basePathsOf(server: Json): string[] {
  return urlsOf(server, (url) => url.replace(/^([^/]*\/\/)[^/{]+(?=\/|$)/, '$1host')).map((url) =>
    `/${url.replace(/^[^/]*\/\/[^/]*/, '')}/`.replace(/\/(\.?\/)+/g, '/').slice(0, -1),
  );
}

/** The nearest of the operation, its path item and the document that lists servers. */
function holderOfServers(document: OpenApiDocument, operation: Operation): Located | undefined {
  const holders = operation.kind === 'path' ? [operation, operation.pathItem, { value: document, pointer: '' }] : [];
  return holders.find(({ value }) => itemsOf(value.servers).length > 0);
}

/** Where a generated client sends an operation, unless it is given another address. */
export function defaultServerOf(document: OpenApiDocument, operation: Operation): string | undefined {
  return serverOf(holderOfServers(document, operation)?.value.servers);
}

function variablesOf(server: Json, url: string): ServerVariable[] {
  return [...new Set(url.match(/\{[^{}]*\}/g))].map((placeholder) => {
    const name = placeholder.slice(1, -1);
    const variable = member(member(server, 'variables'), name);
    const stated = member(variable, 'default') ?? undefined;
    const fallback = stated === undefined ? undefined : String(stated);
    const listed = itemsOf(member(variable, 'enum')).map(String);
    const values = [...new Set([...listed, ...(fallback === undefined ? [] : [fallback])])];
    return { name, default: fallback, enum: listed.length > 0 ? values : undefined };
  });
}

/** The variables of each server that applies to one of the operations, by its URL as the contract writes it. */
export function serverTemplatesOf(document: OpenApiDocument, operations: Operation[]): Map<string, ServerVariable[]> {
  const servers = operations.flatMap((operation) => itemsOf(holderOfServers(document, operation)?.value.servers));
  const templates = new Map<string, ServerVariable[]>();
  for (const server of servers) {
    const url = textOf(member(server, 'url'));
    if (url !== undefined && !templates.has(url)) templates.set(url, variablesOf(server, url));
  }
  return templates;
}

/** Whether one of an operation's servers has the scheme, host and port of `url`. */
export function offersOrigin(document: OpenApiDocument, operation: Operation, url: string): boolean {
  const originOf = (address: string) => (URL.canParse(address) ? new URL(address).origin : address);
  const servers = itemsOf(holderOfServers(document, operation)?.value.servers);
  return servers.flatMap((server) => urlsOf(server)).some((own) => originOf(own) === originOf(url));
}

const known = new WeakMap<Json[], string[]>();

/** The paths of the servers that apply to an operation, such as `/v1`, and where those are listed. */
export function serversOf(document: OpenApiDocument, operation: Operation): { bases: string[]; pointer: string } {
  const holder = holderOfServers(document, operation);
  if (!holder) return { bases: [''], pointer: '' };
  const servers = itemsOf(holder.value.servers);
  const bases = known.get(servers) ?? [...new Set(servers.flatMap(basePathsOf))];
  known.set(servers, bases);
  return { bases, pointer: childPointer(holder.pointer, 'servers') };
}

/** Undefined stands for any host: the address is relative, or its host has a variable that lists no values. */
function hostsOf(server: Json): (string | undefined)[] {
  const [, authority] = /^[^/]*\/\/([^/]+)/.exec(textOf(member(server, 'url')) ?? '') ?? [];
  const variables = member(server, 'variables') ?? {};
  const isOpen = (placeholder: string) => member(member(variables, placeholder.slice(1, -1)), 'enum') === undefined;
  if (authority === undefined || authority.match(/\{[^{}]*\}/g)?.some(isOpen)) return [undefined];
  return urlsOf({ url: authority, variables }).map((host) => host.toLowerCase().replace(/:(80|443)$/, ''));
}

export const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])(:|$)/;

/** Each host and base path at which an operation is served. A developer's own machine counts only if it is all there is. */
export function locationsOf(document: OpenApiDocument, operation: Operation): { host?: string; base: string }[] {
  const servers = itemsOf(holderOfServers(document, operation)?.value.servers);
  if (servers.length === 0) return [{ base: '' }];
  const all = servers.flatMap((server) =>
    basePathsOf(server).flatMap((base) => hostsOf(server).map((host) => ({ host, base }))),
  );
  const deployed = all.filter(({ host = '' }) => !LOOPBACK.test(host));
  return deployed.length > 0 ? deployed : all;
}
