import { describe, expect, it } from 'vitest';
import { diffDocuments } from '../../src/diff/diff.js';
import { valueAt } from '../../src/json/pointer.js';
import { sliceDocument } from '../../src/openapi/slices/slice.js';
import { SchemaReader } from '../../src/schema/reading/reader.js';
import { compileValidator } from '../../src/schema/validation/ajv.js';
import { sourceFromDocument } from '../../src/sources/in-memory.js';
import { api, json, object, ref } from '../harness/sdk.js';

const text = { type: 'string' };
const number = { type: 'number' };
const get = (operationId, schema, rest = {}) => ({ get: { operationId, responses: { 200: json(schema) }, ...rest } });

function fleet(changes = {}) {
  return api({
    paths: {
      '/loads': {
        ...get('listLoads', object({ items: { type: 'array', items: ref('Load') }, total: number })),
        post: { responses: {} },
      },
      '/loads/{id}': get('getLoad', ref('Load'), { security: [{ token: [] }] }),
      '/vehicle': get('getVehicle', ref('Vehicle')),
      '/copy': get('getCopy', { $ref: '#/paths/~1loads/get/responses/200/content/application~1json/schema' }),
    },
    webhooks: {
      moved: { post: { requestBody: json(object({ type: { const: 'moved' }, to: ref('Place'), by: text })) } },
    },
    components: {
      securitySchemes: { token: { type: 'http', scheme: 'bearer' }, unused: { type: 'http', scheme: 'basic' } },
      schemas: {
        Load: object(
          { id: text, origin: ref('Place'), weight: number },
          { additionalProperties: false, minProperties: 3 },
        ),
        Place: object({ city: text, zip: text }),
        Vehicle: {
          oneOf: [ref('Truck'), ref('Van')],
          discriminator: { propertyName: 'kind', mapping: { van: 'Van' } },
        },
        Truck: { allOf: [ref('Vehicle'), object({ kind: text, axles: number, plate: text })] },
        Van: object({ kind: text, doors: number }),
        Ping: { ...object({ at: text }), 'x-waybill-message': true },
        ...changes,
      },
    },
  });
}

function accepts(document, path) {
  const pointer = `/paths/${path.replaceAll('/', '~1')}/get/responses/200/content/application~1json/schema`;
  const validate = compileValidator(
    new SchemaReader(document, 'response').read({ value: valueAt(document, pointer), pointer }),
  );
  return (value) => validate(value).length === 0;
}

describe('a slice', () => {
  it('is everything when it lists nothing', () => {
    const document = fleet();
    expect(sliceDocument(document, { operations: [] })).toBe(document);
  });

  it('holds the listed operations and what they reach, and leaves the document alone', () => {
    const document = fleet();
    const { paths, webhooks, components } = sliceDocument(document, { operations: ['getLoad', 'post /loads'] });
    expect(paths).toEqual({ '/loads': { post: { responses: {} } }, '/loads/{id}': document.paths['/loads/{id}'] });
    expect(webhooks).toBeUndefined();
    expect(Object.keys(components.schemas)).toEqual(['Load', 'Place']);
    expect(Object.keys(components.securitySchemes)).toEqual(['token']);
    expect(document).toEqual(fleet());
  });

  it('takes webhooks and messages by name', () => {
    const sliced = sliceDocument(fleet(), { webhooks: ['moved'], messages: ['Ping'] });
    expect([sliced.paths, Object.keys(sliced.webhooks), Object.keys(sliced.components.schemas)]).toEqual([
      {},
      ['moved'],
      ['Place', 'Ping'],
    ]);
  });

  it('keeps what is referred to inside an operation that it leaves out', () => {
    const sliced = sliceDocument(fleet(), { operations: ['getCopy'] });
    expect(Object.keys(sliced.paths)).toEqual(['/copy']);
    expect(
      [
        { items: [], total: 0 },
        { items: [{}], total: 0 },
      ].map(accepts(sliced, '/copy')),
    ).toEqual([true, false]);
  });

  it.each([
    [{ operations: ['getLaod'] }, 'unknown-operation', 'Did you mean "getLoad"?'],
    [{ webhooks: ['getLoad'] }, 'unknown-webhook', 'Its names include: webhook POST moved, moved'],
    [{ messages: ['ping'] }, 'unknown-message', 'Did you mean "Ping"?'],
    [{ fields: { getLoad: ['origin.cty'] } }, 'unknown-field', 'Did you mean "city"?'],
    [{ fields: { listLoads: ['items.id'] } }, 'unknown-field', 'items is a list: put [] after it.'],
    [
      { operations: ['listLoads'], fields: { getLoad: ['id'] } },
      'fields-outside-slice',
      'Add it to the operations, or remove its fields.',
    ],
  ])('refuses %j, unless it is for another version', (slice, code, remedy) => {
    expect(() => sliceDocument(fleet(), slice)).toThrow(expect.objectContaining({ code, remedy }));
    expect(sliceDocument(fleet(), slice, { skipMissing: true }).openapi).toBe('3.1.0');
  });
});

describe('the fields of a slice', () => {
  const load = { id: 'a', origin: { city: 'Waco', zip: '76701' }, weight: 1 };
  const slice = { operations: ['listLoads', 'getLoad'], fields: { listLoads: ['items[].origin.city'] } };

  it('are the only ones checked, also in a closed object, while a shared schema stays whole elsewhere', () => {
    const sliced = sliceDocument(fleet(), slice);
    const pages = [[load], [{ origin: { city: 'Waco', zip: 1 }, extra: 1 }], [{ origin: { city: 1 } }], [{}]];
    expect(pages.map((items) => accepts(sliced, '/loads')({ items }))).toEqual([true, true, false, false]);
    expect([load, { ...load, weight: '1' }].map(accepts(sliced, '/loads/{id}'))).toEqual([true, false]);
  });

  it('keep the tag of a union', () => {
    const sliced = sliceDocument(fleet(), { operations: ['getVehicle'], fields: { getVehicle: ['axles'] } });
    const vehicles = [{ kind: 'Truck', axles: 2 }, { kind: 'van' }, { kind: 'Truck', axles: '2' }, { kind: 'bus' }];
    expect(vehicles.map(accepts(sliced, '/vehicle'))).toEqual([true, true, false, false]);
    expect(sliced.components).toBeUndefined();
  });

  it('are still checked in a union with no tag', () => {
    const document = fleet({ Vehicle: { oneOf: [object({ axles: number }), object({ doors: number })] } });
    const sliced = sliceDocument(document, { fields: { getVehicle: ['axles'] } });
    expect([{ axles: 2 }, { doors: 2 }, { axles: '2' }].map(accepts(sliced, '/vehicle'))).toEqual([true, true, false]);
  });

  it('reach into maps, and through recursion', () => {
    const Vehicle = object({ name: text, parts: { type: 'object', additionalProperties: ref('Vehicle') } });
    const sliced = sliceDocument(fleet({ Vehicle }), { fields: { getVehicle: ['parts.*.name'] } });
    expect([{ parts: { a: { name: 'x' } } }, { parts: { a: {} } }].map(accepts(sliced, '/vehicle'))).toEqual([
      true,
      false,
    ]);
  });

  it('keep the constants of a webhook', () => {
    const sliced = sliceDocument(fleet(), { webhooks: ['moved'], fields: { moved: ['to.city'] } });
    expect(sliced.webhooks.moved.post.requestBody.content['application/json'].schema.required).toEqual(['type', 'to']);
  });

  it.each([
    ['none', object({ city: text, zip: number })],
    ['major', object({ city: number, zip: text })],
    ['major', object({ zip: text })],
  ])('make the bump %s when Place becomes %j', async (bump, Place) => {
    const [older, newer] = [fleet(), fleet({ Place })].map((document) =>
      sourceFromDocument(
        'fleet',
        sliceDocument(document, { ...slice, operations: ['listLoads'] }, { skipMissing: true }),
      ),
    );
    expect((await diffDocuments(await older, await newer)).bump).toBe(bump);
  });
});

it('keeps a security scheme that a requirement names by reference', () => {
  const document = { ...fleet(), security: [{ '#/components/securitySchemes/unused': [] }] };
  const { components } = sliceDocument(document, { operations: ['getVehicle'] });
  expect(Object.keys(components.securitySchemes)).toEqual(['unused']);
});
