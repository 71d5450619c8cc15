// A page on any origin may use the mock, with credentials too.
import type { FetchHandler } from '../../runtime/server/http.js';

export function withCors(handler: FetchHandler): FetchHandler {
  return async (request) => {
    const origin = request.headers.get('origin');
    if (origin === null) return handler(request);
    const method = request.method === 'OPTIONS' ? request.headers.get('access-control-request-method') : null;
    const response = method === null ? await handler(request) : new Response(null, { status: 204 });
    const { headers } = response;
    if (method === null) headers.set('access-control-expose-headers', [...headers.keys()].join(', '));
    else {
      headers.set('access-control-allow-methods', method);
      headers.set('access-control-allow-headers', request.headers.get('access-control-request-headers') ?? '');
    }
    headers.set('access-control-allow-origin', origin);
    headers.set('access-control-allow-credentials', 'true');
    headers.append('vary', 'origin');
    return response;
  };
}
