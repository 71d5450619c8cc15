import { statSync } from 'node:fs';
import { lines } from '../../report/table.js';
import { InputError } from '../../support/errors.js';
import { counted } from '../../support/text.js';
import { type Command, defineCommand, type GlobalFlags, type Outcome } from '../command.js';
import { keyOf, registryOf, releaseOf, sourceOf, writableRegistryOf } from '../context.js';
import { SOURCE_FLAGS } from '../source-flags.js';
import { lookupCommand } from './lookup.js';
import { auditCommand } from './validation-logs.js';

const AT_FLAG = { type: 'string', requiresArg: true, describe: 'A time with its zone, a date, or Unix time' } as const;
const ENV_FLAG = { type: 'string', requiresArg: true, describe: 'One environment, and not all' } as const;

const checkpoint = defineCommand({
  usage: 'checkpoint',
  summary: 'Sign the heads of all logs, with an expiry',
  working: 'Verifying',
  examples: [
    ['waybill checkpoint --expires 26h', 'run daily, so that readers can demand a fresh one'],
    ['waybill checkpoint --tsa https://tsa.example -o march.checkpoint', 'with a timestamp, and a copy to keep'],
  ],
  flags: (parser) =>
    parser.options({
      expires: { type: 'string', requiresArg: true, default: '24h', describe: 'A length of time, or a time' },
      tsa: { type: 'string', requiresArg: true, describe: 'The address of an RFC 3161 timestamp authority' },
      'tsa-ca': { type: 'string', requiresArg: true, implies: 'tsa', describe: "That authority's root certificate" },
      output: { alias: 'o', type: 'string', requiresArg: true, describe: 'Also write it to this file' },
    }),
  async run(flags) {
    const { createCheckpoint } = await import('../../audit/checkpoints/checkpoint.js');
    const { expires, tsa, tsaCa, output } = flags;
    const registry = await writableRegistryOf(flags);
    const options = { key: await keyOf(flags), expires, tsa, tsaCa, output };
    const made = await createCheckpoint(registry, options);
    const { entry, heads, timestamp } = made;
    return {
      json: made,
      text: () =>
        lines(
          `Signed the heads of ${counted(Object.keys(heads).length, 'log')} in ${entry}. It expires at ${made.expires}.`,
          timestamp &&
            `Timestamped at ${timestamp.time} in ${timestamp.file}${tsaCa ? '' : ', unchecked without --tsa-ca'}.`,
          output && `Keep ${output} outside the registry, for: waybill verify --since ${output}`,
        ),
    };
  },
});

async function attest(reference: string, flags: GlobalFlags & { output?: string }): Promise<Outcome> {
  const { attestRelease } = await import('../../audit/attestation.js');
  const { replaceFile } = await import('../../support/files.js');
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

const evidence = defineCommand({
  usage: 'evidence <contract>',
  summary: 'Write a folder that proves which version was live, and that anyone can check offline',
  working: 'Verifying',
  examples: [
    ['waybill evidence freight --env production --at 2026-03-04T14:30Z -o incident', ''],
    ['waybill evidence freight@1.1.0 --dsse -o freight.intoto.jsonl', 'a release as a signed in-toto statement'],
  ],
  flags: (parser) =>
    parser.positional('contract', { type: 'string', demandOption: true }).options({
      at: AT_FLAG,
      env: ENV_FLAG,
      output: { alias: 'o', type: 'string', requiresArg: true, describe: 'The new folder, or with --dsse the file' },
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

const validate = defineCommand({
  usage: 'validate <source> <payload>',
  summary: 'Check a JSON or JSON Lines file against a version, or against what was live at a time',
  working: 'Validating',
  examples: [
    ['waybill validate freight@1.1.0 readings.jsonl --schema Telemetry', 'exits 1 when a payload does not match'],
    ['waybill validate freight tender.json --operation createTender --env production --at 2026-03-04', ''],
  ],
  flags: (parser) =>
    parser
      .positional('source', { type: 'string', demandOption: true, describe: 'A contract, a release or a document' })
      .positional('payload', { type: 'string', demandOption: true, describe: 'A file, or - for standard input' })
      .nargs({ source: 1, payload: 1 })
      .options(SOURCE_FLAGS)
      .options({
        schema: { type: 'string', requiresArg: true, describe: 'A named schema, or a JSON Pointer' },
        operation: { type: 'string', requiresArg: true, describe: "This operation's or webhook's body" },
        response: { type: 'string', requiresArg: true, describe: 'Its response with this status' },
        at: AT_FLAG,
        env: ENV_FLAG,
      }),
  async run(flags) {
    const { liveDocuments, validatePayloads } = await import('../../audit/payloads/validate.js');
    const { validationText } = await import('../../report/audit-text.js');
    const { isName } = await import('../../registry/names.js');
    const { lookupText } = await import('../../report/lookup-text.js');
    const { source, at, env: environment, schema, operation, response } = flags;
    const asksLive = at !== undefined || environment !== undefined;
    if (asksLive && !isName(source)) {
      throw new InputError('usage', `--at and --env choose the version, and "${source}" is not a contract's name`);
    }
    // A contract's name alone means its latest version.
    const isContract =
      isName(source) &&
      !statSync(source, { throwIfNoEntry: false })?.isFile() &&
      !/\.(json|ya?ml|[cm]?[jt]s)$/.test(source);
    const { live, documents } = asksLive
      ? await liveDocuments(await registryOf(flags), source, { at: at ?? 'now', environment })
      : { live: undefined, documents: [await sourceOf(isContract ? `${source}@latest` : source, flags)] };
    const validation = await validatePayloads(documents, flags.payload, { schema, operation, response });
    return {
      json: { ...validation, live },
      text: () => `${live ? `${lookupText(live)}\n\n` : ''}${validationText(validation)}`,
      exitCode: validation.ok ? 0 : 1,
    };
  },
});

export const auditCommands: Command[] = [lookupCommand, validate, evidence, checkpoint, auditCommand];
