import { defineCommand } from '../command.js';
import { keyOf, releaseOf, writableRegistryOf } from '../context.js';
import { REQUIRED, TEXT } from '../flags.js';
import { noticeOutcome } from '../outcomes.js';

export const deprecateCommand = defineCommand({
  usage: 'deprecate <release>',
  summary: 'Warn the consumers of <contract>@<version>, and set its sunset',
  examples: [['waybill deprecate freight@1.1.0 --sunset 2027-06-30 --successor 2.0.0', '']],
  flags: (parser) =>
    parser.positional('release', REQUIRED).options({
      sunset: { ...TEXT, describe: 'When support ends. A date means the end of that day in UTC' },
      successor: { ...TEXT, describe: 'The version to move to' },
      reason: { ...TEXT, describe: 'Shown to consumers' },
    }),
  async run(flags) {
    const lifecycle = await import('../../publish/lifecycle.js');
    const release = await releaseOf(flags.release);
    const registry = await writableRegistryOf(flags);
    const options = { key: await keyOf(flags), sunset: flags.sunset, successor: flags.successor, reason: flags.reason };
    const receipt = await lifecycle.deprecate(registry, release.contract, release.version, options);
    return noticeOutcome(release, 'deprecated', receipt);
  },
});
