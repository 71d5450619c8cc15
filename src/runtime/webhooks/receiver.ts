import { type Bytes, sha256 } from '../bytes.js';
import { notify } from '../notify.js';
import { busy, type FetchHandler, problem, readLimited, tooLarge } from '../server/http.js';
import { exclusively, type KeyStore, memoryStore } from '../server/store.js';
import { checkReceived, REMEDY, type ReceivingOptions } from '../validation/received.js';
import type { ContractIdentity, ValidationError } from '../validation/validation.js';
import { contentFor, hasNoBody, type OperationDescription, subjectOf } from '../wire/operation.js';
import { readBody } from '../wire/read-request.js';
import { bodyIssue } from '../wire/write-body.js';
import { isMarkedAs, narrow } from './dispatch.js';
import { readKey, type SignatureScheme, verifySignature } from './signature.js';

/** A delivery whose signature and payload have been checked. */
export interface WebhookDelivery<Name = string, Payload = unknown> {
  name: Name;
  payload: Payload;
  headers: Headers;
  /** With `mismatch: 'report'`: how the payload breaks the contract. It may then be of any type. */
  mismatch?: ValidationError;
}

export interface WebhookEvent<Name = string, Payload = unknown> extends WebhookDelivery<Name, Payload> {
  id: string;
  /** A later event about the same thing has already been handled. Always false without the `order` option. */
  stale: boolean;
}

type AnyDelivery<Payloads> = { [Name in keyof Payloads]: WebhookDelivery<Name, Payloads[Name]> }[keyof Payloads];

export type HandlersFor<Payloads> = {
  [Name in keyof Payloads]: (event: WebhookEvent<Name, Payloads[Name]>) => unknown;
};

export interface ReceiverReport {
  outcome: 'handled' | 'duplicate' | 'ignored' | 'rejected' | 'busy' | 'failed';
  status: number;
  name?: string | undefined;
  id?: string | undefined;
  error?: unknown;
  /** With `mismatch: 'report'`: how a payload that was let through breaks the contract. */
  mismatch?: ValidationError;
}

type Moment = string | number | Date;

export interface ReceiverOptions<Payloads = Record<string, unknown>> extends ReceivingOptions {
  /** A delivery may be signed with any of them, or by the holder of a `whpk_` key. A function is asked at each delivery. */
  secrets: string[] | (() => string[] | Promise<string[]>);
  handlers: HandlersFor<Payloads>;
  /** Default: Standard Webhooks. */
  signature?: SignatureScheme;
  /** How far the signed time may be from now. Default 300,000. */
  toleranceMs?: number;
  /** Default: this process's memory. */
  store?: KeyStore;
  /** Keeps receivers apart that share a store. Default: the contract's name. */
  namespace?: string;
  /** How long events and their order are remembered. Default 7 days. */
  rememberMs?: number;
  /** How long a delivery waits for another of the same event or `order` key. Default 10,000. */
  waitMs?: number;
  /** Default 1 MiB. */
  maxBodyBytes?: number;
  /** Names the webhook, where the contract gives no way to tell. A name that has no handler is ignored. */
  identify?: (request: Request, payload: unknown) => string | null | undefined;
  /** Default: the signed `webhook-id`, or for a plain signature a hash of the body. */
  eventId?: (delivery: AnyDelivery<Payloads>) => string;
  /** The time of sending, from the payload: gives a plain signature a replay window. A number is in milliseconds. */
  sentAt?: (delivery: AnyDelivery<Payloads>) => Moment;
  /** What an event is about, and its place among such events: a sequence number or a time. */
  order?: (delivery: AnyDelivery<Payloads>) => { key: string; position: Moment } | undefined;
  /** Told how each delivery ended. Default: failures go to console.error. */
  onReport?: (report: ReceiverReport) => void;
}

type Ending = Omit<ReceiverReport, 'status'> & { response: Response };

/** With the success status that the contract gives the webhook: a sender may take any other for a failure. */
function acknowledge(outcome: 'handled' | 'duplicate' | 'ignored', webhook: OperationDescription | undefined): Ending {
  const status = webhook?.successStatus ?? (outcome === 'ignored' ? 202 : 200);
  if (hasNoBody('POST', status)) return { outcome, response: new Response(null, { status }) };
  const init = { status, headers: { 'content-type': 'application/json' } };
  return { outcome, response: new Response(JSON.stringify({ outcome }), init) };
}

function reject(response: Response, error?: unknown): Ending {
  return { outcome: 'rejected', response, error };
}

function toNumber(moment: Moment): number {
  const value = typeof moment === 'string' && !/^\d+$/.test(moment) ? Date.parse(moment) : Number(moment);
  if (Number.isNaN(value)) throw new TypeError(`"${moment}" is neither a number nor a time`);
  return value;
}

/** The webhooks that a delivery could be, each with the body as that webhook reads it. */
async function candidatesFor(webhooks: OperationDescription[], request: Request, bytes: Bytes) {
  const contentType = request.headers.get('content-type') ?? '';
  // Read once for each way of reading, since a contract may have hundreds of webhooks.
  const bodies = new Map<unknown, ReturnType<typeof readBody>>();
  return Promise.all(
    webhooks.map(async (webhook) => {
      const contents = webhook.body?.content ?? [];
      const content = contentFor(contents, contentType) ?? contents[0];
      if (!content) return { webhook, content, value: undefined, issue: undefined };
      const way = content.shape ?? content.kind;
      const body = bodies.get(way) ?? readBody(content, bytes, contentType);
      bodies.set(way, body);
      return { ...(await body), webhook, content };
    }),
  );
}

/** A handler for the endpoint that a contract's webhooks are sent to. */
export function makeReceiver<Payloads>(
  contract: ContractIdentity,
  webhooks: OperationDescription[],
  typedOptions: ReceiverOptions<Payloads>,
): FetchHandler {
  const options = typedOptions as unknown as ReceiverOptions;
  const { secrets, signature, store = memoryStore(), namespace = contract.name } = options;
  const { toleranceMs = 300_000, rememberMs = 7 * 86_400_000, waitMs = 10_000, maxBodyBytes = 1 << 20 } = options;
  const { onReport = ({ outcome, error }) => outcome === 'failed' && console.error(error) } = options;
  if (typeof secrets !== 'function') {
    if (!Array.isArray(secrets) || secrets.length === 0) throw new TypeError('`secrets` must list at least one secret');
    for (const secret of secrets) readKey(secret, 'verify', signature);
  }
  for (const { id } of webhooks) {
    if (typeof options.handlers[id] !== 'function') throw new TypeError(`The webhook ${id} has no handler`);
  }
  const webhookOf = ({ name }: WebhookDelivery) => webhooks.find(({ id }) => id === name);
  const keyOf = (kind: string, name: string) => JSON.stringify([kind, namespace, name]);

  async function recognise(request: Request, bytes: Bytes): Promise<WebhookDelivery | Ending> {
    const { headers } = request;
    const all = await candidatesFor(webhooks, request, bytes);
    const name = options.identify?.(request, all[0]?.value);
    const { candidates, isAmbiguous } = options.identify
      ? { candidates: all.filter(({ webhook }) => webhook.id === name), isAmbiguous: () => false }
      : narrow(all, request);
    const [first, another] = candidates;
    if (!first) return acknowledge('ignored', webhooks[0]);

    const check = ({ webhook, content, value, issue }: typeof first, how: ReceivingOptions) => {
      const validate = (body: unknown) => content && bodyIssue(content, body);
      return checkReceived(how, subjectOf(contract, webhook, 'webhook', content), value, validate, issue);
    };
    const validWith = (validateFormats?: boolean) => candidates.filter((each) => !check(each, { validateFormats }));
    const wellFormed = validWith(true);
    const [valid, alsoValid] = wellFormed.length > 0 ? wellFormed : validWith(options.validateFormats);
    if (valid && (alsoValid || isAmbiguous(valid))) {
      throw new Error(`A delivery may be ${valid.webhook.id} or another webhook: set \`identify\``);
    }

    const chosen = valid ?? first;
    const { webhook, value: payload } = chosen;
    // A broken payload cannot show by its shape which handler is the right one.
    const isCertain = !another && !isAmbiguous(chosen) && (!!options.identify || isMarkedAs(chosen, headers));
    const isReported = options.mismatch === 'report' && isCertain && !chosen.issue;
    const mismatch = check(chosen, { ...options, mismatch: isReported ? 'report' : 'refuse' });
    if (!mismatch) return { name: webhook.id, payload, headers };
    mismatch.raw = new TextDecoder().decode(bytes);
    if (isReported) return { name: webhook.id, payload, headers, mismatch };
    // The remedy is for whoever runs the receiver, and only where it would help.
    const detail = mismatch.message.slice(0, -REMEDY.length);
    if (!isCertain || chosen.issue) mismatch.message = detail;
    return { ...reject(problem(400, detail, { errors: mismatch.errors }), mismatch), name: webhook.id };
  }

  /** Events about one thing take turns, so that `stale` is still true or false while the handler runs. */
  async function handleInOrder(delivery: WebhookDelivery, id: string): Promise<Ending | undefined> {
    const handle = async (stale: boolean) => options.handlers[delivery.name]?.({ ...delivery, id, stale });
    const place = options.order?.(delivery);
    if (!place) return handle(false).then(() => acknowledge('handled', webhookOf(delivery)));
    const key = keyOf('order', place.key);
    const position = toNumber(place.position);
    return exclusively(store, key, waitMs, async () => {
      const stale = position < Number(await store.get(key));
      await handle(stale);
      if (!stale) await store.set(key, String(position), rememberMs);
      return acknowledge('handled', webhookOf(delivery));
    });
  }

  async function handleOnce(delivery: WebhookDelivery, id: string): Promise<Ending> {
    const key = keyOf('event', id);
    const ending = await exclusively(store, key, waitMs, async () => {
      if (await store.get(key)) return acknowledge('duplicate', webhookOf(delivery));
      const handled = await handleInOrder(delivery, id);
      if (handled) await store.set(key, 'handled', rememberMs);
      return handled;
    });
    // Not a success: the delivery that is running may yet fail.
    return ending ?? { outcome: 'busy', response: busy('This event, or one about the same thing, is being handled.') };
  }

  function outsideWindow(sentAt: Moment | undefined): Ending | undefined {
    if (sentAt === undefined || Math.abs(Date.now() - toNumber(sentAt)) <= toleranceMs) return undefined;
    return reject(problem(401, `The delivery was not sent within ${toleranceMs / 1000} seconds of now.`));
  }

  async function receive(request: Request, known: Pick<Ending, 'name' | 'id' | 'mismatch'>): Promise<Ending> {
    const allow = [...new Set(webhooks.map(({ method }) => method))];
    if (!allow.includes(request.method)) {
      return reject(problem(405, `Webhooks are sent with ${allow}.`, { headers: { allow: allow.join(', ') } }));
    }
    const bytes = await readLimited(request, maxBodyBytes);
    if (!bytes) return reject(tooLarge(maxBodyBytes));
    const current = typeof secrets === 'function' ? await secrets() : secrets;
    const signed = await verifySignature(bytes, request.headers, current, signature);
    if (!signed) return reject(problem(401, 'The signature is missing or does not match the body.'));
    known.id = signed.id;

    const delivery = outsideWindow(signed.sentAt) ?? (await recognise(request, bytes));
    if ('outcome' in delivery) return delivery;
    known.name = delivery.name;
    if (delivery.mismatch) known.mismatch = delivery.mismatch;
    known.id = options.eventId ? options.eventId(delivery) : (signed.id ?? (await sha256(bytes)));
    if (!known.id) throw new TypeError(`\`eventId\` gave no id for a delivery of ${delivery.name}`);
    return outsideWindow(options.sentAt?.(delivery)) ?? handleOnce(delivery, known.id);
  }

  return async (request) => {
    const known = {};
    const { response, ...report } = await receive(request, known).catch(
      (error: unknown): Ending => ({ outcome: 'failed', error, response: problem(500, 'The event was not handled.') }),
    );
    notify(onReport, { ...known, ...report, status: response.status });
    return response;
  };
}
