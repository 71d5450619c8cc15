import { ENGINE_NAMES } from '../../diff/engines.js';
import { lines } from '../../report/table.js';
import { defineCommand } from '../command.js';
import { keyOf, registryOf, sourceOf, warnOfSource } from '../context.js';
import { PROPOSE_FLAG, REQUIRED, SOURCE_FLAGS, TEXT, waiversOf } from '../flags.js';
import { noteNewContract } from '../new-names.js';
import { RELEASE_INFO_FLAGS, releaseInfoOf, warnOfUnrecordedInfo } from '../release-info.js';

export const publishCommand = defineCommand({
  usage: 'publish <contract> <source>',
  summary: 'Sign a source into the registry as <contract>[@version]',
  working: 'Comparing',
  examples: [
    ['waybill publish freight openapi.yaml', 'under the version that the changes demand'],
    ['waybill publish freight@1.2.1 contract.ts --dry-run', 'see whether a backport fits'],
  ],
  flags: (parser) =>
    parser
      .positional('contract', { ...REQUIRED, describe: 'A name, or <name>@<version>' })
      .positional('source', { ...REQUIRED, describe: 'File, URL, - or <git revision>:<path>' })
      .nargs('source', 1)
      .options({
        'dry-run': {
          type: 'boolean',
          describe: 'Say what would be published, and which consumers would break. Needs no key',
        },
        waive: { ...TEXT, array: true, describe: 'Let one change pass: <fingerprint>=<reason>' },
        engine: { ...TEXT, choices: ENGINE_NAMES, describe: 'The diff engine' },
        ...RELEASE_INFO_FLAGS,
        propose: { ...PROPOSE_FLAG, conflicts: 'dry-run' },
        ...SOURCE_FLAGS,
      }),
  async run(flags) {
    const publishing = await import('../../publish/publish.js');
    const { BumpError } = await import('../../publish/plan.js');
    const { publicationText, refusalText, withConsumers } = await import('../../report/publish-text.js');
    const { contract, version } = (await import('../../registry/state/releases.js')).splitReference(flags.contract);
    (await import('../../registry/names.js')).checkName('contract', contract);
    const info = await releaseInfoOf(flags);
    const options = { version, waivers: waiversOf(flags.waive), engine: flags.engine, propose: flags.propose, ...info };
    const registry = await registryOf(flags);
    const source = await sourceOf(flags.source, flags);
    warnOfSource((await import('../../openapi/schema-warnings.js')).schemaWarnings(source));
    if (!flags.dryRun && flags.propose === undefined) registry.storage.checkWritable?.();
    const consumersAfter = async (previous: string | undefined) =>
      flags.dryRun
        ? (await import('../../gate/impact.js')).consumerImpact(registry, contract, source, { previous })
        : undefined;
    try {
      const publication = flags.dryRun
        ? await publishing.planRelease(registry, contract, source, options)
        : await publishing.publish(registry, contract, source, { ...options, key: await keyOf(flags) });
      warnOfUnrecordedInfo(info, publication);
      if (!publication.unchanged && !publication.comparedWith) await noteNewContract(registry, contract);
      const consumers = publication.unchanged ? undefined : await consumersAfter(publication.comparedWith);
      return {
        json: { ...publication, consumers },
        text: () => withConsumers(publicationText(publication), consumers),
      };
    } catch (error) {
      if (!(error instanceof BumpError)) throw error;
      const { code, message, remedy, bump, comparedWith, changes } = error;
      const consumers = await consumersAfter(comparedWith);
      return {
        json: { error: { code, message, remedy }, bump, comparedWith, changes, consumers },
        text: () => withConsumers(refusalText(error), consumers),
        exitCode: 1,
        epilogue: lines(`error: ${message}`, remedy),
      };
    }
  },
});
