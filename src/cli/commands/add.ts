import { assignments } from '../../support/assignments.js';
import { defineCommand } from '../command.js';
import { projectOptionsOf } from '../context.js';
import { listFlag, REQUIRED, TEXT } from '../flags.js';
import { installationsText } from '../outcomes.js';
import { SDK_FLAGS, sdkChoicesOf } from '../sdk-flags.js';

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
      ...SDK_FLAGS,
      'migrate-from': listFlag('Read a message from this version on, as Message=1.0.0'),
      expects: { ...TEXT, describe: 'An OpenAPI file of what you use, in place of a slice' },
    }),
  async run(flags) {
    const { add } = await import('../../consumer/manage.js');
    const { expects, migrateFrom } = flags;
    const installation = await add(flags.contract, {
      ...projectOptionsOf(flags),
      ...sdkChoicesOf(flags),
      expects,
      migrateFrom: migrateFrom && Object.fromEntries(assignments('migrate-from', 'Message=version', migrateFrom)),
    });
    return { json: installation, text: installationsText([installation]) };
  },
});
