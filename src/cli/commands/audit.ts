import { type Command, defineCommand } from '../command.js';
import { registryOf } from '../context.js';

const lookup = defineCommand({
  usage: 'lookup <contract>',
  summary: 'Say which versions were live at a time, and who signed for that',
  examples: [['waybill lookup freight --env production --at 2026-03-04T14:30Z', 'exits 1 when nothing was live']],
  flags: (parser) =>
    parser.positional('contract', { type: 'string', demandOption: true }).options({
      at: { type: 'string', requiresArg: true, default: 'now', describe: 'A time with its zone, a date, or Unix time' },
      env: { type: 'string', requiresArg: true, describe: 'One environment, and not all' },
    }),
  async run(flags) {
    const audit = await import('../../audit/lookup.js');
    const { lookupText } = await import('../../report/lookup-text.js');
    const contract = await (await registryOf(flags)).contract(flags.contract);
    const answer = audit.lookup(contract, { at: flags.at, environment: flags.env });
    return { json: answer, text: () => lookupText(answer), exitCode: answer.versions.length > 0 ? 0 : 1 };
  },
});

export const auditCommands: Command[] = [lookup];
