import { defineCommand } from '../command.js';
import { projectOptionsOf } from '../context.js';
import { installationsText } from '../outcomes.js';

export const updateCommand = defineCommand({
  usage: 'update [contract]',
  summary: 'Move to the highest versions that the ranges allow',
  working: 'Generating',
  examples: [
    ['waybill update', 'every contract, within its range'],
    ['waybill update freight@^2', 'to another range'],
  ],
  flags: (parser) =>
    parser
      .positional('contract', { type: 'string' })
      .option('latest', { type: 'boolean', describe: 'Move the range to the latest version too' })
      .option('prune', { type: 'boolean', describe: 'Drop from your slice what the new version lacks' }),
  async run(flags) {
    const { update } = await import('../../gate/update.js');
    const { passedBreaksText } = await import('../../report/impact-text.js');
    const { contract, latest, prune } = flags;
    const contracts = await update({ ...projectOptionsOf(flags), contract, latest, prune });
    const summary = installationsText(contracts);
    return { json: { contracts }, text: () => [summary(), ...contracts.flatMap(passedBreaksText)].join('\n\n') };
  },
});
