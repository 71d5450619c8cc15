import type { KeySummary } from '../../../keys/grants.js';
import { table } from '../../../report/table.js';
import { defineCommand } from '../../command.js';
import { registryOf } from '../../context.js';

function keyRow({ name, fingerprint, status, reason, root, grants }: KeySummary): string[] {
  const listed = (word: string, names: string[]) => (names.length > 0 ? ` ${word} ${names.join(', ')}` : '');
  const granted = grants.map(
    ({ actions, contracts, consumers = [] }) => actions.join(', ') + listed('on', contracts) + listed('for', consumers),
  );
  return [name, fingerprint, reason ? `${status}: ${reason}` : status, root ? 'everything (root)' : granted.join('; ')];
}

export const listCommand = defineCommand({
  usage: 'list',
  summary: 'List the keys that the registry knows, and what each may do',
  examples: [['waybill key list', 'ended keys included']],
  flags: (parser) => parser,
  async run(flags) {
    const keys = await (await import('../../../keys/grants.js')).listKeys(await registryOf(flags));
    return { json: { keys }, text: () => table([['NAME', 'FINGERPRINT', 'STATUS', 'MAY'], ...keys.map(keyRow)]) };
  },
});
