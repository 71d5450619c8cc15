import { lines } from '../../../report/table.js';
import { defineCommand } from '../../command.js';
import { keyOf, writableRegistryOf } from '../../context.js';
import { KNOWN_KEY, listFlag, TEXT } from '../../flags.js';

export const revokeCommand = defineCommand({
  usage: 'revoke <target>',
  summary: 'End a key, and disown what it signed while it was stolen',
  examples: [
    ["waybill key revoke release-ci --reason 'no longer used'", 'what it signed stays valid'],
    ['waybill key revoke release-ci --reason stolen --disown-since 2026-03-04', ''],
  ],
  flags: (parser) =>
    parser.positional('target', KNOWN_KEY).options({
      reason: { ...TEXT, default: 'revoked', describe: 'Why, for the record' },
      'disown-since': { ...TEXT, describe: 'Disown its entries from this time on' },
      'disown-from': listFlag('Disown its entries from this one on, such as contracts/freight/00000005.entry'),
    }),
  async run(flags) {
    const { revokeKey } = await import('../../../keys/end-key.js');
    const { target, reason, disownSince } = flags;
    const disownFrom = flags.disownFrom?.map((entry) => entry.replaceAll('\\', '/'));
    const registry = await writableRegistryOf(flags);
    const result = await revokeKey(registry, { key: await keyOf(flags), target, reason, disownSince, disownFrom });
    return {
      json: result,
      text: () =>
        lines(
          ...result.revoked.map(({ name, fingerprint, entry }) => `Revoked ${name} (${fingerprint}) in ${entry}.`),
          ...result.disowned.map((entry) => `Disowned ${entry}`),
          ...result.toRemove.map(
            (file) => `Remove ${file}: it is no entry of this registry, and its log fails until it is gone.`,
          ),
          ...result.toReview.map((entry) => `Review ${entry}: the stolen root signed it, and it still stands.`),
          ...result.unwitnessedFrom.map(
            (entry) =>
              `Review ${entry} and the key's later entries: only the key itself says that they are older. To disown them, revoke it again with --disown-from.`,
          ),
        ),
    };
  },
});
