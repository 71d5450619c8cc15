import { defineCommand } from '../command.js';
import { keyOf, releaseOf, writableRegistryOf } from '../context.js';
import { REQUIRED, TEXT } from '../flags.js';
import { noticeOutcome } from '../outcomes.js';

export const yankCommand = defineCommand({
  usage: 'yank <release>',
  summary: 'Take <contract>@<version> off offer, erasing nothing',
  examples: [["waybill yank freight@1.1.0 --reason 'wrong unit for weight'", '']],
  flags: (parser) =>
    parser
      .positional('release', REQUIRED)
      .option('reason', { ...TEXT, demandOption: true, describe: 'Shown to consumers' }),
  async run(flags) {
    const lifecycle = await import('../../publish/lifecycle.js');
    const { findRelease } = await import('../../registry/state/releases.js');
    const { contract, version: wanted } = await releaseOf(flags.release);
    const registry = await writableRegistryOf(flags);
    const options = { key: await keyOf(flags), reason: flags.reason };
    const { version } = findRelease(await registry.currentContract(contract), wanted);
    return noticeOutcome({ contract, version }, 'yanked', await lifecycle.yank(registry, contract, version, options));
  },
});
