// Builds, signs and delivers the mock's webhooks.

import { randomBytes } from 'node:crypto';
import { type Json, membersOf } from '../../json/value.js';
import type { MessageSampler } from '../../openapi/message-samples.js';
import { operationsCalled } from '../../openapi/slices/slice.js';
import type { Described } from '../../openapi/wire/description.js';
import { randomId } from '../../runtime/bytes.js';
import { sleep } from '../../runtime/client/retry.js';
import { readKey, type SignatureScheme, signWebhook } from '../../runtime/webhooks/signature.js';
import { writeBody } from '../../runtime/wire/write-body.js';
import { echoed, freshIds } from '../../schema/samples/echo.js';
import { Random } from '../../schema/samples/random.js';
import { whyNone } from '../../schema/samples/sampler.js';
import { InputError, messageOf } from '../../support/errors.js';
import { failureOfFetch, httpAddress } from '../../support/fetching.js';
import type { CallbackAddress } from './callback-address.js';
import type { MockWebhook } from './scenario.js';

export interface MockWebhookTarget {
  /** The only address that webhooks go to. A redirect from it is not followed. */
  url: string;
  /** By default a new one, which the running mock shows. */
  secret?: string;
  /** By default Standard Webhooks. */
  signature?: SignatureScheme;
}

export interface MockDelivery {
  kind: 'webhook';
  name: string;
  /** For a callback: the operation that set it off, such as `POST /tenders`. */
  callbackOf?: string;
  id: string;
  payload: Json | undefined;
  /** The receiver's status, or why there is none. */
  status?: number;
  error?: string;
}

interface Prepared {
  subject: Described;
  headers: Record<string, string>;
  payload: Json | undefined;
}

const EVENT_ID = /^(event|delivery|message)?[_-]?id$/i;
const PATIENCE_MS = 30_000;

export class WebhookSender {
  readonly secret: string;
  private readonly url: URL | undefined;
  private sent = 0;

  constructor(
    private readonly webhooks: Described[],
    private readonly messages: MessageSampler,
    private readonly options: {
      target: Partial<MockWebhookTarget>;
      seed: string | number;
      closing: AbortSignal;
      report(delivery: MockDelivery): void;
    },
  ) {
    const { target } = options;
    this.url = target.url === undefined ? undefined : httpAddress(target.url, 'the address for webhooks');
    this.secret = target.secret ?? `whsec_${randomBytes(24).toString('base64')}`;
    try {
      readKey(this.secret, 'sign', target.signature);
    } catch (cause) {
      throw new InputError('usage', messageOf(cause), {
        remedy: "Give the receiver's secret, or none to have one made.",
        cause,
      });
    }
  }

  /** Throws InputError when it could not be sent. `facts` are the answer that it follows. */
  prepare(webhook: MockWebhook, facts: Json = null): Prepared {
    const all = this.webhooks.map(({ operation }) => operation);
    const [operation] = operationsCalled('webhook', all, webhook.name);
    const subject = this.webhooks.find((each) => each.operation === operation) as Described;
    if (!this.url) {
      throw new InputError('usage', `there is no address to send ${webhook.name} to`, {
        remedy: 'Give --webhook-url.',
      });
    }
    return this.build(subject, webhook, facts);
  }

  private build(subject: Described, webhook: MockWebhook, facts: Json): Prepared {
    const [content] = subject.description.body?.content ?? [];
    const random = new Random(this.options.seed, subject.operation.label, this.sent);
    const headers = this.messages.webhookHeaders(subject, random);
    if (!content) return { subject, headers, payload: undefined };
    const wish = { random, example: webhook.example, with: webhook.with };
    const body = this.messages.body(subject, content, wish);
    if (body.is !== 'found') {
      throw new InputError('cannot-build', `cannot build a value for the webhook ${webhook.name}: ${whyNone(body)}`, {
        remedy: 'Correct "with", or give the webhook a valid example in the contract.',
      });
    }
    const { sampler } = this.messages;
    const schema = webhook.example === undefined ? content.validate : undefined;
    if (!schema) return { subject, headers, payload: body.value };
    const known = { ...freshIds(schema, body.value, EVENT_ID, random), ...Object.fromEntries(membersOf(facts)) };
    return { subject, headers, payload: echoed(sampler, schema, body.value, known, webhook.with) };
  }

  async send(webhook: MockWebhook, facts?: Json): Promise<MockDelivery[]> {
    const prepared = this.prepare(webhook, facts);
    this.sent++;
    await sleep(webhook.delayMs ?? 0, this.options.closing);
    const id = `msg_${randomId()}`;
    const deliveries: MockDelivery[] = [];
    while (deliveries.length < (webhook.copies ?? 1)) {
      const { path: name } = prepared.subject.operation;
      const delivery = { kind: 'webhook' as const, name, id, payload: prepared.payload };
      deliveries.push({ ...delivery, ...(await this.deliver(prepared, id, this.url as URL)) });
      this.options.report(deliveries.at(-1) as MockDelivery);
    }
    return deliveries;
  }

  /** Reports how it ended, also when it could not be built or may not be sent. */
  async sendCallback(subject: Described, callbackOf: string, address: CallbackAddress, facts: Json): Promise<void> {
    const delivery = { kind: 'webhook' as const, name: subject.description.id, callbackOf, id: `msg_${randomId()}` };
    try {
      if ('refusal' in address) throw new Error(`not sent: ${address.refusal}`);
      const prepared = this.build(subject, delivery, facts);
      this.sent++;
      const ending = await this.deliver(prepared, delivery.id, address.url);
      this.options.report({ ...delivery, payload: prepared.payload, ...ending });
    } catch (error) {
      if (!this.options.closing.aborted)
        this.options.report({ ...delivery, payload: undefined, error: messageOf(error) });
    }
  }

  private async deliver(
    { subject, headers: required, payload }: Prepared,
    id: string,
    url: URL,
  ): Promise<{ status: number } | { error: string }> {
    const { method, body, tags = [], eventHeader } = subject.description;
    const [content] = body?.content ?? [];
    const [written, type] = content ? writeBody(content, payload) : [];
    const bytes = new Uint8Array(await new Response(written).arrayBuffer());
    const { target, closing } = this.options;
    const signature = await signWebhook(bytes, { secrets: [this.secret], signature: target.signature, id });
    const headers = { ...required, ...signature };
    if (type) headers['content-type'] = type;
    if (eventHeader?.values[0]) headers[eventHeader.name] = eventHeader.values[0];
    for (const tag of tags) if (tag.in === 'header') headers[tag.name.toLowerCase()] = String(tag.values[0]);
    try {
      const signal = AbortSignal.any([closing, AbortSignal.timeout(PATIENCE_MS)]);
      const init = { method, headers, body: content && bytes, redirect: 'manual' as const, signal };
      const response = await fetch(url, init);
      await response.body?.cancel();
      return { status: response.status };
    } catch (error) {
      closing.throwIfAborted();
      return { error: failureOfFetch(error) };
    }
  }
}
