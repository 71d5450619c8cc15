import { sliceDocument } from '../document/slice.js';
import { InputError } from '../support/errors.js';
import { didYouMean } from '../support/text.js';
import type { Sdk, SdkInput } from './sdk.js';
import { TARGETS } from './targets.js';

export type { Sdk, SdkInput };

/** The files of a self-contained SDK. The same input gives the same bytes. */
export async function generateSdk(input: SdkInput): Promise<Sdk> {
  const unknown = input.targets?.find((target) => !TARGETS.includes(target));
  if (unknown !== undefined) {
    throw new InputError('unknown-target', `there is no target "${unknown}"`, {
      remedy: `${didYouMean(unknown, TARGETS)}Choose from: ${TARGETS.join(', ')}.`,
    });
  }
  const sliced = sliceDocument(input.document, input.slice ?? {});
  const { printTypeScript } = await import('./print-sdk.js');
  const { files, warnings } = await printTypeScript(input, sliced);
  return { files: new Map([...files].sort(([left], [right]) => (left < right ? -1 : 1))), warnings };
}
