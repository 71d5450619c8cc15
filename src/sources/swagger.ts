// Swagger 2.0 -> OpenAPI 3.0, through swagger2openapi.
import upgrader from 'swagger2openapi';
import {
  isObject,
  itemsOf,
  type Json,
  type JsonObject,
  member,
  membersOf,
  type OpenApiDocument,
} from '../document/json.js';
import { objectFrom, orderedKeys, rememberKeyOrder } from '../document/key-order.js';
import { childPointer, pointerKeys, valueAt } from '../document/pointer.js';
import type { SourceDocument } from '../document/source.js';
import { walkStructure } from '../document/structure.js';
import { InputError, messageOf } from '../support/errors.js';
import type { Bundle } from './bundle/bundle.js';

const WARNING = 'x-s2o-warning';
/** The upgrader drops the `collectionFormat` of a form's field, and keeps extensions. */
const LIST_FORM = 'x-waybill-collection-format';
const LIST_STYLES = new Map([
  ['csv', 'form'],
  ['ssv', 'spaceDelimited'],
  ['pipes', 'pipeDelimited'],
]);
const SECTIONS = new Map([
  ['schemas', 'definitions'],
  ['securitySchemes', 'securityDefinitions'],
]);

function mapJson(value: Json, mapKey: (key: string) => string, mapLeaf: (leaf: Json) => Json): Json {
  if (Array.isArray(value)) return Array.from(value, (item) => mapJson(item ?? null, mapKey, mapLeaf));
  if (!isObject(value)) return mapLeaf(value);
  return objectFrom(membersOf(value).map(([key, item]) => [mapKey(key), mapJson(item, mapKey, mapLeaf)]));
}

/** The upgrader rewrites `$ref` and drops null even in examples, and knows no bigint: such values travel as tokens. */
function shield(swagger: JsonObject): { shielded: Json; restore(value: Json): Json } {
  const marker = crypto.randomUUID();
  const hidden = new Map<Json, Json>();
  const hide = (value: Json): string => {
    hidden.set(`${marker}-${hidden.size}`, value);
    return `${marker}-${hidden.size - 1}`;
  };
  const hideData = (holder: JsonObject, key: string): void => {
    const value = holder[key];
    if (typeof value === 'object') holder[key] = hide(value);
  };
  walkStructure(swagger, 'document', (object, kind) => {
    if (kind === 'response' && isObject(object.examples))
      for (const key in object.examples) hideData(object.examples, key);
    if (kind !== 'schema' && kind !== 'parameter' && kind !== 'header') return;
    if (object.in === 'formData' && object.type === 'array') object[LIST_FORM] = object.collectionFormat ?? 'csv';
    for (const key of ['example', 'x-example', 'default']) hideData(object, key);
    if (Array.isArray(object.enum))
      object.enum = object.enum.map((item) => (typeof item === 'object' ? hide(item) : item));
  });
  const shielded = mapJson(
    swagger,
    (key) => (key === '__proto__' ? hide(key) : key),
    (leaf) => (typeof leaf === 'bigint' ? hide(leaf) : leaf),
  );
  const reveal = (token: Json): Json => (hidden.has(token) ? (hidden.get(token) ?? null) : token);
  return { shielded, restore: (value) => mapJson(value, (key) => String(reveal(key)), reveal) };
}

/** Where a place in the upgraded document stood before, as nearly as can be told. */
function pointerBefore(pointer: string, swagger: JsonObject, upgraded: Json): string {
  const keys = pointerKeys(pointer);
  if (keys[0] === 'components') keys.splice(0, 2, SECTIONS.get(keys[1] ?? '') ?? keys[1] ?? 'definitions');
  const isOperation = keys[0] === 'paths';
  const parameters = isOperation ? itemsOf(valueAt(swagger, childPointer('', ...keys.slice(0, 3), 'parameters'))) : [];
  if (isOperation && keys[3] === 'requestBody') {
    const index = parameters.findIndex((each) => /^(body|formData)$/.test(String(member(each, 'in'))));
    keys.splice(3, keys[4] === 'content' ? 3 : 1, 'parameters', String(Math.max(index, 0)));
  } else if (isOperation && keys[3] === 'parameters' && keys[4] !== undefined) {
    const name = member(valueAt(upgraded, childPointer('', ...keys.slice(0, 5))), 'name');
    const index = parameters.findIndex((each) => name !== undefined && member(each, 'name') === name);
    if (index >= 0) keys[4] = String(index);
    if (keys[5] === 'schema') keys.splice(5, 1);
  }
  const content = keys[0] === 'responses' ? 2 : 5;
  if (keys[content - 2] === 'responses' && keys[content] === 'content') keys.splice(content, 2);
  return childPointer('', ...keys);
}

/** Says in `encoding` how a form's lists are joined. Gives those for which OpenAPI 3.0 has no words. */
function encodeLists(content: JsonObject, mediaType: string): string[] {
  const lost: string[] = [];
  for (const [name, field] of membersOf(member(content.schema, 'properties'))) {
    if (!isObject(field) || field[LIST_FORM] === undefined) continue;
    const form = String(field[LIST_FORM]);
    delete field[LIST_FORM];
    if (form === 'multi') continue;
    const style = mediaType === 'application/x-www-form-urlencoded' && LIST_STYLES.get(form);
    if (style) content.encoding = objectFrom([...membersOf(content.encoding), [name, { style, explode: false }]]);
    else lost.push(`the form field ${name} is repeated for each item, and is no longer joined as ${form}`);
  }
  return lost;
}

export async function upgradeSwagger(
  name: string,
  { document: swagger, warnings, locate }: Bundle,
): Promise<SourceDocument> {
  const { shielded, restore } = shield(swagger);
  // `text` spares it from writing the whole document as YAML.
  const options = {
    patch: true,
    warnOnly: true,
    anchors: true,
    refSiblings: 'preserve',
    targetVersion: '3.0.3',
    text: '{}',
  };
  const { openapi } = await upgrader.convertObj(shielded, options).catch((cause) => {
    throw new InputError('bad-swagger', `${name}: cannot upgrade this Swagger 2.0 document: ${messageOf(cause)}`, {
      remedy: 'Check it against the Swagger 2.0 specification.',
      cause,
    });
  });
  const document = restore(openapi) as OpenApiDocument;
  const locateUpgraded = (pointer: string) => locate(pointerBefore(pointer, swagger, document));
  walkStructure(document, 'document', (object, kind, path) => {
    const before = kind === 'responses' && valueAt(swagger, childPointer('', ...path));
    if (isObject(before)) rememberKeyOrder(object, orderedKeys(before));
    const losses = kind === 'mediaType' ? encodeLists(object, String(path.at(-1))) : [];
    if (typeof object[WARNING] === 'string') {
      losses.push(object[WARNING]);
      delete object[WARNING];
    }
    for (const loss of losses) {
      warnings.push({ message: `in OpenAPI 3.0: ${loss}`, location: locateUpgraded(childPointer('', ...path)) });
    }
  });
  return { name, document, warnings, locate: locateUpgraded };
}
