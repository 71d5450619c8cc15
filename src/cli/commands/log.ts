import { defineCommand } from '../command.js';
import { registryOf } from '../context.js';
import { REQUIRED } from '../flags.js';

export const logCommand = defineCommand({
  usage: 'log <contract>',
  summary: "Show every entry of a contract's log",
  examples: [['waybill log freight', 'oldest first']],
  flags: (parser) => parser.positional('contract', REQUIRED),
  async run(flags) {
    const { isAfterTheFact } = await import('../../registry/state/timeline.js');
    const { entriesText } = await import('../../report/registry-text.js');
    const contract = await (await registryOf(flags)).contract(flags.contract);
    const entries = contract.entries.map((entry) => {
      const { path, hash, body, signers, disowned, setAside, missedBy } = entry;
      const afterTheFact = 'effectiveAt' in body || missedBy ? isAfterTheFact(entry) : undefined;
      return { entry: path, hash, ...body, signers, disowned, setAside, afterTheFact, missedBy };
    });
    return { json: { contract: contract.name, root: contract.root, entries }, text: () => entriesText(contract) };
  },
});
