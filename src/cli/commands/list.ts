import { defineCommand } from '../command.js';
import { registryOf } from '../context.js';

export const listCommand = defineCommand({
  usage: 'list [contract]',
  summary: 'List the contracts, or the versions of one',
  examples: [['waybill list freight', 'its versions, with their signers and where they are live']],
  flags: (parser) => parser.positional('contract', { type: 'string' }),
  async run(flags) {
    const { contractsText, releasesText } = await import('../../report/registry-text.js');
    const { summariseContract } = await import('../../registry/state/summary.js');
    const registry = await registryOf(flags);
    if (flags.contract === undefined) {
      const contracts = (await registry.contracts()).map(summariseContract);
      return { json: { contracts }, text: () => contractsText(contracts) };
    }
    const contract = await registry.contract(flags.contract);
    const { latest, live } = summariseContract(contract);
    const json = { contract: contract.name, latest, live, versions: contract.releases, consumers: contract.consumers };
    const names = [...new Set(contract.consumers.map(({ consumer }) => consumer))].sort();
    const hint = `\n\nConsumers: ${names.join(', ')}. See what each uses with: waybill consumers ${contract.name}`;
    return { json, text: () => releasesText(contract) + (names.length > 0 ? hint : '') };
  },
});
