import { childPointer, pointerOfReference, valueAt } from '../json/pointer.js';
import { follow, type Located } from '../json/references.js';
import { itemsOf, type Json, membersOf, type OpenApiDocument } from '../json/value.js';
/** A security scheme as one requirement asks for it. Its value is empty when the document does not define it. */
export interface Credential extends Located {
  name: string;
  scopes: string[];
}

/** A Security Requirement names a component, or since OpenAPI 3.2 gives a reference. */
export function securitySchemePointer(document: OpenApiDocument, name: string): string {
  const component = childPointer('/components/securitySchemes', name);
  return (valueAt(document, component) === undefined && pointerOfReference(name)) || component;
}

/** The alternatives of a list of Security Requirements. */
export function credentialsIn(document: OpenApiDocument, requirements: Json | undefined): Credential[][] {
  return itemsOf(requirements).map((requirement) =>
    membersOf(requirement).map(([name, scopes]) => {
      const pointer = securitySchemePointer(document, name);
      const scheme = follow(document, valueAt(document, pointer), pointer) ?? { value: {}, pointer };
      return { ...scheme, name, scopes: itemsOf(scopes).map(String) };
    }),
  );
}
