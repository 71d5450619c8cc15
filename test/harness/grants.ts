import { join } from 'node:path';
import { createKey, grantKey, verifyRegistry } from '../../src/index.js';

export const LOG = 'contracts/loads';

export async function granted(
  team,
  name,
  grant = { contracts: ['loads'], actions: ['publish', 'deploy'] },
  key = team.key,
) {
  const grantee = await createKey(join(team.cwd, `${name}.key`), name);
  await grantKey(await team.open(), { key, grantee, ...grant });
  return grantee;
}

export const verified = async (team, root = team.root) => verifyRegistry(await team.open({ root }));
