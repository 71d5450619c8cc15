import { accepts } from '../compat/values/accepts.js';
import { isObject, type Json, type JsonObject, member, membersOf } from '../document/json.js';
import type { Schema } from '../document/normal-form.js';
import type { Sampler } from './sampler.js';

/** A sample in which members take the facts of the same name, as far as it stays valid. Pinned members stay. */
export function echoed(sampler: Sampler, schema: Schema, sample: Json, facts: Json, pinned?: JsonObject): Json {
  if (!isObject(sample)) return sample;
  let value = sample;
  for (const [name, fact] of membersOf(facts)) {
    if (member(sample, name) === undefined || member(pinned, name) !== undefined) continue;
    const changed = { ...value, [name]: fact };
    if (accepts(schema, changed)) value = changed;
  }
  return value === sample || sampler.issueWith(schema, value) ? sample : value;
}
