import { lines } from '../../../report/table.js';
import { defineCommand } from '../../command.js';
import { keyPathOf } from '../../context.js';
import { NAME_FLAG, REQUIRED } from '../../flags.js';

export const createCommand = defineCommand({
  usage: 'create <file>',
  summary: 'Make a key, and its public half in <file>.pub',
  examples: [['waybill key create ci.key --name release-ci', 'then have a root grant ci.key.pub']],
  flags: (parser) =>
    parser
      .positional('file', REQUIRED)
      .option('name', { ...NAME_FLAG, describe: `${NAME_FLAG.describe}. By default its file's name` }),
  async run(flags) {
    const file = await keyPathOf(flags.file);
    const { createKey } = await import('../../../keys/create-key.js');
    const { fingerprint, publicKey } = await createKey(file, flags.name);
    return {
      json: { file, fingerprint, publicKey },
      text: () =>
        lines(`Made the key ${file}: ${fingerprint}`, `Keep it secret. Send ${file}.pub to a root of the registry.`),
    };
  },
});
