import { MODES } from '../../diff/engine/policy.js';
import { ENGINE_NAMES } from '../../diff/engines.js';
import type { Receipt } from '../../registry/logs/append.js';
import { lines } from '../../report/table.js';
import { assignments } from '../../support/assignments.js';
import { type Command, defineCommand, type Outcome } from '../command.js';
import { keyOf, registryOf, releaseOf, sourceOf, writableRegistryOf } from '../context.js';
import { noteNewContract } from '../new-names.js';
import { SOURCE_FLAGS } from '../source-flags.js';

const TEXT = { type: 'string', requiresArg: true } as const;
const PROPOSE = { ...TEXT, describe: 'Write the signed entry to this file for others to approve' } as const;

const publish = defineCommand({
  usage: 'publish <contract> <source>',
  summary: 'Sign a source into the registry as <contract>[@version]',
  working: 'Comparing',
  examples: [
    ['waybill publish freight openapi.yaml', 'under the version that the changes demand'],
    ['waybill publish freight@1.2.1 contract.ts --dry-run', 'see whether a backport fits'],
  ],
  flags: (parser) =>
    parser
      .positional('contract', { type: 'string', demandOption: true, describe: 'A name, or <name>@<version>' })
      .positional('source', { type: 'string', demandOption: true, describe: 'File, URL, - or <git revision>:<path>' })
      .nargs('source', 1)
      .options({
        'dry-run': {
          type: 'boolean',
          describe: 'Say what would be published, and which consumers would break. Needs no key',
        },
        waive: { ...TEXT, array: true, describe: 'Let one change pass: <fingerprint>=<reason>' },
        engine: { ...TEXT, choices: ENGINE_NAMES, describe: 'The diff engine' },
        propose: { ...PROPOSE, conflicts: 'dry-run' },
        ...SOURCE_FLAGS,
      }),
  async run(flags) {
    const publishing = await import('../../publish/publish.js');
    const { BumpError } = await import('../../publish/plan.js');
    const { publicationText, refusalText, withConsumers } = await import('../../report/publish-text.js');
    const { contract, version } = (await import('../../registry/state/releases.js')).splitReference(flags.contract);
    (await import('../../registry/names.js')).checkName('contract', contract);
    const waivers = assignments('waive', 'fingerprint=reason', flags.waive).map(([fingerprint, reason]) => ({
      fingerprint,
      reason,
    }));
    const options = { version, waivers, engine: flags.engine, propose: flags.propose };
    const registry = await registryOf(flags);
    const source = await sourceOf(flags.source, flags);
    if (!flags.dryRun && flags.propose === undefined) registry.storage.checkWritable?.();
    const consumersAfter = async (previous: string | undefined) =>
      flags.dryRun
        ? (await import('../../gate/impact.js')).consumerImpact(registry, contract, source, { previous })
        : undefined;
    try {
      const publication = flags.dryRun
        ? await publishing.planRelease(registry, contract, source, options)
        : await publishing.publish(registry, contract, source, { ...options, key: await keyOf(flags) });
      if (!publication.unchanged && !publication.comparedWith) await noteNewContract(registry, contract);
      const consumers = publication.unchanged ? undefined : await consumersAfter(publication.comparedWith);
      return {
        json: { ...publication, consumers },
        text: () => withConsumers(publicationText(publication), consumers),
      };
    } catch (error) {
      if (!(error instanceof BumpError)) throw error;
      const { code, message, remedy, bump, comparedWith, changes } = error;
      const consumers = await consumersAfter(comparedWith);
      return {
        json: { error: { code, message, remedy }, bump, comparedWith, changes, consumers },
        text: () => withConsumers(refusalText(error), consumers),
        exitCode: 1,
        epilogue: lines(`error: ${message}`, remedy),
      };
    }
  },
});

const approve = defineCommand({
  usage: 'approve <proposal>',
  summary: 'Add your signature to a proposed release or policy',
  working: 'Comparing',
  examples: [
    ['waybill approve release.entry --dry-run', 'see what you would sign'],
    ['waybill approve release.entry', 'the last signer records it'],
  ],
  flags: (parser) =>
    parser
      .positional('proposal', { type: 'string', demandOption: true, describe: 'The file that --propose wrote' })
      .option('dry-run', { type: 'boolean', describe: 'Check and show it, without signing' }),
  async run(flags) {
    const approving = await import('../../publish/approve.js');
    const { approvalText } = await import('../../report/publish-text.js');
    const approval = await approving.approve(
      await registryOf(flags),
      flags.proposal,
      flags.dryRun ? undefined : await keyOf(flags),
    );
    return { json: approval, text: () => approvalText(approval, flags.proposal) };
  },
});

function noticeOutcome(
  release: { contract: string; version: string },
  state: string,
  receipt: Receipt | undefined,
): Outcome {
  const subject = `${release.contract}@${release.version}`;
  return {
    json: { ...release, unchanged: !receipt, ...receipt },
    text: () =>
      receipt ? `${subject} is ${state}, in ${receipt.entry}.` : `Nothing to do: ${subject} is ${state} already.`,
  };
}

const deprecate = defineCommand({
  usage: 'deprecate <release>',
  summary: 'Warn the consumers of <contract>@<version>, and set its sunset',
  examples: [['waybill deprecate freight@1.1.0 --sunset 2027-06-30 --successor 2.0.0', '']],
  flags: (parser) =>
    parser.positional('release', { type: 'string', demandOption: true }).options({
      sunset: { ...TEXT, describe: 'When support ends. A date means the end of that day in UTC' },
      successor: { ...TEXT, describe: 'The version to move to' },
      reason: { ...TEXT, describe: 'Shown to consumers' },
    }),
  async run(flags) {
    const lifecycle = await import('../../publish/lifecycle.js');
    const release = await releaseOf(flags.release);
    const registry = await writableRegistryOf(flags);
    const options = { key: await keyOf(flags), sunset: flags.sunset, successor: flags.successor, reason: flags.reason };
    const receipt = await lifecycle.deprecate(registry, release.contract, release.version, options);
    return noticeOutcome(release, 'deprecated', receipt);
  },
});

const yank = defineCommand({
  usage: 'yank <release>',
  summary: 'Take <contract>@<version> off offer, erasing nothing',
  examples: [["waybill yank freight@1.1.0 --reason 'wrong unit for weight'", '']],
  flags: (parser) =>
    parser
      .positional('release', { type: 'string', demandOption: true })
      .option('reason', { ...TEXT, demandOption: true, describe: 'Shown to consumers' }),
  async run(flags) {
    const lifecycle = await import('../../publish/lifecycle.js');
    const release = await releaseOf(flags.release);
    const registry = await writableRegistryOf(flags);
    const options = { key: await keyOf(flags), reason: flags.reason };
    const receipt = await lifecycle.yank(registry, release.contract, release.version, options);
    return noticeOutcome(release, 'yanked', receipt);
  },
});

const policy = defineCommand({
  usage: 'policy <contract>',
  summary: 'Show or change what a contract promises, and how many must sign',
  examples: [
    ['waybill policy freight', 'show it'],
    ['waybill policy freight --mode full --transitive --signers 2', ''],
    ['waybill policy freight --level operation-id-changed=breaking', ''],
  ],
  flags: (parser) =>
    parser.positional('contract', { type: 'string', demandOption: true }).options({
      mode: { ...TEXT, choices: MODES, describe: 'Which way versions of one major stay compatible' },
      transitive: { type: 'boolean', describe: 'Hold a release to every earlier version of its major' },
      'exempt-unstable': { type: 'boolean', describe: 'Let operations marked as unstable break' },
      level: { ...TEXT, array: true, describe: 'Set a level: <rule>=<level>, or <rule>=default' },
      signers: { type: 'number', requiresArg: true, describe: 'How many keys must sign a release' },
      propose: PROPOSE,
    }),
  async run(flags) {
    const { policyText, proposalText } = await import('../../report/publish-text.js');
    const { contract, mode, transitive, exemptUnstable, signers: signersNeeded, propose } = flags;
    const levels = flags.level && Object.fromEntries(assignments('level', 'rule=level', flags.level));
    const change = { mode, transitive, exemptUnstable, levels, signersNeeded };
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

export const publishingCommands: Command[] = [publish, approve, deprecate, yank, policy];
