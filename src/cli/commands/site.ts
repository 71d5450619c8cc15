import { lines } from '../../report/table.js';
import type { SiteBuild } from '../../site/build.js';
import { counted } from '../../support/text.js';
import { defineCommand, note, warn } from '../command.js';
import { registryOf } from '../context.js';
import { TEXT } from '../flags.js';

function buildText({ output, contracts, versions, built, written, removed }: SiteBuild): string {
  const work = `Built ${counted(built.length, 'version')}, wrote ${counted(written, 'file')}`;
  return lines(
    `The site in ${output} shows ${counted(contracts, 'contract')} and ${counted(versions, 'version')}.`,
    `${work}${removed > 0 ? `, removed ${removed}` : ''}. Preview it with: waybill serve ${output}`,
  );
}

export const siteCommand = defineCommand({
  usage: 'site',
  summary: "Build the registry's docs site: references, changelogs and a lookup that verifies",
  working: 'Verifying',
  examples: [
    ['waybill site -o public', 'a second run builds only what is new'],
    ['waybill site -o public --url https://example.com/apis/', 'with its address in feeds and commands'],
  ],
  flags: (parser) =>
    parser.options({
      output: { ...TEXT, alias: 'o', demandOption: true, describe: 'The folder to write to' },
      title: { ...TEXT, describe: "The site's name" },
      url: { ...TEXT, describe: 'Where the site will be published' },
    }),
  async run(flags) {
    const { buildSite } = await import('../../site/index.js');
    const build = await buildSite(await registryOf(flags), {
      output: flags.output,
      title: flags.title,
      url: flags.url,
      onProgress: ({ contract, version, position, total }) => note(`[${position}/${total}] ${contract}@${version}`),
    });
    warn(build.warnings);
    return { json: build, text: () => buildText(build) };
  },
});
