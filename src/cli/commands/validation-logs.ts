import { defineCommand, defineGroup } from '../command.js';
import { registryOf } from '../context.js';
import { listFlag } from '../list-flags.js';

const LOG = { type: 'string', demandOption: true, describe: 'A file that openValidationLog wrote' } as const;

const LOG_FLAGS = {
  signer: listFlag('A key that may sign it: a .pub file or a fingerprint'),
  since: { type: 'string', requiresArg: true, describe: 'A file of checkpoint lines that you kept elsewhere' },
  'allow-unsigned': { type: 'boolean', describe: 'Accept a last batch with no signature, as a crash can leave' },
} as const;

const verify = defineCommand({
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
      .option('save', { type: 'string', requiresArg: true, describe: 'Write its last checkpoint to this file' }),
  async run({ log, signer, since, allowUnsigned, save }) {
    const { verifyValidationLog } = await import('../../audit/validation-log/verify.js');
    const { saveCheckpoint } = await import('../../audit/validation-log/checkpoints.js');
    const { logVerificationText } = await import('../../report/validation-log-text.js');
    const verification = await verifyValidationLog(log, { signers: signer, since, allowUnsigned });
    if (save !== undefined) await saveCheckpoint(save, verification.lastCheckpoint);
    return { json: verification, text: () => logVerificationText(verification) };
  },
});

const replay = defineCommand({
  usage: 'replay <log>',
  summary: 'Validate the logged payloads again, and flag records made under a version that was not live',
  working: 'Replaying',
  examples: [['waybill audit replay decisions.jsonl --signer log.key.pub', 'exits 1 when a record is flagged']],
  flags: (parser) =>
    parser
      .positional('log', LOG)
      .options(LOG_FLAGS)
      .option('env', { type: 'string', requiresArg: true, describe: 'Where it was written. Default: what it says' }),
  async run(flags) {
    const { replayValidationLog } = await import('../../audit/validation-log/replay.js');
    const { replayText } = await import('../../report/validation-log-text.js');
    const { signer: signers, since, allowUnsigned, env: environment } = flags;
    const options = { signers, since, allowUnsigned, environment };
    const result = await replayValidationLog(await registryOf(flags), flags.log, options);
    const exitCode = result.ok ? 0 : result.flagged > 0 ? 1 : 2;
    return { json: result, text: () => replayText(result), exitCode };
  },
});

export const auditCommand = defineGroup('audit', 'Verify and replay the validation logs of generated code', [
  verify,
  replay,
]);
