// The choices about generated code, which `add` and `generate --from` share.
import type { ArgumentsCamelCase, InferredOptionTypes } from 'yargs';
import { IMPORT_EXTENSIONS, TARGETS, type Target } from '../codegen/target-names.js';
import type { SdkChoices } from '../consumer/config.js';
import { READERS } from '../diff/engine/policy.js';
import { listFlag, TEXT } from './flags.js';

export const SDK_FLAGS = {
  operations: listFlag('The operations that you call, by operationId or as "GET /path"'),
  webhooks: listFlag('The webhooks that you receive'),
  messages: listFlag('Named schemas that you decode'),
  targets: { ...listFlag('What to generate beside the TypeScript client'), choices: TARGETS },
  output: { ...TEXT, alias: 'o', describe: 'The folder to generate into' },
  'import-extension': {
    choices: IMPORT_EXTENSIONS,
    requiresArg: true,
    describe: 'How generated modules name each other',
  },
  'package-name': { ...TEXT, describe: "For the target package. By default the contract's name" },
  readers: {
    ...TEXT,
    choices: READERS,
    describe: "Whether your client accepts growth in responses. By default, as the contract's policy says",
  },
  client: { type: 'boolean', describe: '--no-client generates none, if you bring your own' },
} as const;

export function sdkChoicesOf(flags: ArgumentsCamelCase<InferredOptionTypes<typeof SDK_FLAGS>>): SdkChoices {
  const { operations, webhooks, messages, output, client, importExtension, packageName, readers } = flags;
  const targets = flags.targets as Target[] | undefined;
  return { operations, webhooks, messages, targets, output, client, importExtension, packageName, readers };
}
