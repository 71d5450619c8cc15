import { lines } from '../../report/table.js';
import { upgradeText } from '../../report/upgrade-text.js';
import { defineCommand } from '../command.js';
import { keyOf, writableRegistryOf } from '../context.js';
import { REQUIRED, TEXT } from '../flags.js';

export const setAsideCommand = defineCommand({
  usage: 'set-aside <entry>',
  summary: 'As a root, take away the effect of one wrong entry, visibly and for good',
  examples: [["waybill set-aside contracts/freight/00000005.entry --reason 'wrong clock'", '']],
  flags: (parser) =>
    parser
      .positional('entry', { ...REQUIRED, describe: "A contract's entry, or a checkpoint" })
      .option('reason', { ...TEXT, demandOption: true, describe: 'Why, for the record' }),
  async run(flags) {
    const { setAside } = await import('../../keys/set-aside.js');
    const { contractOfLog } = await import('../../registry/names.js');
    const registry = await writableRegistryOf(flags);
    const outcome = await setAside(registry, flags.entry, { key: await keyOf(flags), reason: flags.reason });
    const { target, body, entry } = outcome;
    const contract = contractOfLog(body.log);
    return {
      json: outcome,
      text: () =>
        entry === undefined
          ? `Nothing to do: ${target} has no effect already.`
          : lines(
              `Set aside ${target}, a ${body.kind} entry of ${body.time}, in ${entry}.`,
              body.kind === 'publish' && `${contract}@${body.version} counts as yanked, and its number stays taken.`,
              upgradeText(contract ?? 'the checkpoints, as verify and --fresh do,', outcome),
            ),
    };
  },
});
