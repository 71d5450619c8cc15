import { counted, printable } from '../../support/text.js';
import { defineCommand } from '../command.js';
import { sourceOf } from '../context.js';
import { SOURCE, SOURCE_FLAGS, TEXT } from '../flags.js';

export const lintCommand = defineCommand({
  usage: 'lint <source>',
  summary: 'Check a source with Redocly, under redocly.yaml if there is one',
  working: 'Linting',
  examples: [['$0 lint contract.ts', 'Exits 1 if a rule finds an error']],
  flags: (parser) =>
    parser
      .positional('source', SOURCE)
      .nargs('source', 1)
      .options({
        config: { ...TEXT, describe: 'Redocly configuration; by default the nearest redocly.yaml' },
        ...SOURCE_FLAGS,
      }),
  async run(flags) {
    const { describeProblem, lintDocument } = await import('../../sources/lint.js');
    const result = await lintDocument(await sourceOf(flags.source, flags), { config: flags.config });
    const total = `${counted(result.errors, 'error')}, ${counted(result.warnings, 'warning')} under ${result.config ?? "Redocly's recommended rules"}`;
    return {
      json: result,
      text: () => [...result.problems.map(describeProblem), total].map(printable).join('\n'),
      exitCode: result.errors > 0 ? 1 : 0,
    };
  },
});
