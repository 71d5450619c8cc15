import { DATE_TYPES, IMPORT_EXTENSIONS, INT64_TYPES, TARGETS, type Target } from '../../codegen/target-names.js';
import { READERS } from '../../diff/engine/policy.js';
import { assignments } from '../../support/assignments.js';
import { defineCommand } from '../command.js';
import { projectOptionsOf } from '../context.js';
import { listFlag, REQUIRED, TEXT } from '../flags.js';
import { installationsText } from '../outcomes.js';

export const addCommand = defineCommand({
  usage: 'add <contract>',
  summary: 'Start to use <contract>[@range]: lock it and generate its client',
  working: 'Generating',
  examples: [
    ['waybill add freight --registry ../registry', 'the latest version, whole'],
    ['waybill add freight@^1 --operations createTender,listShipments', 'only what you call'],
    ['waybill add freight --migrate-from Telemetry=1.0.0', 'also read older messages'],
    ['waybill add freight --no-client --targets openapi-typescript', 'types for openapi-fetch'],
    ['waybill add freight --expects freight.yaml', 'from a consumer in another language'],
  ],
  flags: (parser) =>
    parser.positional('contract', REQUIRED).options({
      operations: listFlag('The operations that you call, by operationId or as "GET /path"'),
      webhooks: listFlag('The webhooks that you receive'),
      messages: listFlag('Named schemas that you decode'),
      'migrate-from': listFlag('Read a message from this version on, as Message=1.0.0'),
      targets: { ...listFlag('What to generate beside the TypeScript client'), choices: TARGETS },
      output: { ...TEXT, alias: 'o', describe: 'The folder to generate into' },
      'import-extension': {
        choices: IMPORT_EXTENSIONS,
        requiresArg: true,
        describe: 'How generated modules name each other',
      },
      int64: { choices: INT64_TYPES, requiresArg: true, describe: 'The type of a 64-bit integer' },
      dates: { choices: DATE_TYPES, requiresArg: true, describe: 'The type of a date-time' },
      readers: {
        ...TEXT,
        choices: READERS,
        describe: "Whether your client accepts growth in responses. By default, as the contract's policy says",
      },
      client: { type: 'boolean', describe: '--no-client generates none, if you bring your own' },
      expects: { ...TEXT, describe: 'An OpenAPI file of what you use, in place of a slice' },
    }),
  async run(flags) {
    const { add } = await import('../../consumer/manage.js');
    const { operations, webhooks, messages, output, client, expects, importExtension, migrateFrom, readers } = flags;
    const installation = await add(flags.contract, {
      ...projectOptionsOf(flags),
      ...{ operations, webhooks, messages, output, client, expects, importExtension, readers },
      int64: flags.int64,
      dates: flags.dates,
      migrateFrom: migrateFrom && Object.fromEntries(assignments('migrate-from', 'Message=version', migrateFrom)),
      targets: flags.targets as Target[] | undefined,
    });
    return { json: installation, text: installationsText([installation]) };
  },
});
