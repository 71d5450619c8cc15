import { defineCommand } from '../../command.js';
import { registryOf } from '../../context.js';
import { LOG, LOG_FLAGS, TEXT } from '../../flags.js';

export const replayCommand = defineCommand({
  usage: 'replay <log>',
  summary: 'Validate the logged payloads again, and flag records made under a version that was not live',
  working: 'Replaying',
  examples: [['waybill audit replay decisions.jsonl --signer log.key.pub', 'exits 1 when a record is flagged']],
  flags: (parser) =>
    parser
      .positional('log', LOG)
      .options(LOG_FLAGS)
      .option('env', { ...TEXT, describe: 'Where it was written. Default: what it says' }),
  async run(flags) {
    const { replayValidationLog } = await import('../../../audit/validation-log/replay.js');
    const { replayText } = await import('../../../report/validation-log-text.js');
    const { signer: signers, since, allowUnsigned, env: environment } = flags;
    const options = { signers, since, allowUnsigned, environment };
    const result = await replayValidationLog(await registryOf(flags), flags.log, options);
    const exitCode = result.ok ? 0 : result.flagged > 0 ? 1 : 2;
    return { json: result, text: () => replayText(result), exitCode };
  },
});
