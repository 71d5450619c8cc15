import { defineCommand } from '../command.js';
import { keyOf, releaseOf, writableRegistryOf } from '../context.js';
import { DEPLOYMENT_FLAGS, REQUIRED } from '../flags.js';
import { deploymentOutcome, noteLogAhead } from '../outcomes.js';

export const retireCommand = defineCommand({
  usage: 'retire <release>',
  summary: 'Record that <contract>@<version> no longer runs in an environment',
  examples: [['waybill retire freight@1.1.0 --env production', 'once its last instance is gone']],
  flags: (parser) => parser.positional('release', REQUIRED).options(DEPLOYMENT_FLAGS),
  async run(flags) {
    const deployments = await import('../../publish/deployments.js');
    const { contract, version } = await releaseOf(flags.release);
    const registry = await writableRegistryOf(flags);
    const options = { key: await keyOf(flags), environment: flags.env, at: flags.at };
    const retirement = await deployments.retire(registry, contract, version, options);
    noteLogAhead(retirement);
    return deploymentOutcome(retirement, 'is retired');
  },
});
