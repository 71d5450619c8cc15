// Properties that a schema describes only under a condition. No pair is made for them, since a condition is compared as
// a whole. But an optional one can go without any value showing it, just as an unconditional one can.

import { childPointer } from '../../../json/pointer.js';
import { type FieldStep, ITEMS } from '../../../runtime/validation/field-paths.js';
import { acceptsNothing, consequencesOf, possibleSchemas, reachable } from '../../../schema/composition.js';
import { propertyNamesIn, schemasBelow } from '../../../schema/field-lookup.js';
import { describedProperties, type Schema } from '../../../schema/normal-form.js';
import type { Inspection } from './pair.js';
import { shown } from './words.js';

export function compareConditionalProperties({ pair, direction, report }: Inspection): void {
  const conditional = reachable(pair.older.atoms.flatMap(consequencesOf), consequencesOf);
  const seen = new Set<Schema>();

  /** `plain` is what the old version says here under no condition. The pairs compare that. */
  function visit(schemas: Schema[], plain: readonly Schema[], newer: readonly Schema[], steps: FieldStep[]): void {
    const fresh = schemas.filter((schema) => seen.size < seen.add(schema).size);
    if (fresh.length === 0 || newer.length === 0) return;
    const unconditional = possibleSchemas(plain);
    const descend = (inner: Schema, step: FieldStep) => {
      const always = unconditional.flatMap(
        ({ keywords }) => (step === ITEMS ? keywords.items : keywords.properties?.get(String(step))) ?? [],
      );
      visit(reachable(possibleSchemas([inner]), consequencesOf), always, schemasBelow(newer, step), [...steps, step]);
    };
    const stillListed = propertyNamesIn(newer);
    for (const holder of fresh) {
      if (holder.keywords.items && steps.length > 0) descend(holder.keywords.items, ITEMS);
      for (const [name, property] of describedProperties(holder.keywords)) {
        if (stillListed.includes(name)) descend(property, name);
        else if (!acceptsNothing(property) && !unconditional.some(({ keywords }) => keywords.properties?.has(name))) {
          const [first = name, ...deeper] = [...steps, name];
          report({
            rule: 'property-removed',
            message: `the conditional property ${shown(name)} was removed`,
            spot: { side: 'older', schema: holder, pointer: childPointer(holder.pointer, 'properties', name) },
            name: String(first),
            deeper,
            isNotable: true,
            breaksWithoutWitness: direction === 'response',
          });
        }
      }
    }
  }
  visit(conditional, pair.older.atoms, pair.newer.roots, []);
}
