import { defineCommand } from '../../command.js';
import { LOG, LOG_FLAGS, TEXT } from '../../flags.js';

export const verifyCommand = defineCommand({
  usage: 'verify <log>',
  summary: 'Check that no record was edited, removed or reordered',
  working: 'Verifying',
  examples: [
    ['waybill audit verify decisions.jsonl --signer log.key.pub --save seen', 'exits 3, naming the line at fault'],
    ['waybill audit verify decisions.jsonl --signer log.key.pub --since seen', 'and that it was not cut since'],
  ],
  flags: (parser) =>
    parser
      .positional('log', LOG)
      .options(LOG_FLAGS)
      .option('save', { ...TEXT, describe: 'Write its last checkpoint to this file' }),
  async run({ log, signer, since, allowUnsigned, save }) {
    const { verifyValidationLog } = await import('../../../audit/validation-log/verify.js');
    const { saveCheckpoint } = await import('../../../audit/validation-log/checkpoints.js');
    const { logVerificationText } = await import('../../../report/validation-log-text.js');
    const verification = await verifyValidationLog(log, { signers: signer, since, allowUnsigned });
    if (save !== undefined) await saveCheckpoint(save, verification.lastCheckpoint);
    return { json: verification, text: () => logVerificationText(verification) };
  },
});
