import { lines } from '../../report/table.js';
import { defineCommand } from '../command.js';
import { projectOptionsOf } from '../context.js';
import { installationsText } from '../outcomes.js';

export const generateCommand = defineCommand({
  usage: 'generate [contract]',
  summary: 'Generate the clients again, for the locked versions',
  working: 'Generating',
  examples: [
    ['waybill generate', 'after editing waybill.json'],
    ['waybill generate --check', 'prove that nobody edited the files or their digests'],
  ],
  flags: (parser) =>
    parser
      .positional('contract', { type: 'string' })
      .option('check', { type: 'boolean', describe: 'Write nothing, and exit with 1 if anything would change' }),
  async run(flags) {
    const { generate } = await import('../../consumer/manage.js');
    const contracts = await generate({ ...projectOptionsOf(flags), contract: flags.contract, dryRun: flags.check });
    if (!flags.check) return { json: { contracts }, text: installationsText(contracts) };
    const changed = [...new Set(contracts.flatMap((each) => each.changed))];
    const ending = changed.length > 0 ? 'Run: waybill generate' : 'Everything is as Waybill generates it.';
    const text = () => lines(...changed.map((file) => `${file} is not as Waybill generates it`), ending);
    return { json: { contracts }, text, exitCode: changed.length > 0 ? 1 : 0 };
  },
});
