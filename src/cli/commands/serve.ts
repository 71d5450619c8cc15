import { lines } from '../../report/table.js';
import { defineCommand } from '../command.js';
import { registryOf } from '../context.js';
import { HOST_FLAG, NUMBER } from '../flags.js';

export const serveCommand = defineCommand({
  usage: 'serve [folder]',
  summary: 'Give a registry or a built site over HTTP, read-only, with a lookup API',
  examples: [
    ['waybill serve', 'the registry, at http://127.0.0.1:4400'],
    ['waybill serve site', 'preview what "waybill site -o site" built'],
  ],
  flags: (parser) =>
    parser.positional('folder', { type: 'string', describe: 'By default the registry' }).options({
      port: { ...NUMBER, default: 4400, describe: '0 takes any free one' },
      host: HOST_FLAG,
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
