import { lines } from '../../report/table.js';
import { type Command, defineCommand } from '../command.js';
import { projectOptionsOf } from '../context.js';

const check = defineCommand({
  usage: 'check',
  summary: 'Fail when the latest version breaks the locked one, or the generated code is stale',
  examples: [['waybill check', 'in the folder of waybill.json']],
  flags: (parser) => parser,
  async run(flags) {
    const { changeText } = await import('../../report/diff-text.js');
    const result = await (await import('../../gate/check.js')).check(projectOptionsOf(flags));
    const text = (): string =>
      result.contracts
        .flatMap(({ contract, ok, locked, target, problems, changes }) => [
          lines(`${contract}: ${ok ? 'passes' : 'fails'} (locked ${locked}, latest ${target})`, ...problems),
          ...changes.map(changeText),
        ])
        .join('\n');
    return { json: result, text, exitCode: result.ok ? 0 : 1 };
  },
});

export const gateCommands: Command[] = [check];
