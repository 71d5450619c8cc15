import { sliceDocument } from '../openapi/slices/slice.js';
import { InputError } from '../support/errors.js';
import { didYouMean } from '../support/text.js';
import type { Sdk, SdkInput } from './sdk.js';
import { isLanguage, LANGUAGES, TARGETS } from './target-names.js';

export type { Sdk, SdkInput };

/** The gate lets growth pass for a tolerant consumer, so it must hear of generated code that may refuse it. */
function strictTargetWarnings({ slice, targets = [] }: SdkInput): string[] {
  if (slice?.readers !== 'tolerant') return [];
  return targets
    .filter((target) => target === 'zod' || target === 'json-schema' || isLanguage(target))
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
  const { printTypeScript } = await import('./typescript/modules.js');
  const { files, warnings } = await printTypeScript(input, sliced);
  warnings.push(...strictTargetWarnings(input));
  const languages = LANGUAGES.filter((language) => input.targets?.includes(language));
  if (languages.length > 0) {
    const { generateLanguages } = await import('./targets/redocly/other-languages.js');
    const others = await generateLanguages(input, sliced, languages);
    for (const [path, text] of others.files) files.set(path, text);
    warnings.push(...others.warnings);
  }
  return { files: new Map([...files].sort(([left], [right]) => (left < right ? -1 : 1))), warnings };
}
