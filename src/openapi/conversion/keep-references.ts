import { childPointer, pointerKeys, pointerOfReference, referenceTo, valueAt } from '../../json/pointer.js';
import { isObject, type Json, type JsonObject, type OpenApiDocument, setMember } from '../../json/value.js';
import { type Kind, sectionOf, walkStructure } from '../../schema/reading/document-structure.js';
import { addComponent } from '../components.js';

/** `holder[key]` refers to `pointer`. */
interface Link {
  holder: JsonObject;
  key: string;
  kind: Kind;
  pointer: string;
}

function linksIn(object: JsonObject, kind: Kind): Link[] {
  const holder = kind === 'discriminator' && isObject(object.mapping) ? object.mapping : object;
  return (holder === object ? ['$ref'] : Object.keys(holder)).flatMap((key) => {
    const reference = holder[key];
    const pointer = typeof reference === 'string' ? pointerOfReference(reference) : undefined;
    return pointer === undefined ? [] : [{ holder, key, kind: holder === object ? kind : 'schema', pointer }];
  });
}

/** Runs an edit that may move or remove objects. References follow what moved; what was removed becomes a component. */
export function keepingReferences(document: OpenApiDocument, edit: () => void): void {
  const targets = new Map<string, Json | undefined>();
  walkStructure(document, 'document', (object, kind) => {
    for (const { pointer } of linksIn(object, kind))
      if (!targets.has(pointer)) targets.set(pointer, valueAt(document, pointer));
  });
  edit();
  for (const [pointer, target] of targets) {
    const now = valueAt(document, pointer);
    if (now === target || (!isObject(target) && now !== undefined)) targets.delete(pointer);
  }
  if (targets.size === 0) return;

  const moved = new Set(targets.values());
  const homes = new Map<Json, string>();
  const links: Link[] = [];
  const survey = (start: Json, startKind: Kind, pointer: string): void =>
    walkStructure(start, startKind, (object, kind, path) => {
      if (moved.has(object)) homes.set(object, childPointer(pointer, ...path));
      links.push(...linksIn(object, kind));
    });
  survey(document, 'document', '');
  for (const { holder, key, kind, pointer } of links) {
    const target = targets.get(pointer);
    if (target === undefined) continue;
    let home = homes.get(target);
    if (home === undefined) {
      home = addComponent(document, sectionOf(kind) ?? 'schemas', pointerKeys(pointer).at(-1) ?? '', target);
      homes.set(target, home);
      survey(target, kind, home);
    }
    setMember(holder, key, referenceTo(home));
  }
}
