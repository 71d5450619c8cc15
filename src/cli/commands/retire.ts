import { VERDICTS } from '../../gate/result.js';
import { defineCommand } from '../command.js';
import { keyOf, registryOf, releaseOf, writableRegistryOf } from '../context.js';
import { DEPLOYMENT_FLAGS, REQUIRED } from '../flags.js';
import { deploymentText, noteLogAhead } from '../outcomes.js';

export const retireCommand = defineCommand({
  usage: 'retire <release>',
  summary: 'Record that <contract>@<version> no longer runs in an environment',
  examples: [
    ['waybill retire freight@1.1.0 --env production', 'once its last instance is gone'],
    ['waybill retire freight@1.1.0 --env production --check', 'before that: exits with 1 if it strands a consumer'],
  ],
  flags: (parser) =>
    parser
      .positional('release', REQUIRED)
      .options(DEPLOYMENT_FLAGS)
      .option('dry-run', { type: 'boolean', describe: 'Name the consumers that it would strand, and write nothing' })
      .option('check', { type: 'boolean', describe: 'Like --dry-run, and exit with 1 if it would strand any' }),
  async run(flags) {
    const { retire } = await import('../../publish/deployments.js');
    const { canRetire } = await import('../../gate/live/can-retire.js');
    const { strandedText } = await import('../../report/impact-text.js');
    const { contract, version } = await releaseOf(flags.release);
    const isDry = flags.dryRun || flags.check;
    const registry = await (isDry ? registryOf : writableRegistryOf)(flags);
    const key = isDry ? undefined : await keyOf(flags);
    const options = { environment: flags.env, at: flags.at };
    const plan = await canRetire(registry, contract, version, options);
    const result = key ? { ...plan, ...(await retire(registry, contract, version, { ...options, key })) } : plan;
    noteLogAhead(result);
    const exitCode = flags.check ? (VERDICTS.indexOf(result.verdict) as 0 | 1 | 2 | 3) : 0;
    const error = result.unchecked ?? result.stranded.find(({ verdict }) => verdict === result.verdict)?.error;
    return {
      json: exitCode === 0 ? result : { ...result, error },
      text: () => `${deploymentText(result, isDry ? 'would be retired' : 'is retired')}\n${strandedText(result)}`,
      exitCode,
    };
  },
});
