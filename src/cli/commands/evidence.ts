import { lines } from '../../report/table.js';
import { InputError } from '../../support/errors.js';
import { replaceFile } from '../../support/files.js';
import { defineCommand, type GlobalFlags, type Outcome } from '../command.js';
import { keyOf, registryOf, releaseOf } from '../context.js';
import { AT_FLAG, ENV_FLAG, REQUIRED, TEXT } from '../flags.js';

async function attest(reference: string, flags: GlobalFlags & { output?: string }): Promise<Outcome> {
  const { attestRelease } = await import('../../audit/attestation.js');
  const { contract, version } = await releaseOf(reference);
  const options = { key: await keyOf(flags) };
  const { envelope, publicKeyPem } = await attestRelease(await registryOf(flags), contract, version, options);
  const text = `${JSON.stringify(envelope)}\n`;
  const { output: file } = flags;
  if (file === undefined) return { json: envelope, text: () => text };
  await replaceFile(file, text);
  return {
    json: { file, publicKeyPem },
    text: () => `${lines(`Wrote ${file}. It verifies with this key:`)}\n${publicKeyPem}`,
  };
}

export const evidenceCommand = defineCommand({
  usage: 'evidence <contract>',
  summary: 'Write a folder that proves which version was live, and that anyone can check offline',
  working: 'Verifying',
  examples: [
    ['waybill evidence freight --env production --at 2026-03-04T14:30Z -o incident', ''],
    ['waybill evidence freight@1.1.0 --dsse -o freight.intoto.jsonl', 'a release as a signed in-toto statement'],
  ],
  flags: (parser) =>
    parser.positional('contract', REQUIRED).options({
      at: AT_FLAG,
      env: ENV_FLAG,
      output: { ...TEXT, alias: 'o', describe: 'The new folder, or with --dsse the file' },
      dsse: { type: 'boolean', conflicts: ['at', 'env'], describe: 'Export <contract>@<version> in a DSSE envelope' },
    }),
  async run(flags) {
    if (flags.dsse) return attest(flags.contract, flags);
    if (flags.contract.includes('@')) {
      throw new InputError('usage', 'evidence answers which version was live, so it takes no version', {
        remedy: 'Name the contract alone, with --env and --at. To export one release, add --dsse.',
      });
    }
    const { writeEvidence } = await import('../../audit/evidence/write.js');
    const { answerOf } = await import('../../audit/evidence/report.js');
    const { irregularLines } = await import('../../report/audit-text.js');
    const { at = 'now', env: environment, output } = flags;
    const written = await writeEvidence(await registryOf(flags), flags.contract, { at, environment, output });
    const { output: folder, versions } = written;
    return {
      json: written,
      text: () =>
        lines(answerOf(written), ...irregularLines(written), `Wrote ${folder}. Its report.txt says how to check it.`),
      exitCode: versions.length > 0 ? 0 : 1,
    };
  },
});
