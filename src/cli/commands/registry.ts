import { lines } from '../../report/table.js';
import { type Command, defineCommand, note } from '../command.js';
import { keyFileOf, registryOf, writableRegistryOf } from '../context.js';
import { setAsideCommand } from './set-aside.js';

export const initCommand = defineCommand({
  usage: 'init',
  summary: 'Found a registry, and make its root key if the file is absent',
  examples: [
    ['waybill init', 'in ./registry, with a key in your config folder'],
    ['waybill init --key ~/.ssh/id_ed25519', 'with a key that you have'],
  ],
  flags: (parser) =>
    parser.option('name', { type: 'string', requiresArg: true, describe: 'What logs call the root key' }),
  async run(flags) {
    const { initRegistry } = await import('../../keys/init.js');
    const registry = await writableRegistryOf(flags);
    const result = await initRegistry(registry, { keyFile: await keyFileOf(flags), name: flags.name });
    return {
      json: result,
      text: () =>
        lines(
          result.created ? `Made the registry ${result.registry}.` : `${result.registry} is your registry already.`,
          result.newKeyFile && `Made the key ${result.newKeyFile}. Keep it secret, and back it up.`,
          `Root: ${result.root}`,
          'Give this fingerprint to consumers and auditors, who pin it with --root.',
          result.created && 'A lost root cannot be replaced, so add a second one and keep it in another place:',
          result.created && '  waybill key create backup.key',
          result.created && '  waybill key grant backup.key.pub --as-root',
        ),
    };
  },
});

const list = defineCommand({
  usage: 'list [contract]',
  summary: 'List the contracts, or the versions of one',
  examples: [['waybill list freight', 'its versions, with their signers and where they are live']],
  flags: (parser) => parser.positional('contract', { type: 'string' }),
  async run(flags) {
    const { contractsText, releasesText } = await import('../../report/registry-text.js');
    const { summariseContract } = await import('../../registry/state/summary.js');
    const registry = await registryOf(flags);
    if (flags.contract === undefined) {
      const contracts = (await registry.contracts()).map(summariseContract);
      return { json: { contracts }, text: () => contractsText(contracts) };
    }
    const contract = await registry.contract(flags.contract);
    const { latest, live } = summariseContract(contract);
    const json = { contract: contract.name, latest, live, versions: contract.releases, consumers: contract.consumers };
    return { json, text: () => releasesText(contract) };
  },
});

const log = defineCommand({
  usage: 'log <contract>',
  summary: "Show every entry of a contract's log",
  examples: [['waybill log freight', 'oldest first']],
  flags: (parser) => parser.positional('contract', { type: 'string', demandOption: true }),
  async run(flags) {
    const { isAfterTheFact } = await import('../../registry/state/timeline.js');
    const { logText } = await import('../../report/registry-text.js');
    const contract = await (await registryOf(flags)).contract(flags.contract);
    const entries = contract.entries.map((entry) => {
      const { path, hash, body, signers, disowned, setAside, missedBy } = entry;
      const afterTheFact = 'effectiveAt' in body || missedBy ? isAfterTheFact(entry) : undefined;
      return { entry: path, hash, ...body, signers, disowned, setAside, afterTheFact, missedBy };
    });
    return { json: { contract: contract.name, root: contract.root, entries }, text: () => logText(contract) };
  },
});

const show = defineCommand({
  usage: 'show <release>',
  summary: 'Print the verified document of <contract>@<version>, byte for byte',
  examples: [
    ['waybill show freight@1.1.0 > openapi.json', 'the exact published bytes'],
    ['waybill show freight@^1 | sha256sum', 'the highest version in a range'],
  ],
  flags: (parser) => parser.positional('release', { type: 'string', demandOption: true }),
  async run(flags) {
    const { resolveRelease, splitReference } = await import('../../registry/state/releases.js');
    const { describeStatus } = await import('../../registry/entries/describe.js');
    const { contract: name, version } = splitReference(flags.release);
    const registry = await registryOf(flags);
    const release = await resolveRelease(await registry.currentContract(name), version);
    const status = describeStatus(release);
    if (status) note(`warning: ${name}@${release.version} is ${status}`);
    const bytes = await registry.documentBytes(release);
    return { json: bytes, text: () => bytes };
  },
});

export const registryCommands: Command[] = [list, log, show, setAsideCommand];
