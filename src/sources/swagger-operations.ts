// Rewrites a Swagger 2.0 document, in place, where swagger2openapi would lose what an operation says.

import { sameJson } from '../json/equality.js';
import { copyJson, objectFrom } from '../json/key-order.js';
import { follow } from '../json/references.js';
import {
  isObject,
  itemsOf,
  type Json,
  type JsonObject,
  member,
  membersOf,
  type OpenApiDocument,
  textOf,
} from '../json/value.js';
import { type Operation, operationsIn } from '../openapi/operations.js';
import { LIST_FORMAT } from '../openapi/serialization.js';
import { walkStructure } from '../schema/reading/document-structure.js';

/** Takes a form's `encoding` through the upgrader, which moves a parameter's extensions to the request body. */
export const FORM_ENCODING = 'x-waybill-encoding';

const [FORM, MULTIPART] = ['application/x-www-form-urlencoded', 'multipart/form-data'];
const LIST_STYLES = new Map([
  ['csv', 'form'],
  ['ssv', 'spaceDelimited'],
  ['pipes', 'pipeDelimited'],
]);
const NOT_IN_A_SCHEMA = /^(name|in|required|allowEmptyValue|schema)$/;

const isPayload = (parameter: Json | undefined) => /^(body|formData)$/.test(String(member(parameter, 'in')));

function textsOf(value: Json | undefined): string[] {
  return [value].flat().filter((item) => typeof item === 'string');
}

/** Removes the `collectionFormat` of a list and of the lists within it, and gives them. */
function takeListFormats(list: Json | undefined): string[] {
  if (!isObject(list)) return [];
  const format = textOf(list.collectionFormat) ?? 'csv';
  delete list.collectionFormat;
  const inner = takeListFormats(list.items);
  return list.type === 'array' ? [format, ...inner] : [];
}

function keepListFormat(parameter: JsonObject): void {
  const formats = takeListFormats(parameter);
  const [format, inner] = formats;
  if (format === undefined) return;
  const hasStyle = format === 'csv' || format === 'multi' || (parameter.in === 'query' && LIST_STYLES.has(format));
  if (hasStyle && format !== 'csv') parameter.collectionFormat = format;
  if (!hasStyle || inner) parameter[LIST_FORMAT] = formats.join(' ');
}

/** OpenAPI 3.0 has no styles for multipart, so there the extension stands beside the style of 3.1. */
export function encodingFor(listFormats: string, mediaType: string): JsonObject | undefined {
  if (listFormats === 'multi') return undefined;
  const [format = ''] = listFormats.split(' ');
  const isSaid = LIST_STYLES.has(listFormats) && !/^multipart/i.test(mediaType);
  const style = { style: LIST_STYLES.get(format) ?? 'form', explode: format === 'multi' };
  return isSaid ? style : { ...style, [LIST_FORMAT]: listFormats };
}

function fieldSchemaOf(field: JsonObject): JsonObject {
  const kept = [...membersOf(field).filter(([key]) => !NOT_IN_A_SCHEMA.test(key)), ...membersOf(field.schema)];
  const schema = objectFrom(
    kept.map(([key, value]) => [key.replace(/^x-(example|deprecated)$/, '$1'), copyJson(value)]),
  );
  if (field.schema === undefined) schema.type ??= 'string';
  return schema;
}

/** The fields of a form as one body parameter. */
function formOf(fields: JsonObject[]): JsonObject {
  const schemas = fields.map((field) => [String(field.name), fieldSchemaOf(field)] as const);
  const formats = schemas.map(([name, schema]) => {
    const listFormats = takeListFormats(schema).join(' ');
    // Files cannot be joined.
    return [name, listFormats && member(schema.items, 'type') !== 'file' ? listFormats : undefined] as const;
  });
  const required = fields.filter((field) => field.required === true).map(({ name }) => String(name));
  const schema = { type: 'object', properties: objectFrom(schemas), ...(required.length > 0 && { required }) };
  return { in: 'body', required: required.length > 0, schema, [FORM_ENCODING]: objectFrom(formats) };
}

function formTypesOf(consumes: string[], fields: JsonObject[]): string[] {
  const hasFile = fields.some(({ type, items }) => type === 'file' || member(items, 'type') === 'file');
  const possible = hasFile ? [MULTIPART] : [FORM, MULTIPART];
  const listed = consumes.filter((type) => possible.some((form) => type.trim().toLowerCase().startsWith(form)));
  return listed.length > 0 ? listed : possible.slice(0, 1);
}

/** The upgrader gives a form one media type, and the `required` of its first field. */
function gatherForm(swagger: OpenApiDocument, { value, parameters }: Operation): void {
  const fields = parameters.map((parameter) => parameter.value).filter((parameter) => parameter.in === 'formData');
  if (fields.length === 0) return;
  value.parameters = [...itemsOf(value.parameters), formOf(fields)];
  if (parameters.some((parameter) => parameter.value.in === 'body')) return;
  value.consumes = formTypesOf(textsOf(value.consumes ?? swagger.consumes), fields);
}

/** The upgrader inherits a body only into a list of parameters, and sees no override behind a reference. */
function exposeBody(swagger: OpenApiDocument, { value, parameters, pointer }: Operation): void {
  if (!parameters.some((parameter) => parameter.value.in === 'body')) return;
  value.parameters = itemsOf(value.parameters).map((parameter) => {
    const target = follow(swagger, parameter, pointer)?.value;
    return target !== parameter && target?.in === 'body' ? copyJson(target) : parameter;
  });
}

/** Marks form fields for the upgrader to delete. Deleting them now would shift references to parameters by index. */
function markFormFieldsForRemoval(swagger: OpenApiDocument): void {
  const retired: [list: Json[], index: number, items: Json | undefined][] = [];
  walkStructure(swagger, 'document', ({ parameters }, kind) => {
    if ((kind !== 'pathItem' && kind !== 'operation') || !Array.isArray(parameters)) return;
    for (const [index, parameter] of parameters.entries()) {
      const field = follow(swagger, parameter, '')?.value;
      if (field?.in === 'formData') retired.push([parameters, index, copyJson(field.items)]);
    }
  });
  for (const [list, index, items] of retired) list[index] = { items, 'x-s2o-delete': true };
}

/** The upgrader gives a shared response the document's media types. */
function inlineResponses(swagger: OpenApiDocument, { value: { produces, responses }, pointer }: Operation): void {
  if (produces === undefined || sameJson(produces, swagger.produces ?? []) || !isObject(responses)) return;
  for (const [status, response] of membersOf(responses)) {
    const shared = textOf(member(response, '$ref'))?.startsWith('#/responses/') && follow(swagger, response, pointer);
    if (shared && shared.value.schema !== undefined) responses[status] = copyJson(shared.value);
  }
}

/** The upgrader passes over those of an operation's schemes that the document has too. */
function spellOutServers({ host, basePath = '', schemes }: OpenApiDocument, { value }: Operation): void {
  const own = textsOf(value.schemes);
  if (host === undefined || own.length === 0 || sameJson(own.toSorted(), textsOf(schemes).toSorted())) return;
  value['x-servers'] ??= own.map((scheme) => ({ url: `${scheme}://${host}${String(basePath).replace(/\/$/, '')}` }));
}

function isAuthorization(holder: Json | undefined): boolean {
  return member(holder, 'in') === 'header' && /^authorization$/i.test(String(member(holder, 'name')));
}

/** OpenAPI 3 ignores a parameter of this name, so it becomes a security scheme. */
function secureByHeader(swagger: OpenApiDocument, { value, parameters }: Operation): void {
  const header = parameters.find((parameter) => isAuthorization(parameter.value))?.value;
  if (!header) return;
  const schemes = isObject(swagger.securityDefinitions) ? swagger.securityDefinitions : {};
  const usesHeader = (name: string) => {
    const scheme = member(schemes, name);
    return isAuthorization(scheme) || /^(basic|oauth2)$/.test(String(member(scheme, 'type')));
  };
  const stated = itemsOf(value.security ?? swagger.security).filter(isObject);
  const alternatives = stated.length > 0 ? stated : [{}];
  const lacking = alternatives.filter((alternative) => !Object.keys(alternative).some(usesHeader));
  if (lacking.length === 0) return;
  let name = 'Authorization';
  while (schemes[name] !== undefined && !isAuthorization(schemes[name])) name += 'Header';
  schemes[name] ??= { type: 'apiKey', in: 'header', name: 'Authorization' };
  swagger.securityDefinitions = schemes;
  value.security = copyJson(alternatives).flatMap((alternative) => {
    if (Object.keys(alternative).some(usesHeader)) return [alternative];
    return [{ ...alternative, [name]: [] }, ...(header.required === true ? [] : [alternative])];
  });
}

export function spellOutOperations(swagger: OpenApiDocument): void {
  walkStructure(swagger, 'document', (object, kind) => {
    if (kind === 'header' || (kind === 'parameter' && !isPayload(object))) keepListFormat(object);
  });
  // An operation that several paths refer to is rewritten once.
  const operations = new Map(
    operationsIn(swagger, 'path', { value: swagger.paths, pointer: '/paths' }).map((each) => [each.value, each]),
  );
  for (const operation of operations.values()) {
    for (const step of [exposeBody, gatherForm, inlineResponses, spellOutServers, secureByHeader])
      step(swagger, operation);
  }
  markFormFieldsForRemoval(swagger);
}
