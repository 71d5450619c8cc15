import { defineCommand, note, warn } from '../command.js';
import { registryOf } from '../context.js';
import { REQUIRED } from '../flags.js';

export const showCommand = defineCommand({
  usage: 'show <release>',
  summary: 'Print the verified document of <contract>@<version>, byte for byte',
  examples: [
    ['waybill show freight@1.1.0 > openapi.json', 'the exact published bytes'],
    ['waybill show freight@^1 | sha256sum', 'the highest version in a range'],
  ],
  flags: (parser) => parser.positional('release', REQUIRED),
  async run(flags) {
    const { resolveRelease, splitReference } = await import('../../registry/state/releases.js');
    const { describeStatus } = await import('../../registry/entries/describe.js');
    const { contract: name, version } = splitReference(flags.release);
    const registry = await registryOf(flags);
    const release = await resolveRelease(await registry.currentContract(name), version);
    const status = describeStatus(release);
    if (status) warn(`${name}@${release.version} is ${status}`);
    const facts = (await import('../../report/registry-text.js')).releaseInfoLines(release);
    if (facts.length > 0) for (const line of [`${name}@${release.version}`, ...facts]) note(line);
    const bytes = await registry.documentBytes(release);
    return { json: bytes, text: () => bytes };
  },
});
