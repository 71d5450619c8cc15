// The JSON API of `waybill serve`. Every answer is read through verification, from the registry as it is now.
import { lookup } from '../audit/lookup/lookup.js';
import { stringifyJson } from '../json/text.js';
import type { Registry } from '../registry/registry.js';
import { resolveRelease } from '../registry/state/releases.js';
import { summariseContract } from '../registry/state/summary.js';
import { InputError, WaybillError } from '../support/errors.js';
import { LOOKUP_API } from './lookup-api-document.js';

export interface ApiAnswer {
  status: number;
  body: string | Uint8Array;
}

const NOT_FOUND = ['unknown-contract', 'unknown-version', 'no-matching-version', 'unknown-route'];

async function answer(
  registry: Registry,
  [first, name, part, version, ...rest]: string[],
  query: URLSearchParams,
): Promise<unknown> {
  if (first === 'openapi.json' && name === undefined) return LOOKUP_API;
  if (first === 'contracts' && rest.length === 0) {
    if (name === undefined) return { contracts: (await registry.contracts()).map(summariseContract) };
    if (part === undefined) return summariseContract(await registry.contract(name));
    if (part === 'lookup' && version === undefined) {
      return lookup(await registry.contract(name), {
        at: query.get('at') ?? 'now',
        environment: query.get('env') ?? undefined,
      });
    }
    if (part === 'versions' && version !== undefined) {
      return registry.documentBytes(await resolveRelease(await registry.contract(name), version));
    }
  }
  throw new InputError('unknown-route', 'the API has no such path', { remedy: 'See /api/openapi.json.' });
}

/** `segments` are the decoded parts of the path after /api/. */
export async function answerApi(registry: Registry, segments: string[], query: URLSearchParams): Promise<ApiAnswer> {
  try {
    const value = await answer(registry, segments, query);
    return { status: 200, body: value instanceof Uint8Array ? value : stringifyJson(value, 2) };
  } catch (error) {
    if (!(error instanceof WaybillError)) throw error;
    const { code, message, remedy } = error;
    const status = NOT_FOUND.includes(code) ? 404 : code.startsWith('bad-') && error.exitCode === 2 ? 400 : 500;
    return { status, body: stringifyJson({ error: { code, message, remedy } }, 2) };
  }
}
