import { defineCommand } from '../command.js';
import { keyOf, projectOptionsOf } from '../context.js';
import { ONLY_CONTRACT, TEXT } from '../flags.js';
import { noteNewEnvironment } from '../new-names.js';

export const registerCommand = defineCommand({
  usage: 'register [contract]',
  summary: 'Tell the provider what you use, in a signed entry',
  examples: [
    ['waybill register --name tms', 'the locked versions and slices in waybill.json'],
    ['waybill register --env production', 'what runs there, after a deploy'],
    ['waybill register freight --name tms --withdraw', 'take it back'],
  ],
  flags: (parser) =>
    parser.positional('contract', ONLY_CONTRACT).options({
      name: { ...TEXT, describe: 'The consumer. By default "name" in waybill.json or package.json' },
      env: { ...TEXT, describe: 'The environment that it holds for. By default all' },
      'full-slice': {
        type: 'boolean',
        describe: 'Also record sends, errorFields and readers. Older readers must upgrade',
      },
      withdraw: { type: 'boolean', describe: 'End the registration' },
    }),
  async run(flags) {
    const gate = await import('../../gate/register.js');
    const { openProject, registryFor } = await import('../../consumer/project.js');
    const { registrationText } = await import('../../report/impact-text.js');
    const { contract, name, env: environment } = flags;
    const where = { ...projectOptionsOf(flags), contract };
    const project = await openProject(where);
    await gate.checkRegistriesWritable(project, contract);
    const options = { ...where, key: await keyOf(flags), name, environment, fullSlice: flags['full-slice'] };
    const registrations = await (flags.withdraw ? gate.withdraw : gate.register)(options);
    for (const { contract: each, unchanged } of registrations) {
      if (environment === undefined || flags.withdraw || unchanged) continue;
      const registry = await registryFor(project, each, project.contracts.get(each) ?? {});
      await noteNewEnvironment(registry, each, environment, 'take this back with --withdraw');
    }
    return { json: { registrations }, text: () => registrationText(registrations) };
  },
});
