// The `paths` type that openapi-fetch takes. openapi-typescript lays it out, from an outline of the slice in which each
// schema is already a type. So the types follow Waybill's reading of the schemas, as those of its own client do.
// This is the only file that imports openapi-typescript.
import { createRequire } from 'node:module';
import type { OpenAPI3, SchemaObject } from 'openapi-typescript';
import { type OpenApiDocument, textOf } from '../../json/value.js';
import { sliceDocument, wholeOperations } from '../../openapi/slices/slice.js';
import type { Described } from '../../openapi/wire/description.js';
import type { Content } from '../../runtime/wire/operation.js';
import type { Schema } from '../../schema/normal-form.js';
import { identityOf, type Sdk, type SdkInput } from '../sdk.js';
import { OWN_CLIENT_FILES } from '../target-names.js';
import { bodyType } from '../typescript/operation-types.js';
import { Project } from '../typescript/project.js';
import { banner, commentText } from '../typescript/text.js';
import type { StandIn, TypePrinter } from '../typescript/types.js';

// As CommonJS they load in half the time, since Node need not scan the compiler for its exports.
const require = createRequire(import.meta.url);
const openapi: typeof import('openapi-typescript') = require('openapi-typescript');
const ts: typeof import('typescript') = require('typescript');

const FETCH_METHOD = /^(GET|PUT|POST|DELETE|OPTIONS|HEAD|PATCH|TRACE)$/;
/** openapi-typescript refers to an operation through a JSON pointer, which other characters do not survive. */
const PLAIN_ID = /^[A-Za-z][\w ./:-]*$/;

/** openapi-typescript reads names as parts of a URI, and throws at a stray "%". So this stands for one until it is done. */
const PERCENT = '-waybill-percent-sign-';

function withoutPercent(name: string): string {
  return name.replaceAll('%', PERCENT);
}

/** openapi-typescript's `paths`, `webhooks`, `components` and `operations`, for a document whose schemas are stand-ins. */
async function printOutline(outline: object): Promise<string> {
  const document = { openapi: '3.1.0', info: { title: '', version: '' }, ...outline } as OpenAPI3;
  const codes: string[] = [];
  // Each type is printed as its number between two NULs, which users' text cannot hold, and indented afterwards.
  const transform = (schema: SchemaObject) =>
    ts.factory.createTypeReferenceNode(`\0${codes.push((schema as unknown as StandIn)['x-waybill-type']) - 1}\0`);
  const lines = openapi.astToString(await openapi.default(document, { transform, silent: true })).split('\n');
  const filled = lines.map((line) => {
    const [spaces = ''] = /^(?: {4})*/.exec(line) ?? [];
    const indent = spaces.slice(spaces.length / 2);
    const pieces = line.slice(spaces.length).replaceAll(PERCENT, '%').split('\0');
    const code = pieces.map((piece, index) => (index % 2 === 0 ? piece : codes[Number(piece)])).join('');
    return indent + code.replaceAll('\n', `\n${indent}`);
  });
  return filled.join('\n');
}

function contentOutline(types: TypePrinter, contents: Content<Schema>[], side: 'writer' | 'reader'): object {
  const entries = contents.map((content) => {
    const { mediaType, validate, kind } = content;
    return [
      withoutPercent(mediaType),
      { schema: types.standIn(validate ?? bodyType(types, content, side), kind === 'multipart') },
    ];
  });
  return { content: Object.fromEntries(entries) };
}

function operationOutline(types: TypePrinter, { operation, description }: Described, hasOwnId: boolean): object {
  const { parameters = [], body, responses } = description;
  const summary = textOf(operation.value.summary);
  const bodySide = operation.kind === 'webhook' ? 'reader' : 'writer';
  return {
    operationId: hasOwnId ? operation.operationId : undefined,
    summary: summary && commentText(summary),
    deprecated: operation.value.deprecated === true,
    parameters: parameters.map(({ name, in: place, required, validate }) => ({
      name: withoutPercent(name),
      in: place,
      required,
      schema: types.standIn(validate ?? 'string'),
    })),
    requestBody: body && { required: body.required, ...contentOutline(types, body.content, bodySide) },
    responses: Object.fromEntries(
      Object.entries(responses).map(([status, { content }]) => [status, contentOutline(types, content, 'reader')]),
    ),
  };
}

/** The slice, with every schema of its whole operations. Code goes on naming a schema of which it reads a part. */
function slicedWithSchemas({ document, slice = {} }: SdkInput): OpenApiDocument {
  const { components } = sliceDocument(document, wholeOperations(slice));
  return { ...sliceDocument(document, slice), components };
}

export async function printPaths(input: SdkInput): Promise<Sdk> {
  const { types, definitions, operations, webhooks } = new Project(slicedWithSchemas(input), input.document);
  const uses = new Map<string | undefined, number>();
  for (const { operation } of [...operations, ...webhooks]) {
    uses.set(operation.operationId, (uses.get(operation.operationId) ?? 0) + 1);
  }
  const warnings: string[] = [];
  const pathItemsOf = (all: Described[]) => {
    const items = new Map<string, object>();
    for (const described of all) {
      const { method, path, label, operationId = '' } = described.operation;
      if (FETCH_METHOD.test(method)) {
        const outline = operationOutline(types, described, uses.get(operationId) === 1 && PLAIN_ID.test(operationId));
        items.set(path, { ...items.get(path), [method.toLowerCase()]: outline });
      } else warnings.push(`${label} is left out of the paths type, since openapi-typescript has no such method.`);
    }
    return Object.fromEntries(Array.from(items, ([path, item]) => [withoutPercent(path), item]));
  };
  const schemas = Object.fromEntries(
    definitions.components.map(({ key, name }) => [withoutPercent(key), types.standIn(name)]),
  );
  const outline = await printOutline({
    paths: pathItemsOf(operations),
    webhooks: pathItemsOf(webhooks),
    components: { schemas },
  });
  const code = banner(identityOf(input)) + [outline, ...types.print()].join('\n');
  return { files: new Map([[OWN_CLIENT_FILES['openapi-typescript'], code]]), warnings };
}
