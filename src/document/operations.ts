import { isObject, itemsOf, type Json, member, membersOf, type OpenApiDocument, textOf } from './json.js';
import { childPointer } from './pointer.js';
import { follow, type Located } from './references.js';

export const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace', 'query'] as const;

export interface Operation extends Located {
  kind: 'path' | 'webhook' | 'callback';
  /** In upper case. */
  method: string;
  /** The path template, the webhook's name or the callback's expression. */
  path: string;
  /** How reports name it: `POST /tenders`, `webhook POST tenderAccepted`. */
  label: string;
  operationId: string | undefined;
  /** Its own parameters and those that it inherits, with references followed. */
  parameters: Located[];
  pathItem: Located;
}

function parametersOf(document: OpenApiDocument, holders: Located[]): Located[] {
  const byPlace = new Map<string, Located>();
  for (const holder of holders) {
    for (const [index, item] of itemsOf(holder.value.parameters).entries()) {
      const parameter = follow(document, item, childPointer(holder.pointer, 'parameters', index));
      if (!parameter) continue;
      const name = String(parameter.value.name);
      byPlace.set(`${parameter.value.in} ${parameter.value.in === 'header' ? name.toLowerCase() : name}`, parameter);
    }
  }
  return [...byPlace.values()];
}

/** The operations of a map of Path Items: `paths`, `webhooks` or a Callback Object. */
export function operationsIn(
  document: OpenApiDocument,
  kind: Operation['kind'],
  pathItems: Located<Json | undefined>,
): Operation[] {
  const operations: Operation[] = [];
  for (const [path, item] of membersOf(pathItems.value)) {
    if (kind !== 'webhook' && path.startsWith('x-')) continue;
    const pointer = childPointer(pathItems.pointer, path);
    const target = follow(document, item, pointer);
    if (!target || !isObject(item)) continue;
    // A Path Item may hold fields beside its $ref.
    const holders = target.value === item ? [target] : [target, { value: item, pointer }];
    const byMethod = new Map<string, Located<Json | undefined>>();
    for (const holder of holders) {
      for (const [key, value] of membersOf(holder.value)) {
        if (!METHODS.some((method) => method === key)) continue;
        byMethod.set(key.toUpperCase(), { value, pointer: childPointer(holder.pointer, key) });
      }
      for (const [method, value] of membersOf(holder.value.additionalOperations)) {
        byMethod.set(method, { value, pointer: childPointer(holder.pointer, 'additionalOperations', method) });
      }
    }
    for (const [method, { value, pointer: at }] of byMethod) {
      if (!isObject(value)) continue;
      operations.push({
        kind,
        method,
        path,
        label: kind === 'path' ? `${method} ${path}` : `${kind} ${method} ${path}`,
        operationId: textOf(value.operationId),
        parameters: parametersOf(document, [...holders, { value, pointer: at }]),
        pathItem: target,
        value,
        pointer: at,
      });
    }
  }
  return operations;
}

/** Every operation and webhook, in the author's order. `x-webhooks` is how 3.0 documents commonly hold webhooks. */
export function operationsOf(document: OpenApiDocument): Operation[] {
  const webhooksKey = document.webhooks === undefined ? 'x-webhooks' : 'webhooks';
  return [
    ...operationsIn(document, 'path', { value: document.paths, pointer: '/paths' }),
    ...operationsIn(document, 'webhook', { value: member(document, webhooksKey), pointer: `/${webhooksKey}` }),
  ];
}

/** The same for all operations that one address leads to, whatever they call their path's parameters. */
export function pathShapeOf({ path }: { path: string }): string {
  return path.replace(/[#?].*/, '').replace(/\{[^{}]*\}/g, '{}');
}
