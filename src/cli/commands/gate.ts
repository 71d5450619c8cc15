import { VERDICTS } from '../../gate/result.js';
import { logText } from '../../report/log-text.js';
import { type Command, defineCommand, note } from '../command.js';
import { keyOf, projectOptionsOf, registryOf, releaseOf } from '../context.js';

const TEXT = { type: 'string', requiresArg: true } as const;

const check = defineCommand({
  usage: 'check [contract]',
  summary: 'Fail when a version breaks what you use, or the lock or the client is stale',
  working: 'Checking',
  examples: [
    ['waybill check', 'against the latest versions'],
    ['waybill check --against env:production', 'against all that is live there'],
    ['waybill check --recursive --base origin/main', 'every consumer in a monorepo'],
  ],
  formats: ['markdown', 'junit', 'github'],
  flags: (parser) =>
    parser.positional('contract', { type: 'string', describe: 'Only this contract' }).options({
      against: { ...TEXT, describe: 'latest, a version, a range, or env:<name>[@range]' },
      folder: { ...TEXT, array: true, describe: 'The folder of a waybill.json' },
      recursive: { type: 'boolean', describe: 'Check every waybill.json in and under the folders' },
      base: { ...TEXT, describe: 'A git revision: warn of edits since then that weaken the gate' },
      fresh: { type: 'boolean', describe: 'Demand a checkpoint that has not expired' },
      'max-age': { ...TEXT, describe: 'Demand a checkpoint at most this old, such as 6h' },
    }),
  async run(flags) {
    const [gate, { checkErrors, checkText }, formats, { annotationCommands }, { joinBlocks }] = await Promise.all([
      import('../../gate/check.js'),
      import('../../report/check-text.js'),
      import('../../report/check-formats.js'),
      import('../../report/annotations.js'),
      import('../../report/markdown-blocks.js'),
    ]);
    const { contract, against, folder: folders, recursive, base, fresh, maxAge } = flags;
    const files =
      base === undefined ? undefined : await (await import('../../gate/base/git-files.js')).gitBaseFiles(base);
    const result = await gate.check({
      ...projectOptionsOf(flags),
      contract,
      against,
      folders,
      recursive,
      readBase: files?.read,
      listBase: files?.list,
      fresh,
      maxAge,
    });
    const render: Record<string, () => string> = {
      markdown: () => joinBlocks(formats.checkMarkdownBlocks(result)),
      junit: () => formats.checkJunit(result),
      github: () => [...annotationCommands(formats.checkAnnotations(result)), logText(checkText(result))].join('\n'),
    };
    const errors = checkErrors(result);
    return {
      // As every command does, it gives the error that set the exit code at the top.
      json: { ...result, error: result.contracts.find(({ verdict }) => verdict === result.verdict)?.error },
      text: render[flags.format] ?? (() => checkText(result)),
      exitCode: VERDICTS.indexOf(result.verdict) as 0 | 1 | 2 | 3,
      epilogue: errors,
    };
  },
});

const narrow = defineCommand({
  usage: 'narrow [contract]',
  summary: 'Set the slice to the operations and fields that your TypeScript uses',
  working: 'Reading your code',
  examples: [
    ['waybill narrow', 'also after you start to use more'],
    ['waybill narrow --check', 'in CI: exits with 1 if the slice would change'],
  ],
  flags: (parser) =>
    parser.positional('contract', { type: 'string', describe: 'Only this contract' }).options({
      project: { ...TEXT, describe: 'The tsconfig. By default the one beside waybill.json' },
      fields: { type: 'boolean', describe: '--no-fields keeps all fields of the used operations' },
      'dry-run': { type: 'boolean', describe: 'Show the slice, and write nothing' },
      check: { type: 'boolean', describe: 'Like --dry-run, and exit with 1 if the slice would change' },
    }),
  async run(flags) {
    const gate = await import('../../gate/narrow/narrow.js');
    const { narrowText } = await import('../../report/narrow-text.js');
    const { contract, project: tsconfig, fields } = flags;
    const dryRun = flags.dryRun || flags.check;
    const contracts = await gate.narrow({ ...projectOptionsOf(flags), contract, tsconfig, fields, dryRun });
    for (const warning of contracts.flatMap(({ warnings }) => warnings)) note(`warning: ${warning}`);
    const isStale = flags.check && contracts.some(({ changed }) => changed);
    return {
      json: { contracts },
      text: () => narrowText(contracts, !dryRun),
      exitCode: isStale ? 1 : 0,
      epilogue: isStale ? 'Run: waybill narrow' : undefined,
    };
  },
});

const register = defineCommand({
  usage: 'register [contract]',
  summary: 'Tell the provider what you use, in a signed entry',
  examples: [
    ['waybill register --name tms', 'the locked versions and slices in waybill.json'],
    ['waybill register --env production', 'what runs there, after a deploy'],
    ['waybill register freight --name tms --withdraw', 'take it back'],
  ],
  flags: (parser) =>
    parser.positional('contract', { type: 'string', describe: 'Only this contract' }).options({
      name: { ...TEXT, describe: 'The consumer. By default "name" in waybill.json or package.json' },
      env: { ...TEXT, describe: 'The environment that it holds for. By default all' },
      withdraw: { type: 'boolean', describe: 'End the registration' },
    }),
  async run(flags) {
    const gate = await import('../../gate/register.js');
    const { openProject } = await import('../../consumer/project.js');
    const { registrationText } = await import('../../report/impact-text.js');
    const { contract, name, env: environment } = flags;
    const where = { ...projectOptionsOf(flags), contract };
    await gate.checkRegistriesWritable(await openProject(where), contract);
    const options = { ...where, key: await keyOf(flags), name, environment };
    const registrations = await (flags.withdraw ? gate.withdraw : gate.register)(options);
    return { json: { registrations }, text: () => registrationText(registrations) };
  },
});

const canIDeploy = defineCommand({
  usage: 'can-i-deploy <release>',
  summary: 'Name the registered consumers that <contract>@<version> would break',
  working: 'Checking',
  examples: [['waybill can-i-deploy freight@2.0.0 --env production', 'exits with 1 if any would']],
  flags: (parser) =>
    parser
      .positional('release', { type: 'string', demandOption: true })
      .option('env', { ...TEXT, demandOption: true, describe: 'Where it would run' }),
  async run(flags) {
    const { canDeploy } = await import('../../gate/impact.js');
    const { deployCheckText } = await import('../../report/impact-text.js');
    const { contract, version } = await releaseOf(flags.release);
    const result = await canDeploy(await registryOf(flags), contract, version, { environment: flags.env });
    for (const warning of result.warnings) note(`warning: ${warning}`);
    const error = result.consumers.find(({ verdict }) => verdict === result.verdict)?.error;
    return {
      json: { ...result, error },
      text: () => deployCheckText(result),
      exitCode: VERDICTS.indexOf(result.verdict ?? 'error') as 0 | 1 | 2 | 3,
    };
  },
});

export const gateCommands: Command[] = [narrow, check, register, canIDeploy];
