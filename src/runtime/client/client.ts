import { notify } from '../notify.js';
import type { ReceivingOptions } from '../validation/received.js';
import type { ContractIdentity } from '../validation/validation.js';
import type { BasicCredential } from '../wire/write-request.js';
import { type Breaker, type BreakerOptions, type CircuitState, createBreaker } from './breaker.js';
import type { RetryOptions } from './retry.js';

/** A secret, or a function that is asked for it before each try. */
export type AuthValue<Secret = string> = Secret | (() => Secret | Promise<Secret>);

/** A secret that can be renewed. After a 401 the client has it discard the token, and tries once more. */
export interface TokenSource {
  (): Promise<string>;
  discardToken(refused: unknown): void;
}

export type AnyAuth = Record<string, AuthValue<string | BasicCredential> | undefined>;

/** Wraps each try. It may change the request, change the response, or answer without calling `next`. */
export type ClientMiddleware = (
  request: Request,
  next: (request: Request) => Promise<Response>,
  context: { operation: string; attempt: number },
) => Promise<Response>;

export type ClientEvent =
  | { type: 'request'; operation: string; attempt: number }
  | { type: 'response'; operation: string; attempt: number; status: number; durationMs: number }
  | { type: 'error'; operation: string; attempt: number; error: unknown; durationMs: number }
  | { type: 'retry'; operation: string; attempt: number; delayMs: number }
  /** `operation` is absent for the circuit that all operations share. */
  | { type: 'circuit'; state: CircuitState; operation?: string | undefined };

/** What can be set for a client, and again for one call. */
interface Settings extends ReceivingOptions {
  /** Default: the contract's first server. */
  baseUrl?: string | undefined;
  headers?: Record<string, string | undefined> | undefined;
  /** For each try, until the body is read. Default 30,000; 0 for none. */
  timeoutMs?: number | undefined;
  retry?: RetryOptions | false | undefined;
  /** Default false. */
  validateRequests?: boolean | undefined;
  /** Default true. */
  validateResponses?: boolean | undefined;
  /** Passed on to fetch, such as `credentials` or `redirect`. */
  fetchOptions?: Omit<RequestInit, 'method' | 'headers' | 'body' | 'signal'> | undefined;
}

export interface ApiClientOptions<Auth = AnyAuth> extends Settings {
  /** By the name of the security scheme. */
  auth?: Auth | undefined;
  fetch?: ((request: Request) => Promise<Response>) | undefined;
  /** The first is the outermost. */
  middleware?: ClientMiddleware[] | undefined;
  breaker?: BreakerOptions | false | undefined;
  /** For logs and metrics. What it throws is ignored. */
  onEvent?: ((event: ClientEvent) => void) | undefined;
}

export interface CallOptions extends Settings {
  signal?: AbortSignal | undefined;
  /** Makes any call safe to retry. Made for you when the operation declares the header. */
  idempotencyKey?: string | undefined;
  /** Replaces the path and the query, as for the next page. It must have the origin of the base URL. */
  url?: string | undefined;
}

export interface ApiClient<Name extends string = string> {
  readonly contract: ContractIdentity & { readonly name: Name };
  readonly options: ApiClientOptions;
  readonly defaultServer: string | undefined;
  /** Opens when the server as a whole seems to be down. */
  readonly breaker: Breaker | undefined;
  /** By an operation's label: opens when that operation keeps failing in a way that the contract documents. */
  readonly breakerOf: (operation: string) => Breaker | undefined;
}

export function makeClient<Name extends string>(
  contract: ApiClient<Name>['contract'],
  options: ApiClientOptions,
  defaultServer?: string,
): ApiClient<Name> {
  const breakers = new Map<string | undefined, Breaker>();
  function breakerOf(operation?: string): Breaker | undefined {
    if (options.breaker === false) return undefined;
    const onChange = (state: CircuitState) => notify(options.onEvent, { type: 'circuit', state, operation });
    const breaker = breakers.get(operation) ?? createBreaker(options.breaker ?? {}, onChange);
    breakers.set(operation, breaker);
    return breaker;
  }
  return { contract, options, defaultServer, breaker: breakerOf(), breakerOf };
}
