import { counted } from '../../support/text.js';
import { defineCommand, progress } from '../command.js';
import { registryOf } from '../context.js';
import { REQUIRED } from '../flags.js';

export const mirrorCommand = defineCommand({
  usage: 'mirror <to>',
  summary: 'Copy what another place lacks of the registry, and verify both',
  working: 'Verifying',
  examples: [
    ['waybill mirror s3://contracts/registry', 'run it again to resume, or to catch up'],
    ['waybill mirror copy --registry https://contracts.example.com --root SHA256:…', ''],
  ],
  flags: (parser) => parser.positional('to', { ...REQUIRED, describe: 'A folder, git or S3 address' }),
  async run(flags) {
    const sharing = await import('../../sharing/mirror.js');
    const { verificationText } = await import('../../report/registry-text.js');
    const mirrored = await sharing.mirror(await registryOf(flags), flags.to, {
      onProgress: ({ log, position, total }) => progress(`Copying ${log}: ${position} of ${total}`),
    });
    const { entries, documents } = mirrored.copied;
    const copied = `Copied ${counted(entries, 'entry', 'entries')} and ${counted(documents, 'document')}.`;
    return { json: mirrored, text: () => `${copied}\n${verificationText(mirrored)}` };
  },
});
