// The `paths` type that openapi-fetch takes. openapi-typescript lays it out, from an outline of the slice in which each
// schema is already a type. So the types follow Waybill's reading of the schemas, as those of its own client do.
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
import { printOutline, type TypePrinter } from '../typescript/types.js';

const FETCH_METHOD = /^(GET|PUT|POST|DELETE|OPTIONS|HEAD|PATCH|TRACE)$/;
/** openapi-typescript refers to an operation through a JSON pointer, which other characters do not survive. */
const PLAIN_ID = /^[A-Za-z][\w ./:-]*$/;

/** openapi-typescript reads names as parts of a URI, and throws at a stray "%". So this stands for one until it is done. */
const PERCENT = '-waybill-percent-sign-';

function withoutPercent(name: string): string {
  return name.replaceAll('%', PERCENT);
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

export function printPaths(input: SdkInput): Sdk {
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
  const outline = printOutline({
    paths: pathItemsOf(operations),
    webhooks: pathItemsOf(webhooks),
    components: { schemas },
  });
  const code = banner(identityOf(input)) + [outline.replaceAll(PERCENT, '%'), ...types.print()].join('\n');
  return { files: new Map([[OWN_CLIENT_FILES['openapi-typescript'], code]]), warnings };
}
