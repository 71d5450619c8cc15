import type { Json } from '../../document/json.js';
import type { Schema } from '../../document/normal-form.js';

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

/** Asks Ajv, which has had no part in finding the value. Returns why it is no witness, if it is not. */
export async function doubtAbout(value: Json, sender: Schema, receiver: Schema): Promise<string | undefined> {
  if (!isSmall(value)) return 'the only value found to show it is too large';
  const { validateOnce } = await import('../../document/validator.js');
  try {
    if (validateOnce(sender, value).length === 0 && validateOnce(receiver, value).length > 0) return undefined;
    return 'Ajv does not confirm the value that was found to show it';
  } catch {
    return 'Ajv cannot check these schemas';
  }
}
