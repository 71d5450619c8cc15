import { lines } from '../../report/table.js';
import { counted } from '../../support/text.js';
import type { MockEvent } from '../../testing/mock/mock.js';
import { defineCommand, note } from '../command.js';
import { sourceOf } from '../context.js';
import { CONTRACT_SOURCE, HOST_FLAG, NUMBER, SOURCE_FLAGS, TEXT } from '../flags.js';

function eventText(event: MockEvent): string {
  if (event.kind === 'webhook') {
    return `${event.callbackOf ? 'callback' : 'webhook'} ${event.name} ${event.id} -> ${event.status ?? event.error}`;
  }
  const remarks = [event.fault && `fault: ${event.fault}`, event.note].filter(Boolean).join('; ');
  return `${event.method} ${event.path} -> ${event.status}${remarks && ` (${remarks})`}`;
}

export const mockCommand = defineCommand({
  usage: 'mock <source>',
  summary: 'Serve a contract with made-up answers, faults and signed webhooks',
  examples: [
    ['waybill mock freight@latest', 'at http://127.0.0.1:4010'],
    ['waybill mock openapi.yaml --scenario faults.yaml', 'with delays, time-outs and errors'],
    ['waybill mock openapi.yaml --webhook-url http://127.0.0.1:3000/hooks', ''],
  ],
  flags: (parser) =>
    parser.positional('source', CONTRACT_SOURCE).options({
      port: { ...NUMBER, default: 4010, describe: '0 takes any free one' },
      host: HOST_FLAG,
      seed: { ...TEXT, describe: 'Another seed gives other values' },
      scenario: { ...TEXT, describe: 'A YAML or JSON file of faults and webhooks' },
      anonymous: { type: 'boolean', describe: 'Serve secured operations without credentials' },
      'webhook-url': { ...TEXT, describe: 'Where to send webhooks' },
      'webhook-secret': { ...TEXT, describe: 'Else WAYBILL_WEBHOOK_SECRET, else a new one' },
      'webhook-signature': { ...TEXT, choices: ['standard', 'sha256'] as const, describe: 'How to sign them' },
      callbacks: {
        ...TEXT,
        choices: ['loopback', 'any', 'none'] as const,
        describe: 'Which of the addresses in requests get callbacks. By default loopback',
      },
      ...SOURCE_FLAGS,
    }),
  async run(flags) {
    const { startMock } = await import('../../testing/mock/mock.js');
    const { host, port, seed, scenario, anonymous, webhookUrl, webhookSignature: scheme = 'standard' } = flags;
    const secret = flags.webhookSecret ?? (process.env.WAYBILL_WEBHOOK_SECRET || undefined);
    const webhooks = webhookUrl === undefined ? undefined : { url: webhookUrl, secret, signature: { scheme } };
    const callbacks = { to: flags.callbacks, secret, signature: { scheme } };
    const source = await sourceOf(flags.source, flags);
    const onEvent = (event: MockEvent) => note(eventText(event));
    const running = await startMock(source, { host, port, seed, scenario, anonymous, webhooks, callbacks, onEvent });
    const { url, operations } = running;
    const webhookSecret = secret === undefined ? running.webhookSecret : undefined;
    return {
      json: { url, operations, webhookSecret },
      text: () =>
        lines(
          `Mocking ${counted(operations, 'operation')} of ${source.name} at ${url}`,
          webhookSecret && `Webhook secret: ${webhookSecret}`,
          webhooks && `Send a webhook with: curl ${url}/__waybill/webhooks -d '{"name":"…"}'`,
        ),
    };
  },
});
