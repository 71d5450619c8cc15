import type { Deployment } from '../../publish/deployments.js';
import { lines } from '../../report/table.js';
import { type Command, defineCommand, note, type Outcome } from '../command.js';
import { keyOf, releaseOf, writableRegistryOf } from '../context.js';
import { noteNewEnvironment } from '../new-names.js';

const DEPLOYMENT_FLAGS = {
  env: { type: 'string', requiresArg: true, demandOption: true, describe: 'The environment, such as production' },
  at: { type: 'string', requiresArg: true, describe: 'When it took effect, if that was before now' },
} as const;

function noteLogAhead({ contract, recordedAt }: Deployment): void {
  if (recordedAt === undefined || Date.parse(recordedAt) <= Date.now()) return;
  note(
    `warning: the log of ${contract} is at ${recordedAt}, ahead of this machine's clock. If this clock is right, see: waybill verify`,
  );
}

function outcomeOf(deployment: Deployment, state: string): Outcome {
  const { contract, version, environment, effectiveAt, afterTheFact, unchanged, replaced, live } = deployment;
  const subject = `${contract}@${version}`;
  const others = live.filter((each) => each !== version);
  const headline = unchanged
    ? `Nothing to do: ${subject} is live in ${environment} already.`
    : `${subject} ${state} in ${environment} from ${effectiveAt}${afterTheFact ? ' (recorded after the fact)' : ''}.`;
  return {
    json: deployment,
    text: () =>
      lines(
        headline,
        replaced.length > 0 && `It replaces ${replaced.join(', ')}.`,
        others.length > 0 && `Live there until retired: ${others.join(', ')}.`,
      ),
  };
}

const deploy = defineCommand({
  usage: 'deploy <release>',
  summary: 'Record that <contract>@<version> runs in an environment',
  examples: [
    ['waybill deploy freight@1.1.0 --env production', 'in place of the live 1.x'],
    ['waybill deploy freight@1.1.0 --env fleet --alongside', 'while 1.0.0 still runs'],
  ],
  flags: (parser) =>
    parser
      .positional('release', { type: 'string', demandOption: true })
      .options(DEPLOYMENT_FLAGS)
      .option('alongside', { type: 'boolean', describe: 'Leave the other live versions of its major running' }),
  async run(flags) {
    const deployments = await import('../../publish/deployments.js');
    const { contract, version } = await releaseOf(flags.release);
    const registry = await writableRegistryOf(flags);
    const options = { key: await keyOf(flags), environment: flags.env, at: flags.at, alongside: flags.alongside };
    const deployment = await deployments.deploy(registry, contract, version, options);
    noteLogAhead(deployment);
    if (deployment.yanked) note(`warning: ${contract}@${deployment.version} is yanked`);
    if (!deployment.unchanged) await noteNewEnvironment(registry, contract, deployment.environment);
    return outcomeOf(deployment, 'is live');
  },
});

const retire = defineCommand({
  usage: 'retire <release>',
  summary: 'Record that <contract>@<version> no longer runs in an environment',
  examples: [['waybill retire freight@1.1.0 --env production', 'once its last instance is gone']],
  flags: (parser) => parser.positional('release', { type: 'string', demandOption: true }).options(DEPLOYMENT_FLAGS),
  async run(flags) {
    const deployments = await import('../../publish/deployments.js');
    const { contract, version } = await releaseOf(flags.release);
    const registry = await writableRegistryOf(flags);
    const options = { key: await keyOf(flags), environment: flags.env, at: flags.at };
    const retirement = await deployments.retire(registry, contract, version, options);
    noteLogAhead(retirement);
    return outcomeOf(retirement, 'is retired');
  },
});

export const deploymentCommands: Command[] = [deploy, retire];
