import { defineCommand } from '../command.js';
import { keyOf, registryOf } from '../context.js';
import { REQUIRED } from '../flags.js';

export const approveCommand = defineCommand({
  usage: 'approve <proposal>',
  summary: 'Add your signature to a proposed release or policy',
  working: 'Comparing',
  examples: [
    ['waybill approve release.entry --dry-run', 'see what you would sign'],
    ['waybill approve release.entry', 'the last signer records it'],
  ],
  flags: (parser) =>
    parser
      .positional('proposal', { ...REQUIRED, describe: 'The file that --propose wrote' })
      .option('dry-run', { type: 'boolean', describe: 'Check and show it, without signing' }),
  async run(flags) {
    const approving = await import('../../publish/approve.js');
    const { approvalText } = await import('../../report/publish-text.js');
    const registry = await registryOf(flags);
    const approval = await approving.approve(registry, flags.proposal, flags.dryRun ? undefined : await keyOf(flags));
    return { json: approval, text: () => approvalText(approval, flags.proposal) };
  },
});
