import { defineCommand } from '../command.js';
import { registryOf } from '../context.js';

export const verifyCommand = defineCommand({
  usage: 'verify',
  summary: 'Check every signature, log and document of a registry',
  examples: [['waybill verify --root SHA256:…', 'and that it is the registry that you expect']],
  flags: (parser) => parser,
  async run(flags) {
    const { verifyRegistry } = await import('../../registry/verify.js');
    const { verificationText } = await import('../../report/registry-text.js');
    const verification = await verifyRegistry(await registryOf(flags));
    return { json: verification, text: () => verificationText(verification) };
  },
});
