import { lines } from '../../report/table.js';
import { counted } from '../../support/text.js';
import { type Command, defineCommand, progress } from '../command.js';
import { registryOf } from '../context.js';

const mirror = defineCommand({
  usage: 'mirror <to>',
  summary: 'Copy what another place lacks of the registry, and verify both',
  working: 'Verifying',
  examples: [
    ['waybill mirror s3://contracts/registry', 'run it again to resume, or to catch up'],
    ['waybill mirror copy --registry https://contracts.example.com --root SHA256:…', ''],
  ],
  flags: (parser) =>
    parser.positional('to', { type: 'string', demandOption: true, describe: 'A folder, git or S3 address' }),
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

const serve = defineCommand({
  usage: 'serve [folder]',
  summary: 'Give a registry or a built site over HTTP, read-only, with a lookup API',
  examples: [
    ['waybill serve', 'the registry, at http://127.0.0.1:4400'],
    ['waybill serve site', 'preview what "waybill site -o site" built'],
  ],
  flags: (parser) =>
    parser.positional('folder', { type: 'string', describe: 'By default the registry' }).options({
      port: { type: 'number', requiresArg: true, default: 4400, describe: '0 takes any free one' },
      host: { type: 'string', requiresArg: true, default: '127.0.0.1', describe: 'The address to listen on' },
    }),
  async run(flags) {
    const sharing = await import('../../sharing/serve.js');
    const registry = await registryOf({ ...flags, registry: flags.folder ?? flags.registry });
    const { url, root } = await sharing.serve(registry, { host: flags.host, port: flags.port });
    return {
      json: { url, root },
      text: () => lines(`Serving ${registry.location} at ${url}`, `Root: ${root}`, `API: ${url}/api/openapi.json`),
    };
  },
});

export const sharingCommands: Command[] = [mirror, serve];
