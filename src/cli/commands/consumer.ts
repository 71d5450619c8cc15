import { IMPORT_EXTENSIONS, TARGETS, type Target } from '../../codegen/target-names.js';
import type { Installation } from '../../consumer/install.js';
import { lines } from '../../report/table.js';
import { assignments } from '../../support/assignments.js';
import { counted } from '../../support/text.js';
import { type Command, defineCommand, note } from '../command.js';
import { projectOptionsOf } from '../context.js';
import { listFlag } from '../list-flags.js';

function installationText(installation: Installation): string {
  const { contract, version, previousVersion, latest, output, files, root, firstUse } = installation;
  const move = previousVersion && previousVersion !== version ? ` (was ${previousVersion})` : '';
  return lines(
    files.length === 0
      ? `Locked ${contract}@${version}${move}.`
      : `Generated ${contract}@${version}${move} into ${output}/ (${counted(files.length, 'file')}).`,
    firstUse && `Pinned the root ${root}. Compare it with the one that the provider gave you.`,
    latest !== undefined &&
      latest !== version &&
      `The latest is ${latest}. Move to it with: waybill update ${contract} --latest`,
  );
}

function report(installations: Installation[]): () => string {
  for (const warning of installations.flatMap(({ warnings }) => warnings)) note(`warning: ${warning}`);
  return () => installations.map(installationText).join('\n');
}

const add = defineCommand({
  usage: 'add <contract>',
  summary: 'Start to use <contract>[@range]: lock it and generate its client',
  working: 'Generating',
  examples: [
    ['waybill add freight --registry ../registry', 'the latest version, whole'],
    ['waybill add freight@^1 --operations createTender,listShipments', 'only what you call'],
    ['waybill add freight --migrate-from Telemetry=1.0.0', 'also read older messages'],
    ['waybill add freight --expects freight.yaml', 'from a consumer in another language'],
  ],
  flags: (parser) =>
    parser.positional('contract', { type: 'string', demandOption: true }).options({
      operations: listFlag('The operations that you call, by operationId or as "GET /path"'),
      webhooks: listFlag('The webhooks that you receive'),
      messages: listFlag('Named schemas that you decode'),
      'migrate-from': listFlag('Read a message from this version on, as Message=1.0.0'),
      targets: { ...listFlag('What to generate beside the TypeScript client'), choices: TARGETS },
      output: { type: 'string', alias: 'o', requiresArg: true, describe: 'The folder to generate into' },
      'import-extension': {
        choices: IMPORT_EXTENSIONS,
        requiresArg: true,
        describe: 'How generated modules name each other',
      },
      client: { type: 'boolean', describe: '--no-client generates nothing, if you bring your own' },
      expects: { type: 'string', requiresArg: true, describe: 'An OpenAPI file of what you use, in place of a slice' },
    }),
  async run(flags) {
    const { operations, webhooks, messages, output, client, expects, importExtension } = flags;
    const options = {
      ...projectOptionsOf(flags),
      operations,
      webhooks,
      messages,
      output,
      client,
      expects,
      importExtension,
      migrateFrom:
        flags.migrateFrom && Object.fromEntries(assignments('migrate-from', 'Message=version', flags.migrateFrom)),
      targets: flags.targets as Target[] | undefined,
    };
    const installation = await (await import('../../consumer/manage.js')).add(flags.contract, options);
    return { json: installation, text: report([installation]) };
  },
});

const generate = defineCommand({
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
    const consumer = await import('../../consumer/manage.js');
    const contracts = await consumer.generate({
      ...projectOptionsOf(flags),
      contract: flags.contract,
      dryRun: flags.check,
    });
    if (!flags.check) return { json: { contracts }, text: report(contracts) };
    const changed = [...new Set(contracts.flatMap((each) => each.changed))];
    const ending = changed.length > 0 ? 'Run: waybill generate' : 'Everything is as Waybill generates it.';
    const text = () => lines(...changed.map((file) => `${file} is not as Waybill generates it`), ending);
    return { json: { contracts }, text, exitCode: changed.length > 0 ? 1 : 0 };
  },
});

const update = defineCommand({
  usage: 'update [contract]',
  summary: 'Move to the highest versions that the ranges allow',
  working: 'Generating',
  examples: [
    ['waybill update', 'every contract, within its range'],
    ['waybill update freight@^2', 'to another range'],
  ],
  flags: (parser) =>
    parser
      .positional('contract', { type: 'string' })
      .option('latest', { type: 'boolean', describe: 'Move the range to the latest version too' })
      .option('prune', { type: 'boolean', describe: 'Drop from your slice what the new version lacks' }),
  async run(flags) {
    const consumer = await import('../../consumer/manage.js');
    const contracts = await consumer.update({
      ...projectOptionsOf(flags),
      contract: flags.contract,
      latest: flags.latest,
      prune: flags.prune,
    });
    return { json: { contracts }, text: report(contracts) };
  },
});

export const consumerCommands: Command[] = [add, generate, update];
