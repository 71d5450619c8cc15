import { MODES, READERS } from '../../diff/engine/policy.js';
import { assignments } from '../../support/assignments.js';
import { defineCommand } from '../command.js';
import { keyOf, registryOf } from '../context.js';
import { NUMBER, PROPOSE_FLAG, REQUIRED, TEXT } from '../flags.js';
import { noteNewContract } from '../new-names.js';

export const policyCommand = defineCommand({
  usage: 'policy <contract>',
  summary: 'Show or change what a contract promises, and how many must sign',
  examples: [
    ['waybill policy freight', 'show it'],
    ['waybill policy freight --mode full --transitive --signers 2', ''],
    ['waybill policy freight --level operation-id-changed=breaking', ''],
  ],
  flags: (parser) =>
    parser.positional('contract', REQUIRED).options({
      mode: { ...TEXT, choices: MODES, describe: 'Which way versions of one major stay compatible' },
      readers: { ...TEXT, choices: READERS, describe: 'The kind of client that compatibility is promised to' },
      transitive: { type: 'boolean', describe: 'Hold a release to every earlier version of its major' },
      'exempt-unstable': { type: 'boolean', describe: 'Let operations marked as unstable break' },
      level: { ...TEXT, array: true, describe: 'Set a level: <rule>=<level>, or <rule>=default' },
      signers: { ...NUMBER, describe: 'How many keys must sign a release' },
      propose: PROPOSE_FLAG,
    }),
  async run(flags) {
    const { policyText, proposalText } = await import('../../report/publish-text.js');
    const { contract, mode, readers, transitive, exemptUnstable, signers: signersNeeded, propose } = flags;
    const levels = flags.level && Object.fromEntries(assignments('level', 'rule=level', flags.level));
    const change = { mode, readers, transitive, exemptUnstable, levels, signersNeeded };
    const registry = await registryOf(flags);
    if (Object.values(change).every((value) => value === undefined)) {
      const { policy: current } = await registry.currentContract(contract);
      return { json: { contract, ...current }, text: () => policyText(current) };
    }
    if (propose === undefined) registry.storage.checkWritable?.();
    const { setPolicy } = await import('../../publish/policy.js');
    const outcome = await setPolicy(registry, contract, { ...change, key: await keyOf(flags), propose });
    if (outcome.entry?.endsWith('/00000001.entry')) await noteNewContract(registry, contract);
    const ending = outcome.proposal
      ? proposalText(outcome)
      : outcome.entry
        ? `Recorded as ${outcome.entry}.`
        : 'Nothing changed.';
    return { json: { contract, ...outcome }, text: () => `${policyText(outcome)}\n${ending}` };
  },
});
