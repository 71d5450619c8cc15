import type { Installation } from '../consumer/install.js';
import { lines } from '../report/table.js';
import { counted } from '../support/text.js';
import { note } from './command.js';

function installationText(installation: Installation): string {
  const { contract, version, previousVersion, latest, output, files, root, firstUse } = installation;
  const move = previousVersion && previousVersion !== version ? ` (was ${previousVersion})` : '';
  return lines(
    files.length === 0
      ? `Locked ${contract}@${version}${move}.`
      : `Generated ${contract}@${version}${move} into ${output}/ (${counted(files.length, 'file')}).`,
    firstUse && `Pinned the root ${root}. Compare it with the one that the provider gave you.`,
    latest !== undefined &&
      latest !== version &&
      `The latest is ${latest}. Move to it with: waybill update ${contract} --latest`,
  );
}

export function report(installations: Installation[]): () => string {
  for (const warning of installations.flatMap(({ warnings }) => warnings)) note(`warning: ${warning}`);
  return () => installations.map(installationText).join('\n');
}
