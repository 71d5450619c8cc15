import { InputError } from '../../support/errors.js';
import { defineCommand } from '../command.js';
import { projectOptionsOf, registryOf } from '../context.js';
import { SINCE_FLAG, TEXT } from '../flags.js';

export const verifyCommand = defineCommand({
  usage: 'verify [folder]',
  summary: 'Check every signature, log and document of a registry, or of an evidence folder',
  working: 'Verifying',
  examples: [
    ['waybill verify --root SHA256:…', 'and that it is the registry that you expect'],
    ['waybill verify --since march.checkpoint --fresh', 'and that it only grew, and is no old copy'],
    ['waybill verify --base origin/main', 'and that a pull request only adds, under fitting versions'],
    ['waybill verify evidence-freight --root SHA256:…', 'offline, working its answer out again'],
  ],
  flags: (parser) =>
    parser.positional('folder', { type: 'string', describe: 'An evidence folder, or a registry' }).options({
      since: SINCE_FLAG,
      base: { ...TEXT, describe: 'A git revision that the checkout may only add to' },
      fresh: { type: 'boolean', describe: 'Demand a checkpoint that has not expired' },
      'max-age': { ...TEXT, describe: 'Demand one no older than this, such as 6h' },
      'tsa-ca': { ...TEXT, describe: 'Check timestamps against these root certificates' },
    }),
  async run(flags) {
    const { isEvidenceFolder, verifyEvidence } = await import('../../audit/evidence/verify.js');
    const { evidenceText, historyText } = await import('../../report/audit-text.js');
    const { folder, since, fresh, maxAge, tsaCa } = flags;
    if (folder !== undefined && flags.registry !== undefined) {
      throw new InputError('usage', 'give a folder or --registry, and not both', {
        remedy: `To hold the registry to an evidence folder, write: --since ${folder}`,
      });
    }
    const { registry, root } = projectOptionsOf(flags);
    const place = folder ?? registry ?? '.';
    if (isEvidenceFolder(place)) {
      if (since !== undefined || fresh || maxAge !== undefined || flags.base !== undefined) {
        throw new InputError('usage', `${place} is evidence, and only --root and --tsa-ca apply to that`);
      }
      const evidence = await verifyEvidence(place, { root, tsaCa });
      return { json: evidence, text: () => evidenceText(evidence) };
    }
    const { verifyHistory } = await import('../../audit/checkpoints/verify-history.js');
    const { branchText, verificationText } = await import('../../report/registry-text.js');
    const opened = await registryOf({ ...flags, registry: folder ?? flags.registry });
    const options = { since, fresh, maxAge, tsaCa };
    const branch =
      flags.base === undefined
        ? undefined
        : await (await import('../../sharing/branch.js')).verifyBranch(opened, flags.base, options);
    const verification = branch ?? (await verifyHistory(opened, options));
    const parts = [verificationText(verification), historyText(verification), branch && branchText(branch)];
    return { json: verification, text: () => parts.filter(Boolean).join('\n') };
  },
});
