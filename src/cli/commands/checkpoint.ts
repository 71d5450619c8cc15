import { lines } from '../../report/table.js';
import { counted } from '../../support/text.js';
import { defineCommand } from '../command.js';
import { keyOf, writableRegistryOf } from '../context.js';
import { TEXT } from '../flags.js';

export const checkpointCommand = defineCommand({
  usage: 'checkpoint',
  summary: 'Sign the heads of all logs, with an expiry',
  working: 'Verifying',
  examples: [
    ['waybill checkpoint --expires 26h', 'run daily, so that readers can demand a fresh one'],
    ['waybill checkpoint --tsa https://tsa.example -o march.checkpoint', 'with a timestamp, and a copy to keep'],
  ],
  flags: (parser) =>
    parser.options({
      expires: { ...TEXT, default: '24h', describe: 'A length of time, or a time' },
      tsa: { ...TEXT, describe: 'The address of an RFC 3161 timestamp authority' },
      'tsa-ca': { ...TEXT, implies: 'tsa', describe: "That authority's root certificate" },
      output: { ...TEXT, alias: 'o', describe: 'Also write it to this file' },
    }),
  async run(flags) {
    const { createCheckpoint } = await import('../../audit/checkpoints/checkpoint.js');
    const { expires, tsa, tsaCa, output } = flags;
    const registry = await writableRegistryOf(flags);
    const options = { key: await keyOf(flags), expires, tsa, tsaCa, output };
    const made = await createCheckpoint(registry, options);
    const { entry, heads, timestamp } = made;
    return {
      json: made,
      text: () =>
        lines(
          `Signed the heads of ${counted(Object.keys(heads).length, 'log')} in ${entry}. It expires at ${made.expires}.`,
          timestamp &&
            `Timestamped at ${timestamp.time} in ${timestamp.file}${tsaCa ? '' : ', unchecked without --tsa-ca'}.`,
          output && `Keep ${output} outside the registry, for: waybill verify --since ${output}`,
        ),
    };
  },
});
