import type { Json } from '../../../json/value.js';
import type { Schema } from '../../../schema/normal-form.js';
import { matches } from '../../../schema/solver/strings.js';
import type { SingleValueValidator } from '../../../schema/validation/single-value-validator.js';
import { messageOf } from '../../../support/errors.js';

const MAX_PARTS = 300_000;

/** A found value shares its parts, so it can be far larger written out than in memory. */
function isSmall(whole: Json): boolean {
  const parts = [whole];
  for (const part of parts) {
    for (const inner of typeof part === 'object' && part !== null ? Object.values(part) : []) parts.push(inner ?? null);
    if (parts.length > MAX_PARTS) return false;
  }
  return true;
}

/** A native expression can backtrack for ages on a long text that it does not match. */
const guardedRegExp = Object.assign(
  (pattern: string) => ({ test: (text: string) => matches(pattern, text), toString: () => pattern }),
  { code: '' },
);

let validator: SingleValueValidator | undefined;

/** Asks Ajv, which has had no part in finding the value. Returns why it is no witness, if it is not. */
export async function doubtAbout(value: Json, sender: Schema, receiver: Schema): Promise<string | undefined> {
  if (!isSmall(value)) return 'the only value found to show it is too large';
  const { SingleValueValidator } = await import('../../../schema/validation/single-value-validator.js');
  validator ??= new SingleValueValidator({ messages: false, code: { regExp: guardedRegExp } }, true);
  const isValid = (schema: Schema) => validator?.errorsOf(schema, value).length === 0;
  try {
    const isWitness = isValid(sender) && !isValid(receiver);
    return isWitness ? undefined : 'Ajv does not confirm the value that was found to show it';
  } catch (error) {
    return `Ajv cannot check these schemas (${messageOf(error)})`;
  }
}
