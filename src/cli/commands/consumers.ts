import { defineCommand } from '../command.js';
import { registryOf } from '../context.js';
import { ENV_FLAG, REQUIRED } from '../flags.js';

export const consumersCommand = defineCommand({
  usage: 'consumers <contract>',
  summary: 'List the registered consumers of a contract, and what each uses',
  examples: [['waybill consumers freight --env production', 'those that count there']],
  flags: (parser) => parser.positional('contract', REQUIRED).option('env', ENV_FLAG),
  async run(flags) {
    const { listConsumers } = await import('../../gate/list-consumers.js');
    const { consumersText } = await import('../../report/consumers-text.js');
    const { contract, env: environment } = flags;
    const consumers = await listConsumers(await registryOf(flags), contract, { environment });
    return { json: { contract, environment, consumers }, text: () => consumersText(consumers) };
  },
});
