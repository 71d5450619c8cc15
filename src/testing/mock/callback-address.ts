// Where a callback goes. https://spec.openapis.org/oas/v3.1.1#runtime-expressions
import { valueAt } from '../../json/pointer.js';
import type { Json } from '../../json/value.js';
import { LOOPBACK } from '../../openapi/servers.js';
import { own } from '../../runtime/validation/validation.js';
import type { Arguments } from '../../runtime/wire/operation.js';
import { quietly } from '../../support/errors.js';

/** Which of the addresses that requests give the mock sends callbacks to. */
export type CallbackReach = 'loopback' | 'any' | 'none';

export type CallbackAddress = { url: URL } | { refusal: string };

/** A request that succeeded, and its answer. */
export interface Exchange {
  request: Request;
  args: Arguments;
  response: Response;
  /** The body of the response. */
  body: Json | undefined;
}

function evaluate(expression: string, { request, args, response, body }: Exchange): unknown {
  const [, side, pointer] = /^\$(request|response)\.body(?:#(.*))?$/s.exec(expression) ?? [];
  if (side) return quietly(() => valueAt((side === 'request' ? (args.body as Json) : body) ?? null, pointer ?? ''));
  const [, source, name = ''] = /^\$(request\.(?:query|path|header)|response\.header)\.(.+)$/.exec(expression) ?? [];
  if (source === 'request.query') return new URL(request.url).searchParams.get(name);
  if (source === 'request.path') return own(args.path, name);
  if (source) return quietly(() => (source === 'request.header' ? request : response).headers.get(name));
  return own({ $url: request.url, $method: request.method, $statusCode: response.status }, expression);
}

/** Undefined when the request asks for no callback, by leaving out the address. */
export function callbackAddress(
  template: string,
  exchange: Exchange,
  reach: CallbackReach,
): CallbackAddress | undefined {
  // Literal text and expressions alternate. Some contracts leave out the braces around a lone expression.
  const pieces = template.startsWith('$') ? ['', template] : template.split(/\{([^{}]*)\}/);
  const [scheme = '', first = ''] = pieces;
  if (!/^(https?:\/\/)?$/i.test(scheme) || !first.startsWith('$request.')) {
    return { refusal: 'its address does not come from the request' };
  }
  const values = pieces.map((piece, index) => (index % 2 === 0 ? piece : evaluate(piece.trim(), exchange)));
  if (values[1] === undefined || values[1] === null || values[1] === '') return undefined;
  const lacking = values.findIndex((value) => value === undefined || typeof value === 'object');
  if (lacking >= 0) return { refusal: `${pieces[lacking]} has no text or number` };

  const given = quietly(() => new URL(scheme + values[1]));
  // Later values are data within the address that the first one gives.
  const texts = values.map((value, index) =>
    index > 1 && index % 2 === 1 ? encodeURIComponent(String(value)) : value,
  );
  const url = quietly(() => new URL(texts.join('')));
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    return { refusal: 'its address is not an http or https URL without a login' };
  }
  if (url.origin !== given?.origin) return { refusal: 'its address is on another host than the request gave' };
  if (reach === 'any' || (reach === 'loopback' && LOOPBACK.test(url.host))) return { url };
  return { refusal: `${url.host} is not a loopback address, and --callbacks any is not given` };
}
