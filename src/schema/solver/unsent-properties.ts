// A sender that lists properties is taken not to send a name that only the other side lists, or that only the other
// side and an alternative which the sender did not choose list.

import { acceptsEverything, acceptsNothing, applicableSchemas, stillApplicable } from '../composition.js';
import { ANYTHING, regExpOf, type Schema, type View } from '../normal-form.js';

export interface Sides {
  sender: View;
  receiver: View;
  /** Also takes the sender not to send a name that only an alternative which it did not choose lists. */
  keepsToAlternative?: boolean;
}

export function lists({ keywords }: Schema, name: string): boolean {
  return (keywords.properties?.get(name) ?? ANYTHING) !== ANYTHING || keywords.required?.includes(name) === true;
}

/** Whether a schema says what it sends under this name, if only by a pattern or by a schema for all other names. */
export function describes(schema: Schema, name: string): boolean {
  const { patternProperties, additionalProperties, unevaluatedProperties, dependentSchemas } = schema.keywords;
  const others = additionalProperties ?? unevaluatedProperties;
  if (
    lists(schema, name) ||
    dependentSchemas?.has(name) ||
    (others && !acceptsEverything(others) && !acceptsNothing(others))
  )
    return true;
  return [...(patternProperties?.keys() ?? [])].some((pattern) => regExpOf(pattern)?.test(name));
}

/** For the schemas of one goal: whether a value that meets `atoms` is taken not to have the property `name`. */
export function unsentTest(schemas: Schema[], sides: Sides): (atoms: readonly Schema[], name: string) => boolean {
  let mentioned: Schema[] | undefined;
  return (atoms, name) => {
    if (atoms.some((atom) => atom.view === sides.sender && lists(atom, name))) return false;
    if (
      !atoms.some(({ view, keywords }) => keywords.properties && (view === sides.sender || sides.keepsToAlternative))
    ) {
      return false;
    }
    mentioned ??= applicableSchemas(schemas);
    const byReceiver = mentioned.some(
      ({ view, keywords }) => view === sides.receiver && keywords.properties?.has(name),
    );
    const isSenders = ({ view }: Schema) => view === sides.sender;
    if (!byReceiver) {
      const isForeign = sides.keepsToAlternative === true && !atoms.some((atom) => lists(atom, name));
      return isForeign && mentioned.some((schema) => isSenders(schema) && schema.keywords.properties?.has(name));
    }
    const senderLists = atoms.some(({ view, keywords }) => view === sides.sender && keywords.properties);
    return senderLists && !stillApplicable(atoms).some((schema) => isSenders(schema) && describes(schema, name));
  };
}
