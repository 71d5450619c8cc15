import { defineCommand, warn } from '../command.js';
import { keyOf, releaseOf, writableRegistryOf } from '../context.js';
import { ALONGSIDE_FLAG, DEPLOYMENT_FLAGS, REQUIRED } from '../flags.js';
import { noteNewEnvironment } from '../new-names.js';
import { deploymentText, noteLogAhead } from '../outcomes.js';

export const deployCommand = defineCommand({
  usage: 'deploy <release>',
  summary: 'Record that <contract>@<version> runs in an environment',
  examples: [
    ['waybill deploy freight@1.1.0 --env production', 'in place of the live 1.x'],
    ['waybill deploy freight@1.1.0 --env fleet --alongside', 'while 1.0.0 still runs'],
  ],
  flags: (parser) =>
    parser.positional('release', REQUIRED).options(DEPLOYMENT_FLAGS).option('alongside', ALONGSIDE_FLAG),
  async run(flags) {
    const deployments = await import('../../publish/deployments.js');
    const { contract, version } = await releaseOf(flags.release);
    const registry = await writableRegistryOf(flags);
    const options = { key: await keyOf(flags), environment: flags.env, at: flags.at, alongside: flags.alongside };
    const deployment = await deployments.deploy(registry, contract, version, options);
    noteLogAhead(deployment);
    if (deployment.yanked) warn(`${contract}@${deployment.version} is yanked`);
    if (!deployment.unchanged)
      await noteNewEnvironment(registry, contract, deployment.environment, 'retire the version here');
    return { json: deployment, text: () => deploymentText(deployment, 'is live') };
  },
});
