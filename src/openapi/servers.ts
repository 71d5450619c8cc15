// What precedes an operation's path. https://spec.openapis.org/oas/v3.1.1#server-object

import { childPointer } from '../json/pointer.js';
import { itemsOf, type Json, member, type OpenApiDocument, textOf } from '../json/value.js';
import type { Operation } from './operations.js';

const MAX_URLS = 200;

function valuesOf(server: Json, placeholder: string): Json[] {
  const variable = member(member(server, 'variables'), placeholder.slice(1, -1));
  return [...new Set([member(variable, 'default') ?? '{}', ...itemsOf(member(variable, 'enum'))])];
}

function basePathsOf(server: Json): string[] {
  let urls = [textOf(member(server, 'url')) ?? ''];
  for (const placeholder of new Set(urls[0]?.match(/\{[^{}]*\}/g))) {
    const values = valuesOf(server, placeholder);
    const filled = urls.flatMap((url) => values.map((value) => url.split(placeholder).join(String(value))));
    urls = [...new Set(filled.map((url) => url.replace(/^([^/]*\/\/)[^/{]+(?=\/|$)/, '$1host')))].slice(0, MAX_URLS);
  }
  return urls.map((url) => `/${url.replace(/^[^/]*\/\/[^/]*/, '')}/`.replace(/\/(\.?\/)+/g, '/').slice(0, -1));
}

function serversHolder(document: OpenApiDocument, operation: Operation) {
  return [operation, operation.pathItem, { value: document, pointer: '' }].find(
    ({ value }) => itemsOf(value.servers).length > 0,
  );
}

const known = new WeakMap<Json[], string[]>();

/** The paths of the servers that apply to an operation, such as `/v1`, and where those are listed. */
export function serversOf(document: OpenApiDocument, operation: Operation): { bases: string[]; pointer: string } {
  const holder = serversHolder(document, operation);
  if (!holder || operation.kind !== 'path') return { bases: [''], pointer: '' };
  const servers = itemsOf(holder.value.servers);
  const bases = known.get(servers) ?? [...new Set(servers.flatMap(basePathsOf))];
  known.set(servers, bases);
  return { bases, pointer: childPointer(holder.pointer, 'servers') };
}

/** Undefined stands for any host: the address is relative, or has a variable that lists no values. */
function hostsOf(server: Json): (string | undefined)[] {
  const [, authority] = /^[^/]*\/\/([^/]+)/.exec(textOf(member(server, 'url')) ?? '') ?? [];
  if (authority === undefined) return [undefined];
  let hosts = [authority];
  for (const placeholder of new Set(authority.match(/\{[^{}]*\}/g))) {
    const isListed = member(member(member(server, 'variables'), placeholder.slice(1, -1)), 'enum') !== undefined;
    const values = valuesOf(server, placeholder);
    if (!isListed || hosts.length * values.length > MAX_URLS) return [undefined];
    hosts = hosts.flatMap((host) => values.map((value) => host.split(placeholder).join(String(value))));
  }
  return hosts.map((host) => host.toLowerCase().replace(/:(80|443)$/, ''));
}

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])(:|$)/;

/** Each host and base path at which an operation is served. A developer's own machine counts only if it is all there is. */
export function locationsOf(document: OpenApiDocument, operation: Operation): { host?: string; base: string }[] {
  const servers = itemsOf(serversHolder(document, operation)?.value.servers);
  if (servers.length === 0) return [{ base: '' }];
  const all = servers.flatMap((server) =>
    basePathsOf(server).flatMap((base) => hostsOf(server).map((host) => ({ host, base }))),
  );
  const deployed = all.filter(({ host = '' }) => !LOOPBACK.test(host));
  return deployed.length > 0 ? deployed : all;
}
