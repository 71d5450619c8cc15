// Rewrites of a whole document that leave every exchange on the wire as it was. Each changes its argument.

import { pointerOfReference, valueAt } from '../../src/json/pointer.js';
import { operationsOf } from '../../src/openapi/operations.js';
import { walkStructure } from '../../src/schema/reading/document-structure.js';

const PREFIX = '#/components/schemas/';

function schemasOf(document) {
  const schemas = [];
  walkStructure(document, 'document', (object, kind) => kind === 'schema' && schemas.push(object));
  return schemas;
}

function replace(target, replacement) {
  for (const key of Object.keys(target)) delete target[key];
  Object.assign(target, replacement);
}

/** Some rewrites move schemas, which would leave a reference into the middle of another schema dangling. */
function hasDeepReferences(document) {
  return schemasOf(document).some(({ $ref }) => typeof $ref === 'string' && $ref.split('/').length !== 4);
}

export const REFACTORINGS = {
  inline(document) {
    const original = structuredClone(document);
    for (const schema of schemasOf(document)) {
      if (typeof schema.$ref !== 'string' || Object.keys(schema).length > 1) continue;
      const target = valueAt(original, pointerOfReference(schema.$ref));
      if (typeof target === 'object') replace(schema, structuredClone(target));
    }
  },

  extract(document) {
    if (hasDeepReferences(document)) return;
    document.components ??= {};
    document.components.schemas ??= {};
    for (const [index, schema] of schemasOf(document).entries()) {
      if (index % 3 !== 1 || schema.$ref || Object.values(document.components.schemas).includes(schema)) continue;
      document.components.schemas[`Part${index}`] = { ...schema };
      replace(schema, { $ref: `${PREFIX}Part${index}` });
    }
  },

  rename(document) {
    const schemas = schemasOf(document);
    // A discriminator may put the names on the wire.
    if (schemas.some(({ discriminator }) => discriminator) || !document.components?.schemas) return;
    for (const schema of schemas) if (schema.$ref) schema.$ref = schema.$ref.replace(PREFIX, `${PREFIX}New`);
    const entries = Object.entries(document.components.schemas);
    document.components.schemas = Object.fromEntries(entries.map(([name, schema]) => [`New${name}`, schema]));
  },

  split(document) {
    if (hasDeepReferences(document)) return;
    for (const schema of schemasOf(document)) {
      const entries = Object.entries(schema.properties ?? {});
      const isOpen = schema.additionalProperties === undefined && !schema.allOf && !schema.$ref;
      if (entries.length < 2 || !isOpen || schema.type !== 'object' || schema.nullable) continue;
      const halves = [entries.slice(0, 1), entries.slice(1)];
      schema.allOf = halves.map((half) => ({ type: 'object', properties: Object.fromEntries(half) }));
      if (schema.required) schema.allOf[1].required = schema.required;
      for (const key of ['type', 'properties', 'required']) delete schema[key];
    }
  },

  upgrade(document) {
    if (!document.openapi.startsWith('3.0') || hasDeepReferences(document)) return;
    document.openapi = '3.1.0';
    for (const schema of schemasOf(document)) {
      if (schema.$ref) replace(schema, { $ref: schema.$ref });
      if (schema.nullable === true && schema.type) schema.type = [schema.type, 'null'];
      delete schema.nullable;
      for (const [bound, exclusive] of [
        ['minimum', 'exclusiveMinimum'],
        ['maximum', 'exclusiveMaximum'],
      ]) {
        if (schema[exclusive] === true) [schema[exclusive], schema[bound]] = [schema[bound], undefined];
        if (schema[exclusive] === false) delete schema[exclusive];
      }
    }
  },

  pushParametersDown(document) {
    if (hasDeepReferences(document)) return;
    const operations = operationsOf(document);
    for (const { value, parameters } of operations) value.parameters = parameters.map((one) => one.value).reverse();
    for (const { pathItem } of operations) delete pathItem.value.parameters;
  },

  reorder(document) {
    if (hasDeepReferences(document)) return;
    for (const schema of schemasOf(document)) {
      for (const key of ['allOf', 'anyOf', 'oneOf', 'enum', 'required'])
        if (Array.isArray(schema[key])) schema[key].reverse();
    }
  },
};
