import { ACTIONS, type Action } from '../../../registry/entries/entry.js';
import { defineCommand } from '../../command.js';
import { keyOf, keyPathOf, writableRegistryOf } from '../../context.js';
import { listFlag, NAME_FLAG, REQUIRED } from '../../flags.js';

export const grantCommand = defineCommand({
  usage: 'grant <public-key>',
  summary: 'Let a key act on contracts, or make it a root',
  examples: [
    ["waybill key grant ci.key.pub --contracts 'freight-*' --actions publish,deploy", ''],
    ['waybill key grant backup.key.pub --as-root', ''],
  ],
  flags: (parser) =>
    parser.positional('public-key', { ...REQUIRED, describe: 'A .pub file, or its line' }).options({
      name: NAME_FLAG,
      contracts: listFlag('Contract names, with * for any run of characters'),
      actions: { ...listFlag('What it may do'), choices: ACTIONS },
      consumers: listFlag('Limit "register" to these consumers, with * for any run of characters'),
      'as-root': { type: 'boolean', describe: 'Let it do everything, keys included' },
    }),
  async run(flags) {
    const { grantKey } = await import('../../../keys/grants.js');
    const grantee = await (await import('../../../keys/load-key.js')).loadKey(await keyPathOf(flags.publicKey));
    const { name, contracts, consumers, asRoot } = flags;
    const registry = await writableRegistryOf(flags);
    const options = { key: await keyOf(flags), grantee, name, contracts, consumers, asRoot };
    const receipt = await grantKey(registry, { ...options, actions: flags.actions as Action[] | undefined });
    const { fingerprint } = grantee;
    return {
      json: { fingerprint, unchanged: !receipt, ...receipt },
      text: () =>
        receipt ? `Granted ${fingerprint} in ${receipt.entry}.` : `Nothing to do: ${fingerprint} has this grant.`,
    };
  },
});
