import { InputError } from '../../support/errors.js';
import { replaceFile } from '../../support/files.js';
import { defineCommand, progress } from '../command.js';
import { isReleaseReference, registryOf, sourceOf } from '../context.js';
import { CONTRACT_SOURCE, listFlag, NUMBER, SOURCE_FLAGS, TEXT } from '../flags.js';

/** The message leaves out what was typed, which may be a secret. */
function pairs(flag: string, separator: string, typed: readonly string[] = []): Record<string, string> {
  const entries = typed.map((text, index) => {
    const at = text.indexOf(separator);
    const value = text.slice(at + 1).trim();
    if (at > 0 && value) return [text.slice(0, at).trim(), value];
    throw new InputError('usage', `--${flag} number ${index + 1} is not of the form name${separator}value`, {
      remedy: 'If its value comes from a variable, see that the variable is set.',
    });
  });
  return Object.fromEntries(entries);
}

export const testCommand = defineCommand({
  usage: 'test <source>',
  summary: 'Send requests to a running provider, and hold its answers against the contract',
  examples: [
    ['waybill test freight@latest --url http://127.0.0.1:3000 -H "Authorization: Bearer $TOKEN"', ''],
    ['waybill test openapi.yaml --url http://127.0.0.1:3000 --allow POST --param id=42', 'writes too'],
    ['waybill test freight@latest --url http://127.0.0.1:3000 --consumer tms --junit report.xml', ''],
  ],
  formats: ['junit'],
  flags: (parser) =>
    parser.positional('source', CONTRACT_SOURCE).options({
      url: { ...TEXT, demandOption: true, describe: "The provider's address, with any base path" },
      allow: listFlag('Methods to send beside the safe ones, or "all". They change data'),
      header: { ...TEXT, alias: 'H', array: true, describe: '"Name: value", for every request' },
      auth: { ...TEXT, array: true, describe: 'scheme=credential, for a security scheme' },
      param: { ...TEXT, array: true, describe: 'name=value or operationId:name=value, never varied' },
      operations: { ...listFlag('Only these operations'), conflicts: 'consumer' },
      consumer: { ...TEXT, describe: 'Only what this registered consumer uses' },
      contract: { ...TEXT, implies: 'consumer', describe: 'Which contract it is registered for' },
      env: { ...TEXT, implies: 'consumer', describe: 'Which environment it is registered for' },
      seed: { ...TEXT, describe: 'Another seed sends other requests' },
      runs: { ...NUMBER, describe: 'Random requests for each operation (20)' },
      'max-variations': { ...NUMBER, describe: 'Boundary and invalid requests for each operation (300)' },
      timeout: { ...NUMBER, describe: 'Seconds to wait for each answer (10)' },
      strict: { type: 'boolean', describe: 'Fail on a refused valid request, and on an incomplete operation' },
      junit: { ...TEXT, describe: 'Also write JUnit XML to this file' },
      ...SOURCE_FLAGS,
    }),
  async run(flags) {
    const { consumerView, testProvider } = await import('../../testing/provider/index.js');
    const { providerTestJunit, providerTestText } = await import('../../report/provider-test.js');
    const { url, allow, consumer, seed, runs, maxVariations, timeout, strict } = flags;
    const settings = {
      headers: pairs('header', ':', flags.header),
      auth: pairs('auth', '=', flags.auth),
      parameters: pairs('param', '=', flags.param),
    };
    const whole = await sourceOf(flags.source, flags);
    const contract = isReleaseReference(flags.source) ? flags.source.split('@')[0] : flags.contract;
    if ((flags.contract ?? contract) !== contract) {
      throw new InputError('usage', `--contract names ${flags.contract}, and the source is of ${contract}`);
    }
    const { source, slice } =
      consumer === undefined
        ? { source: whole, slice: { operations: flags.operations } }
        : await consumerView(await registryOf(flags), whole, { consumer, contract, environment: flags.env });
    const result = await testProvider(source, {
      ...settings,
      ...{ url, allow, slice, seed, runs, maxVariations, strict },
      timeoutMs: timeout === undefined ? undefined : Math.ceil(timeout * 1000),
      onProgress: ({ operation, position, total }) => progress(`[${position}/${total}] ${operation}`),
    });
    if (flags.junit !== undefined) await replaceFile(flags.junit, `${providerTestJunit(result)}\n`);
    const hasFailed = result.operations.some(({ outcome }) => outcome === 'failed');
    return {
      json: result,
      text: () => (flags.format === 'junit' ? providerTestJunit(result) : providerTestText(result)),
      exitCode: result.ok ? 0 : hasFailed ? 1 : 2,
      epilogue: result.ok || hasFailed ? undefined : 'error: too little was exercised to say that the provider is fine',
    };
  },
});
