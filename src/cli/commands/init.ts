import { lines } from '../../report/table.js';
import { defineCommand } from '../command.js';
import { keyFileOf, writableRegistryOf } from '../context.js';
import { TEXT } from '../flags.js';

export const initCommand = defineCommand({
  usage: 'init',
  summary: 'Found a registry, and make its root key if the file is absent',
  examples: [
    ['waybill init', 'in ./registry, with a key in your config folder'],
    ['waybill init --key ~/.ssh/id_ed25519', 'with a key that you have'],
  ],
  flags: (parser) => parser.option('name', { ...TEXT, describe: 'What logs call the root key' }),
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
