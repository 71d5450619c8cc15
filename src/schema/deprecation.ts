import { partsBesideNull } from './composition.js';
import type { Schema } from './normal-form.js';

/** A schema is deprecated when it says so, or when something that it includes does. */
export function isDeprecated(schema: Schema): boolean {
  return partsBesideNull(schema).some(({ keywords }) => keywords.deprecated);
}
