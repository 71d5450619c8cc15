import { isObject, type Json, type JsonObject, member, membersOf } from '../../json/value.js';
import { applicableSchemas } from '../composition.js';
import { propertySchemas, type Schema } from '../normal-form.js';
import { accepts } from '../validation/accepts.js';
import type { Random } from './random.js';
import type { Sampler } from './sampler.js';
import { guessNumber, guessString } from './scalars.js';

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

/** New values for the members whose names match, so that two things that were made do not share an example's id. */
export function freshIds(schema: Schema, sample: Json, names: RegExp, random: Random): JsonObject {
  const holders = applicableSchemas([schema]).filter((each) => accepts(each, sample));
  const ids = membersOf(sample).flatMap(([name, value]): [string, Json | undefined][] => {
    const atoms = names.test(name)
      ? applicableSchemas(holders.flatMap((holder) => propertySchemas(holder, name)))
      : undefined;
    if (atoms && typeof value === 'string') return [[name, guessString(atoms, random, false)]];
    return atoms && typeof value === 'number' ? [[name, guessNumber(atoms, random, false)]] : [];
  });
  return Object.fromEntries(ids);
}
