import { defineCommand } from '../command.js';
import { keyOf, releaseOf, writableRegistryOf } from '../context.js';
import { REQUIRED, TEXT } from '../flags.js';
import { noticeOutcome, noticeText } from '../outcomes.js';

export const deprecateCommand = defineCommand({
  usage: 'deprecate <release>',
  summary: 'Warn the consumers of <contract>@<version or range>, and set its sunset',
  examples: [
    ['waybill deprecate freight@1.1.0 --sunset 2027-06-30 --successor 2.0.0', ''],
    ['waybill deprecate freight@1.x --sunset 2027-06-30', 'each 1.x that is published now'],
  ],
  flags: (parser) =>
    parser.positional('release', REQUIRED).options({
      sunset: { ...TEXT, describe: 'When support ends. A date means the end of that day in UTC' },
      successor: { ...TEXT, describe: 'The version to move to' },
      reason: { ...TEXT, describe: 'Shown to consumers' },
    }),
  async run(flags) {
    const lifecycle = await import('../../publish/lifecycle.js');
    const { namesOneRelease } = await import('../../registry/state/releases.js');
    const release = await releaseOf(flags.release);
    const registry = await writableRegistryOf(flags);
    const options = { key: await keyOf(flags), sunset: flags.sunset, successor: flags.successor, reason: flags.reason };
    const { contract, version: wanted } = release;
    // Build metadata makes a bad version, which semver would take for a range.
    if (wanted.includes('+') || namesOneRelease(await registry.currentContract(contract), wanted)) {
      return noticeOutcome(release, 'deprecated', await lifecycle.deprecate(registry, contract, wanted, options));
    }
    const versions = await lifecycle.deprecateRange(registry, contract, wanted, options);
    return {
      json: { contract, range: wanted, unchanged: versions.every(({ unchanged }) => unchanged), versions },
      text: () =>
        versions.map(({ version, entry }) => noticeText({ contract, version }, 'deprecated', entry)).join('\n'),
    };
  },
});
