import { childPointer } from '../json/pointer.js';
import { isObject, type Json, type JsonObject, member, setMember } from '../json/value.js';

/** Adds a component under the wanted name, or the nearest one that is free, and gives its pointer. */
export function addComponent(document: JsonObject, section: string, wanted: string, value: Json): string {
  const components = isObject(document.components) ? document.components : {};
  const entries = isObject(components[section]) ? components[section] : {};
  document.components = Object.assign(components, { [section]: entries });
  const name = unusedName(componentName(wanted), (candidate) => member(entries, candidate) !== undefined);
  setMember(entries, name, value);
  return childPointer('/components', section, name);
}

/** The nearest name that OpenAPI allows for a component. */
export function componentName(wanted: string): string {
  const unaccented = wanted.normalize('NFKD').replace(/\p{M}/gu, '');
  return unaccented.replace(/[^\w.-]+/g, '_') || 'Component';
}

export function unusedName(wanted: string, isTaken: (name: string) => boolean): string {
  let name = wanted;
  for (let number = 2; isTaken(name); number++) name = `${wanted}-${number}`;
  return name;
}
