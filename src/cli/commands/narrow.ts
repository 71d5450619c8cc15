import { defineCommand, warn } from '../command.js';
import { projectOptionsOf } from '../context.js';
import { ONLY_CONTRACT, TEXT } from '../flags.js';

export const narrowCommand = defineCommand({
  usage: 'narrow [contract]',
  summary: 'Set the slice to what your code calls, sends and reads',
  working: 'Reading your code',
  examples: [
    ['waybill narrow', 'also after you start to use more'],
    ['waybill narrow --check', 'in CI: exits with 1 if the slice would change'],
  ],
  flags: (parser) =>
    parser.positional('contract', ONLY_CONTRACT).options({
      project: { ...TEXT, describe: 'The tsconfig. By default the one beside waybill.json' },
      fields: { type: 'boolean', describe: '--no-fields lists only the operations, not what you send and read' },
      'dry-run': { type: 'boolean', describe: 'Show the slice, and write nothing' },
      check: { type: 'boolean', describe: 'Like --dry-run, and exit with 1 if the slice would change' },
    }),
  async run(flags) {
    const gate = await import('../../gate/narrow/narrow.js');
    const { narrowText } = await import('../../report/narrow-text.js');
    const { contract, project: tsconfig, fields } = flags;
    const dryRun = flags.dryRun || flags.check;
    const contracts = await gate.narrow({ ...projectOptionsOf(flags), contract, tsconfig, fields, dryRun });
    warn(contracts.flatMap(({ warnings }) => warnings));
    const isStale = flags.check && contracts.some(({ changed }) => changed);
    return {
      json: { contracts },
      text: () => narrowText(contracts, !dryRun),
      exitCode: isStale ? 1 : 0,
      epilogue: isStale ? 'Run: waybill narrow' : undefined,
    };
  },
});
