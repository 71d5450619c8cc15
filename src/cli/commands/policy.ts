import type { OpenApiDocument } from '../../json/value.js';
import type { Registry } from '../../registry/registry.js';
import { defineCommand } from '../command.js';
import { keyOf, registryOf } from '../context.js';
import { NUMBER, PROPOSE_FLAG, REQUIRED } from '../flags.js';
import { noteNewContract } from '../new-names.js';
import { POLICY_FLAGS, policySettingsOf, warnOfIdleExemptions } from '../policy-flags.js';

/** Empty while nothing is published. */
async function latestDocument(registry: Registry, name: string): Promise<OpenApiDocument[]> {
  const { latestRelease } = await import('../../registry/state/releases.js');
  const { readRelease } = await import('../../registry/state/published.js');
  const contract = await registry.contractOrEmpty(name);
  const release = latestRelease(contract);
  return release ? [(await readRelease(registry, contract, release)).document] : [];
}

export const policyCommand = defineCommand({
  usage: 'policy <contract>',
  summary: 'Show or change what a contract promises, and how many must sign',
  examples: [
    ['waybill policy freight', 'show it'],
    ['waybill policy freight --mode full --transitive --signers 2', ''],
    ['waybill policy freight --level operation-id-changed=breaking', ''],
    ["waybill policy freight --grace-days 90 --exempt-path '/debug/*'", ''],
  ],
  flags: (parser) =>
    parser.positional('contract', REQUIRED).options({
      ...POLICY_FLAGS,
      transitive: { type: 'boolean', describe: 'Hold a release to every earlier version of its major' },
      signers: { ...NUMBER, describe: 'How many keys must sign a release' },
      propose: PROPOSE_FLAG,
    }),
  async run(flags) {
    const { policyText, proposalText } = await import('../../report/publish-text.js');
    const { contract, transitive, signers: signersNeeded, propose } = flags;
    const change = { ...policySettingsOf(flags), transitive, signersNeeded };
    const registry = await registryOf(flags);
    if (Object.values(change).every((value) => value === undefined)) {
      const { policy: current } = await registry.currentContract(contract);
      return { json: { contract, ...current }, text: () => policyText(current) };
    }
    if (propose === undefined) registry.storage.checkWritable?.();
    if (change.exemptPaths ?? change.exemptTags)
      await warnOfIdleExemptions(change, await latestDocument(registry, contract));
    const { setPolicy } = await import('../../publish/policy.js');
    const outcome = await setPolicy(registry, contract, { ...change, key: await keyOf(flags), propose });
    if (outcome.entry?.endsWith('/00000001.entry')) await noteNewContract(registry, contract);
    const { upgradeText } = await import('../../report/upgrade-text.js');
    const ending = outcome.proposal
      ? proposalText(outcome)
      : outcome.entry
        ? `Recorded as ${outcome.entry}.`
        : 'Nothing changed.';
    const text = () => [policyText(outcome), ending, upgradeText(contract, outcome)].filter(Boolean).join('\n');
    return { json: { contract, ...outcome }, text };
  },
});
