import { stringifyJson } from '../json/text.js';
import type { OpenApiDocument } from '../json/value.js';
import { sliceDocument } from '../openapi/slices/slice.js';
import { InputError } from '../support/errors.js';
import { didYouMean } from '../support/text.js';
import type { Sdk, SdkInput } from './sdk.js';
import { isLanguage, LANGUAGES, OWN_CLIENT_FILES, TARGETS } from './target-names.js';

export type { Sdk, SdkInput };

async function clientParts(input: SdkInput, sliced: OpenApiDocument): Promise<Sdk[]> {
  const { printTypeScript } = await import('./typescript/modules.js');
  const parts: Sdk[] = [await printTypeScript(input, sliced)];
  if (input.targets?.includes('package')) {
    parts.push(await (await import('./targets/package/package.js')).printPackage(input, sliced));
  }
  const languages = LANGUAGES.filter((language) => input.targets?.includes(language));
  if (languages.length === 0) return parts;
  const { generateLanguages } = await import('./targets/redocly/other-languages.js');
  return [...parts, await generateLanguages(input, sliced, languages)];
}

/** The gate lets growth pass for a tolerant consumer, so it must hear of generated code that may refuse it. */
function strictTargetWarnings({ slice, targets = [] }: SdkInput): string[] {
  if (slice?.readers !== 'tolerant') return [];
  return targets
    .filter((target) => ['zod', 'json-schema', 'openapi-typescript'].includes(target) || isLanguage(target))
    .map(
      (target) =>
        `The target ${target} stays strict, but "waybill check" judges you as a tolerant reader. If it reads what the provider sends, set "readers" to "strict".`,
    );
}

/** The files of a self-contained SDK. The same input gives the same bytes. */
export async function generateSdk(input: SdkInput): Promise<Sdk> {
  const unknown = input.targets?.find((target) => !TARGETS.includes(target));
  if (unknown !== undefined) {
    throw new InputError('unknown-target', `there is no target "${unknown}"`, {
      remedy: `${didYouMean(unknown, TARGETS)}Choose from: ${TARGETS.join(', ')}.`,
    });
  }
  const sliced = sliceDocument(input.document, input.slice ?? {});
  const parts = input.client === false ? [] : await clientParts(input, sliced);
  if (input.targets?.includes('openapi')) {
    const text = input.documentText ?? `${stringifyJson(input.document, 2)}\n`;
    parts.push({ files: new Map([[OWN_CLIENT_FILES.openapi, text]]), warnings: [] });
  }
  if (input.targets?.includes('openapi-typescript')) {
    parts.push((await import('./targets/openapi-paths.js')).printPaths(input));
  }
  const files = parts.flatMap((part) => [...part.files]).sort(([left], [right]) => (left < right ? -1 : 1));
  return {
    files: new Map(files),
    warnings: [...parts.flatMap(({ warnings }) => warnings), ...strictTargetWarnings(input)],
  };
}
