// A whole document, between OpenAPI 3.0, 3.1 and 3.2.

import { copyJson } from '../../json/key-order.js';
import { childPointer, pointerOfReference, referenceTo, valueAt } from '../../json/pointer.js';
import {
  isObject,
  itemsOf,
  type Json,
  type JsonObject,
  member,
  membersOf,
  type OpenApiDocument,
  setMember,
} from '../../json/value.js';
import {
  asSchemaObject,
  downgradeSchema,
  dropIgnoredSiblings,
  spellOutIdioms,
  upgradeSchema,
} from '../../schema/dialects.js';
import { keepSiblings, referencesInOtherDialects } from '../../schema/reading/declared-dialects.js';
import { type Kind, walkStructure } from '../../schema/reading/document-structure.js';
import { isStyledPart, STYLE_FIELDS } from '../serialization.js';
import { keepingReferences } from './keep-references.js';

export type OpenApiVersion = '3.0' | '3.1';

/** Something that the target version cannot say, at its pointer in the original. */
export interface Loss {
  pointer: string;
  message: string;
}

type Step = (object: JsonObject, kind: Kind, lose: (message: string) => void, document: OpenApiDocument) => void;

function rename(object: JsonObject, from: string, to: string): void {
  if (object[from] === undefined) return;
  object[to] = object[from];
  delete object[from];
}

/** The parts, in a map of media types, whose style 3.0 ignores and 3.1 applies. */
function styledParts(content: JsonObject): [name: string, encoding: Json][] {
  return membersOf(content).flatMap(([mediaType, media]) =>
    membersOf(member(media, 'encoding')).filter(([, encoding]) => isStyledPart(mediaType, encoding)),
  );
}

const from30To31: Step = (object, kind, lose) => {
  for (const [name, encoding] of kind === 'mediaType{}' ? styledParts(object) : []) {
    if (isObject(encoding)) for (const key of STYLE_FIELDS) delete encoding[key];
    lose(`OpenAPI 3.0 ignores the style of the part ${name}, so it is left out`);
  }
  if (kind !== 'schema') return;
  const ignored = dropIgnoredSiblings(object);
  if (ignored.length > 0)
    lose(`OpenAPI 3.0 ignores ${ignored.join(', ')} beside $ref, so it is left out; put the $ref in an allOf`);
  upgradeSchema(object);
};

const from31To30: Step = (object, kind, lose) => {
  if (kind === 'schema') {
    for (const keyword of downgradeSchema(object)) lose(`OpenAPI 3.0 has no ${keyword}, so this check is left out`);
    return;
  }
  if (kind === 'schema{}')
    for (const [name, value] of membersOf(object)) setMember(object, name, asSchemaObject(value));
  for (const [name] of kind === 'mediaType{}' ? styledParts(object) : [])
    lose(`OpenAPI 3.0 ignores the style of the part ${name}`);
  if (kind.endsWith('{}')) return;
  if (typeof object.schema === 'boolean') object.schema = asSchemaObject(object.schema);
  if (kind !== 'pathItem' && object.$ref !== undefined)
    for (const key of ['summary', 'description']) delete object[key];
  if (kind === 'operation' && membersOf(object.responses).length === 0) {
    object.responses = { default: { description: 'Not documented.' } };
    lose('OpenAPI 3.0 needs a response, so a default one is added');
  }
  if (kind === 'securityScheme' && object.type === 'mutualTLS')
    lose('OpenAPI 3.0 has no mutualTLS; it is kept, and other tools may reject it');
};

const NEW_IN_32: Partial<Record<Kind, string[]>> = {
  document: ['$self'],
  pathItem: ['query', 'additionalOperations'],
  response: ['summary'],
  mediaType: ['itemSchema', 'prefixEncoding', 'itemEncoding', 'description'],
  encoding: ['encoding', 'prefixEncoding', 'itemEncoding'],
  example: ['dataValue', 'serializedValue'],
  discriminator: ['defaultMapping'],
  securityScheme: ['oauth2MetadataUrl', 'deprecated'],
};

/** Spells a `nodeType` with `attribute` or `wrapped`, where they can say it. */
function respellNodeType({ xml, type }: JsonObject): void {
  if (!isObject(xml)) return;
  const isList = [type].flat().includes('array');
  if (xml.nodeType === 'attribute') xml.attribute = true;
  else if (xml.nodeType === 'element' && isList) xml.wrapped = true;
  else if (xml.nodeType !== (isList ? 'none' : 'element')) return;
  delete xml.nodeType;
}

const from32To31: Step = (object, kind, lose, document) => {
  const demote = (holder: Json | undefined, keys: string[] = []): void => {
    for (const key of keys) {
      if (!isObject(holder) || holder[key] === undefined) continue;
      rename(holder, key, `x-oai-${key}`);
      lose(`"${key}" is new in OpenAPI 3.2, and is kept as x-oai-${key}, which other tools ignore`);
    }
  };
  while (kind === 'mediaType' && typeof object.$ref === 'string') {
    const target = copyJson(valueAt(document, pointerOfReference(object.$ref) ?? ''));
    delete object.$ref;
    Object.assign(object, target);
  }
  if (kind === 'schema') {
    respellNodeType(object);
    demote(object.xml, ['nodeType']);
  }
  if (object.$ref !== undefined && kind !== 'pathItem') return;
  if (kind === 'example' && object.value === undefined) rename(object, 'dataValue', 'value');
  if (kind === 'response') object.description ??= object.summary ?? '';
  demote(object, NEW_IN_32[kind]);
  if (kind === 'securityScheme') demote(object.flows, ['deviceAuthorization']);
  if (kind === 'document') for (const tag of itemsOf(object.tags)) demote(tag, ['summary', 'parent', 'kind']);
  if (/^(document|pathItem|operation)$/.test(kind))
    for (const server of itemsOf(object.servers)) demote(server, ['name']);
  if (kind === 'parameter' && (object.in === 'querystring' || object.style === 'cookie')) {
    lose('this form of parameter is new in OpenAPI 3.2; it is kept, and other tools may reject it');
  }
  if (kind === 'parameter' && object.allowReserved === true && (object.in === 'path' || object.in === 'cookie'))
    lose('before OpenAPI 3.2, allowReserved applies to a query alone');
};

/** 3.0 has no `components.pathItems`. Those that are used are written out where they are first used. */
function inlinePathItems(document: OpenApiDocument): void {
  const homes = new Map<Json, string>();
  walkStructure(
    { ...document, components: { ...(document.components as JsonObject), pathItems: undefined } },
    'document',
    (object, kind, path) => {
      while (
        kind === 'pathItem' &&
        typeof object.$ref === 'string' &&
        object.$ref.startsWith('#/components/pathItems/')
      ) {
        const target = valueAt(document, pointerOfReference(object.$ref) ?? '') ?? {};
        const home = homes.get(target);
        const isOwnCallback = home !== undefined && childPointer('', ...path).startsWith(`${home}/`);
        if (isOwnCallback) {
          object.$ref = referenceTo(home);
          return;
        }
        homes.set(target, childPointer('', ...path));
        delete object.$ref;
        Object.assign(object, { ...(copyJson(target) as JsonObject), ...object });
      }
    },
  );
  if (isObject(document.components)) delete document.components.pathItems;
}

function finish30(document: OpenApiDocument, losses: Loss[]): void {
  for (const [name] of membersOf(document.webhooks)) {
    losses.push({
      pointer: childPointer('/webhooks', name),
      message: `OpenAPI 3.0 has no webhooks, so ${name} is kept under x-webhooks, which many tools ignore`,
    });
  }
  rename(document, 'webhooks', 'x-webhooks');
  if (member(document.components, 'pathItems') !== undefined) inlinePathItems(document);
  delete document.jsonSchemaDialect;
  document.paths ??= {};
  if (!isObject(document.info)) return;
  rename(document.info, 'summary', 'x-summary');
  if (isObject(document.info.license)) rename(document.info.license, 'identifier', 'x-identifier');
}

/** A copy of a document in another version, or the document itself if it has that version. */
export function convertDocument(
  original: OpenApiDocument,
  version: OpenApiVersion,
): { document: OpenApiDocument; losses: Loss[] } {
  const from = original.openapi.slice(0, 3);
  if (from === version) return { document: original, losses: [] };
  const document = copyJson(original);
  const losses: Loss[] = [];
  const apply = (step: Step): void => {
    // Listed first, so that each object is rewritten once, and known by its old pointer, wherever it is moved.
    const objects: [JsonObject, Kind, string][] = [];
    walkStructure(document, 'document', (object, kind, path) =>
      objects.push([object, kind, childPointer('', ...path)]),
    );
    for (const [object, kind, pointer] of objects.reverse())
      step(object, kind, (message) => losses.push({ pointer, message }), document);
  };
  keepingReferences(document, () => {
    // The steps go by the document's version, so a schema in another dialect is respelled for that first.
    for (const { value } of referencesInOtherDialects(document)) {
      if (from === '3.0') keepSiblings(value);
      else dropIgnoredSiblings(value);
    }
    walkStructure(document, 'document', (object, kind) => kind === 'schema' && spellOutIdioms(object));
    if (from === '3.0') apply(from30To31);
    if (from === '3.0' && document.webhooks === undefined) rename(document, 'x-webhooks', 'webhooks');
    if (from === '3.2') apply(from32To31);
    if (from === '3.2' && isObject(document.components)) delete document.components.mediaTypes;
    if (version === '3.0') apply(from31To30);
    losses.reverse();
    if (version === '3.0') finish30(document, losses);
  });
  document.openapi = version === '3.0' ? '3.0.3' : '3.1.0';
  return { document, losses };
}
