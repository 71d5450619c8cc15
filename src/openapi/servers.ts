// What precedes an operation's path. https://spec.openapis.org/oas/v3.1.1#server-object

import { childPointer } from '../json/pointer.js';
import { itemsOf, type Json, member, type OpenApiDocument, textOf } from '../json/value.js';
import type { Operation } from './operations.js';

const MAX_URLS = 200;

function basePathsOf(server: Json): string[] {
  let urls = [textOf(member(server, 'url')) ?? ''];
  for (const placeholder of new Set(urls[0]?.match(/\{[^{}]*\}/g))) {
    const variable = member(member(server, 'variables'), placeholder.slice(1, -1));
    const values = [...new Set([member(variable, 'default') ?? '{}', ...itemsOf(member(variable, 'enum'))])];
    const filled = urls.flatMap((url) => values.map((value) => url.split(placeholder).join(String(value))));
    urls = [...new Set(filled.map((url) => url.replace(/^([^/]*\/\/)[^/{]+(?=\/|$)/, '$1host')))].slice(0, MAX_URLS);
  }
  return urls.map((url) => `/${url.replace(/^[^/]*\/\/[^/]*/, '')}/`.replace(/\/(\.?\/)+/g, '/').slice(0, -1));
}

const known = new WeakMap<Json[], string[]>();

/** The paths of the servers that apply to an operation, such as `/v1`, and where those are listed. */
export function serversOf(document: OpenApiDocument, operation: Operation): { bases: string[]; pointer: string } {
  const holder = [operation, operation.pathItem, { value: document, pointer: '' }].find(
    ({ value }) => itemsOf(value.servers).length > 0,
  );
  if (!holder || operation.kind !== 'path') return { bases: [''], pointer: '' };
  const servers = itemsOf(holder.value.servers);
  const bases = known.get(servers) ?? [...new Set(servers.flatMap(basePathsOf))];
  known.set(servers, bases);
  return { bases, pointer: childPointer(holder.pointer, 'servers') };
}
