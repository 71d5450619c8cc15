import { lines } from '../../report/table.js';
import { InputError } from '../../support/errors.js';
import { counted } from '../../support/text.js';
import { defineCommand, type Outcome, warn } from '../command.js';
import { isReleaseReference, projectOptionsOf, sourceOf } from '../context.js';
import { SOURCE, SOURCE_FLAGS, TEXT } from '../flags.js';
import { installationsText } from '../outcomes.js';
import { SDK_FLAGS, sdkChoicesOf } from '../sdk-flags.js';

const FROM_FLAGS = {
  ...SDK_FLAGS,
  'contract-version': { ...TEXT, describe: "In place of the document's own version" },
  ...SOURCE_FLAGS,
} as const;

function checkOutcome(json: unknown, changed: string[], remedy: string): Outcome {
  const ending = changed.length > 0 ? remedy : 'Everything is as Waybill generates it.';
  const text = () => lines(...changed.map((file) => `${file} is not as Waybill generates it`), ending);
  return { json, text, exitCode: changed.length > 0 ? 1 : 0 };
}

export const generateCommand = defineCommand({
  usage: 'generate [contract]',
  summary: 'Generate the locked clients again, or with --from an SDK from any source',
  working: 'Generating',
  examples: [
    ['waybill generate --from openapi.yaml -o sdk', 'with no registry, key or lock'],
    ['waybill generate', 'after editing waybill.json'],
    ['waybill generate --check', 'prove that nobody edited the files or their digests'],
  ],
  flags: (parser) =>
    parser
      .positional('contract', { type: 'string', describe: 'Only this contract. With --from, the name to give it' })
      .options({
        check: { type: 'boolean', describe: 'Write nothing, and exit with 1 if anything would change' },
        from: { ...TEXT, describe: SOURCE.describe },
        ...FROM_FLAGS,
      })
      .epilogue('The flags that choose what is generated, and where, need --from.'),
  async run(flags) {
    const { from, check: dryRun } = flags;
    if (from === undefined) {
      const stray = Object.keys(FROM_FLAGS).find((name) => flags[name] !== undefined);
      if (stray) {
        throw new InputError('usage', `--${stray} needs --from`, {
          remedy: 'Name a source with --from. For a contract in waybill.json, make that choice with: waybill add',
        });
      }
      const { generate } = await import('../../consumer/manage.js');
      const contracts = await generate({ ...projectOptionsOf(flags), contract: flags.contract, dryRun });
      if (!dryRun) return { json: { contracts }, text: installationsText(contracts) };
      const changed = [...new Set(contracts.flatMap((each) => each.changed))];
      return checkOutcome({ contracts }, changed, 'Run: waybill generate');
    }

    const { generateFrom } = await import('../../consumer/from-source.js');
    const sdk = await generateFrom(await sourceOf(from, flags), {
      ...sdkChoicesOf(flags),
      output: flags.output ?? '',
      contract: flags.contract ?? (isReleaseReference(from) ? from.split('@')[0] : undefined),
      version: flags.contractVersion,
      dryRun,
    });
    if (dryRun) return checkOutcome(sdk, sdk.changed, 'Run the same command without --check.');
    warn(sdk.warnings);
    const { contract, version, output, files } = sdk;
    const folder = output.replace(/[/\\]$/, '');
    return {
      json: sdk,
      text: () => lines(`Generated ${contract}@${version} into ${folder}/ (${counted(files.length, 'file')}).`),
    };
  },
});
