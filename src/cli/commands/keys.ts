import { existsSync } from 'node:fs';
import type { KeySummary } from '../../keys/grants.js';
import { ACTIONS, type Action } from '../../registry/entries/entry.js';
import { lines, table } from '../../report/table.js';
import { defineCommand, defineGroup } from '../command.js';
import { keyOf, keyPathOf, registryOf, writableRegistryOf } from '../context.js';
import { listFlag } from '../list-flags.js';

const NAME_FLAG = { type: 'string', requiresArg: true, describe: 'What logs and reports call the key' } as const;
const KNOWN_KEY = { type: 'string', demandOption: true, describe: "A key's name or fingerprint" } as const;

const create = defineCommand({
  usage: 'create <file>',
  summary: 'Make a key, and its public half in <file>.pub',
  examples: [['waybill key create ci.key --name release-ci', 'then have a root grant ci.key.pub']],
  flags: (parser) =>
    parser
      .positional('file', { type: 'string', demandOption: true })
      .option('name', { ...NAME_FLAG, describe: `${NAME_FLAG.describe}. By default its file's name` }),
  async run(flags) {
    const file = await keyPathOf(flags.file);
    const { createKey } = await import('../../keys/create-key.js');
    const { fingerprint, publicKey } = await createKey(file, flags.name);
    return {
      json: { file, fingerprint, publicKey },
      text: () =>
        lines(`Made the key ${file}: ${fingerprint}`, `Keep it secret. Send ${file}.pub to a root of the registry.`),
    };
  },
});

function keyRow({ name, fingerprint, status, reason, root, grants }: KeySummary): string[] {
  const listed = (word: string, names: string[]) => (names.length > 0 ? ` ${word} ${names.join(', ')}` : '');
  const granted = grants.map(
    ({ actions, contracts, consumers = [] }) => actions.join(', ') + listed('on', contracts) + listed('for', consumers),
  );
  return [name, fingerprint, reason ? `${status}: ${reason}` : status, root ? 'everything (root)' : granted.join('; ')];
}

const list = defineCommand({
  usage: 'list',
  summary: 'List the keys that the registry knows, and what each may do',
  examples: [['waybill key list', 'ended keys included']],
  flags: (parser) => parser,
  async run(flags) {
    const keys = await (await import('../../keys/grants.js')).listKeys(await registryOf(flags));
    return { json: { keys }, text: () => table([['NAME', 'FINGERPRINT', 'STATUS', 'MAY'], ...keys.map(keyRow)]) };
  },
});

const grant = defineCommand({
  usage: 'grant <public-key>',
  summary: 'Let a key act on contracts, or make it a root',
  examples: [
    ["waybill key grant ci.key.pub --contracts 'freight-*' --actions publish,deploy", ''],
    ['waybill key grant backup.key.pub --as-root', ''],
  ],
  flags: (parser) =>
    parser
      .positional('public-key', { type: 'string', demandOption: true, describe: 'A .pub file, or its line' })
      .options({
        name: NAME_FLAG,
        contracts: listFlag('Contract names, with * for any run of characters'),
        actions: { ...listFlag('What it may do'), choices: ACTIONS },
        consumers: listFlag('Limit "register" to these consumers, with * for any run of characters'),
        'as-root': { type: 'boolean', describe: 'Let it do everything, keys included' },
      }),
  async run(flags) {
    const { grantKey } = await import('../../keys/grants.js');
    const grantee = await (await import('../../keys/load-key.js')).loadKey(await keyPathOf(flags.publicKey));
    const { name, contracts, consumers, asRoot } = flags;
    const registry = await writableRegistryOf(flags);
    const options = {
      key: await keyOf(flags),
      grantee,
      name,
      contracts,
      consumers,
      actions: flags.actions as Action[] | undefined,
      asRoot,
    };
    const receipt = await grantKey(registry, options);
    const { fingerprint } = grantee;
    return {
      json: { fingerprint, unchanged: !receipt, ...receipt },
      text: () =>
        receipt ? `Granted ${fingerprint} in ${receipt.entry}.` : `Nothing to do: ${fingerprint} has this grant.`,
    };
  },
});

const rotate = defineCommand({
  usage: 'rotate <old> <new>',
  summary: "Pass a key's name and grants to a new key; old signatures stay valid",
  examples: [['waybill key rotate release-ci next.key.pub', '']],
  flags: (parser) =>
    parser.positional('old', KNOWN_KEY).positional('new', {
      type: 'string',
      demandOption: true,
      describe: 'A .pub file, or a key file, made if absent',
    }),
  async run(flags) {
    const { rotateKey } = await import('../../keys/end-key.js');
    const { isKeyText, isPublicOnly, loadKey } = await import('../../keys/load-key.js');
    const { createKey } = await import('../../keys/create-key.js');
    const [registry, key] = [await writableRegistryOf(flags), await keyOf(flags)];
    const next = await keyPathOf(flags.new);
    const isThere = existsSync(next) || isKeyText(next) || next.endsWith('.pub');
    const to = isThere ? await loadKey(next) : await createKey(next);
    const receipt = await rotateKey(registry, {
      key,
      from: flags.old,
      to,
      countersign: !(await isPublicOnly(next)),
    });
    return {
      json: { fingerprint: to.fingerprint, ...receipt },
      text: () =>
        lines(!isThere && `Made the key ${next}.`, `Rotated ${flags.old} to ${to.fingerprint} in ${receipt.entry}.`),
    };
  },
});

const revoke = defineCommand({
  usage: 'revoke <target>',
  summary: 'End a key, and disown what it signed while it was stolen',
  examples: [
    ["waybill key revoke release-ci --reason 'no longer used'", 'what it signed stays valid'],
    ['waybill key revoke release-ci --reason stolen --disown-since 2026-03-04', ''],
  ],
  flags: (parser) =>
    parser.positional('target', KNOWN_KEY).options({
      reason: { type: 'string', requiresArg: true, default: 'revoked', describe: 'Why, for the record' },
      'disown-since': { type: 'string', requiresArg: true, describe: 'Disown its entries from this time on' },
      'disown-from': listFlag('Disown its entries from this one on, such as contracts/freight/00000005.entry'),
    }),
  async run(flags) {
    const { revokeKey } = await import('../../keys/end-key.js');
    const { target, reason, disownSince } = flags;
    const disownFrom = flags.disownFrom?.map((entry) => entry.replaceAll('\\', '/'));
    const result = await revokeKey(await writableRegistryOf(flags), {
      key: await keyOf(flags),
      target,
      reason,
      disownSince,
      disownFrom,
    });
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

export const keyCommand = defineGroup('key', 'Make, list, grant, rotate and revoke keys', [
  create,
  list,
  grant,
  rotate,
  revoke,
]);
