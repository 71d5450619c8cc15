// Schemas whose letter is not their meaning, with payloads that the meaning accepts and refuses.
import { object, ref } from '../diff/support.js';

export const TEXT = { type: 'string' };
export const COUNT = { type: 'integer' };
export const requiring = (properties, more = {}) => object(properties, { required: Object.keys(properties), ...more });
export const closed = (schema) => ({ ...schema, additionalProperties: false });
export const extending = (base, properties, more = {}) => ({ allOf: [ref(base), requiring(properties)], ...more });

/** A base named Root, which Van and Tanker extend. */
export function vehicles({ discriminator = {}, base = {}, ...more } = {}) {
  return {
    Root: { ...requiring({ kind: TEXT }), discriminator: { propertyName: 'kind', ...discriminator }, ...base },
    Van: extending('Root', { pallets: COUNT }),
    Tanker: extending('Root', { litres: COUNT }),
    ...more,
  };
}

export const MAPPING = { van: ref('Van').$ref, tanker: 'Tanker' };
const van = (kind) => ({ kind, pallets: 1 });

/** Each has named schemas, of which Root is judged. `note` is a part of the warning that its author gets. */
export const IDIOMS = [
  {
    name: 'a base with a mapping',
    schemas: vehicles({ discriminator: { mapping: MAPPING } }),
    valid: [van('van'), { kind: 'tanker', litres: 1 }],
    invalid: [{ kind: 'van' }, van('tanker'), van('Van'), { kind: 'Root' }],
    note: 'list them in a oneOf',
  },
  {
    name: 'a base with no mapping',
    schemas: vehicles(),
    valid: [van('Van'), { kind: 'Root' }],
    invalid: [{ kind: 'Van' }, van('Boat')],
  },
  {
    name: 'a base whose enum has the names in another case, and one value more',
    schemas: vehicles({ base: requiring({ kind: { enum: ['van', 'tanker', 'other'] } }) }),
    valid: [van('van'), { kind: 'other' }],
    invalid: [{ kind: 'van' }, van('Van')],
  },
  {
    name: 'a base with numbers for tags',
    schemas: vehicles({ base: requiring({ kind: COUNT }), discriminator: { mapping: { 1: 'Van', 2: 'Tanker' } } }),
    valid: [van(1)],
    invalid: [van(2), van('1')],
  },
  {
    name: 'a tag extension',
    schemas: vehicles({ Van: extending('Root', { pallets: COUNT }, { 'x-ms-discriminator-value': 'v' }) }),
    valid: [van('v')],
    invalid: [{ kind: 'v' }, van('Van')],
  },
  {
    name: 'subtypes over several levels, one of them with no properties',
    schemas: vehicles({ Reefer: extending('Van', { celsius: COUNT }), Cart: { allOf: [ref('Root')] } }),
    valid: [van('Van'), { ...van('Reefer'), celsius: 4 }, { kind: 'Cart' }],
    invalid: [van('Reefer'), { kind: 'Reefer', celsius: 4 }],
  },
  {
    name: 'a second discriminator below the first',
    schemas: vehicles({
      Van: extending('Root', { body: TEXT }, { discriminator: { propertyName: 'body' } }),
      Reefer: extending('Van', { celsius: COUNT }),
    }),
    valid: [{ kind: 'Van', body: 'Reefer', celsius: 4 }],
    invalid: [
      { kind: 'Van', body: 'Reefer' },
      { kind: 'Reefer', body: 'Reefer', celsius: 4 },
    ],
  },
  {
    name: 'a defaultMapping',
    openapi: '3.2.0',
    schemas: vehicles({ discriminator: { mapping: { van: 'Van' }, defaultMapping: 'Tanker' } }),
    valid: [van('van'), { kind: 'boat', litres: 1 }],
    invalid: [{ kind: 'van', litres: 1 }, { kind: 'boat' }],
  },
  {
    name: 'a base whose tag is optional',
    schemas: vehicles({ base: { required: undefined }, discriminator: { mapping: MAPPING } }),
    valid: [{}, van('van')],
    invalid: [{ kind: 'van' }],
  },
  {
    name: 'a closed base with closed subtypes',
    schemas: vehicles({
      base: { additionalProperties: false },
      Van: { allOf: [ref('Root'), closed(requiring({ pallets: COUNT }))] },
    }),
    valid: [van('Van'), { kind: 'Tanker', litres: 1 }],
    invalid: [{ ...van('Van'), litres: 1 }, van('Root')],
  },
  {
    name: 'a base with more properties written beside it',
    schemas: {
      Root: object({ vehicle: { allOf: [ref('Base'), object({ etag: TEXT })] } }),
      Base: vehicles().Root,
      Van: extending('Base', { pallets: COUNT }),
    },
    valid: [{ vehicle: { ...van('Van'), etag: 'a' } }],
    invalid: [{ vehicle: { kind: 'Van', pallets: 'one' } }, { vehicle: { ...van('Van'), etag: 1 } }],
  },
  {
    name: 'a mapped base with an abstract step and a nullable alias',
    schemas: vehicles({
      discriminator: { mapping: { van: 'Van' } },
      Road: extending('Root', {}),
      Van: extending('Road', { pallets: COUNT }),
      Cart: { allOf: [ref('Root')], nullable: true },
    }),
    valid: [van('van')],
    invalid: [null, { kind: 'Road' }, { kind: 'Cart' }],
  },
  {
    name: 'a tag that a subtype has as its default, and one that an open list suggests',
    schemas: vehicles({
      base: requiring({ kind: { anyOf: [TEXT, { enum: ['boat'] }] } }),
      Van: extending('Root', { kind: { default: 'v' }, pallets: COUNT }),
    }),
    valid: [van('v'), { kind: 'boat' }],
    invalid: [{ kind: 'v' }],
  },
  {
    name: 'a oneOf of a closed base and its subtypes, with no tag',
    schemas: {
      Root: { oneOf: [ref('Base'), ref('Van')] },
      Base: closed(object({ id: TEXT })),
      Van: closed({ allOf: [ref('Base')], ...object({ pallets: COUNT }) }),
    },
    valid: [{ id: 'a' }, { id: 'a', pallets: 1 }],
    invalid: [{ pallets: 'one' }],
  },
  {
    name: 'a oneOf of an enum and any string',
    schemas: { Root: { oneOf: [{ ...TEXT, enum: ['a'] }, TEXT] } },
    valid: ['a', 'b'],
    invalid: [1],
  },
  {
    name: 'alternatives that inherit their discriminator',
    schemas: {
      Root: { oneOf: [ref('Van'), ref('Tanker')] },
      Base: { ...requiring({ kind: TEXT }), discriminator: { propertyName: 'kind' } },
      Van: { allOf: [ref('Base'), object({ pallets: COUNT })] },
      Tanker: { allOf: [ref('Base'), object({ litres: COUNT })] },
    },
    valid: [van('Van'), { kind: 'Tanker' }],
    invalid: [{ kind: 'Van', pallets: 'one' }, { kind: 'Boat' }],
  },
  {
    name: 'tags that have a default and are not required',
    schemas: {
      Root: { oneOf: [ref('Van'), ref('Tanker')], discriminator: { propertyName: 'kind' } },
      Van: object({ kind: { enum: ['van'], default: 'van' }, pallets: COUNT }),
      Tanker: object({ kind: { enum: ['tanker'], default: 'tanker' }, litres: COUNT }),
    },
    valid: [{ pallets: 1 }, van('van')],
    invalid: [{ kind: 'van', pallets: 'one' }],
  },
  {
    name: 'properties with no type',
    schemas: { Root: { properties: { stops: { items: TEXT } } } },
    valid: [{ stops: ['a'] }],
    invalid: ['text', [], { stops: 'a' }],
    note: 'Add type: object',
  },
  {
    name: 'properties with no type, beside a schema that names one',
    schemas: {
      Root: { type: ['object', 'null'], allOf: [{ required: ['a'] }], not: { required: ['b'], type: 'object' } },
    },
    valid: [null, { a: 1 }],
    invalid: [{}],
  },
  {
    name: 'a bare nullable as an alternative',
    openapi: '3.0.3',
    schemas: { Root: { anyOf: [ref('Load'), { nullable: true }] }, Load: requiring({ id: TEXT }) },
    valid: [null, { id: 'a' }],
    invalid: [{}, 1],
    note: 'is read as null',
  },
  {
    name: 'nullable beside a $ref',
    openapi: '3.0.3',
    schemas: { Root: requiring({ load: { ...ref('Load'), nullable: true } }), Load: requiring({ id: TEXT }) },
    valid: [{ load: null }],
    invalid: [{ load: {} }],
    note: 'does not allow null',
  },
  {
    name: 'nullable as a part of allOf',
    openapi: '3.0.3',
    schemas: { Root: { allOf: [ref('Load'), { nullable: true }] }, Load: requiring({ id: TEXT }) },
    valid: [null, { id: 'a' }],
    invalid: [{}],
  },
  {
    name: 'a type with null as a part of allOf',
    schemas: { Root: { allOf: [ref('Load'), { type: ['object', 'null'] }] }, Load: requiring({ id: TEXT }) },
    valid: [null, { id: 'a' }],
    invalid: [{}],
  },
  {
    name: 'nullable in 3.1',
    schemas: { Root: { ...TEXT, nullable: true } },
    valid: [null, 'a'],
    invalid: [1],
    note: 'type: "null"',
  },
  {
    name: 'a closed object beside allOf',
    schemas: { Root: closed({ type: 'object', allOf: [ref('Load')] }), Load: object({ id: TEXT }) },
    valid: [{ id: 'a' }],
    invalid: [{ id: 1 }, { other: 1 }],
    note: 'additionalProperties refuses "id"',
  },
  {
    name: 'a closed object that requires a name it does not list',
    schemas: { Root: closed(object({ id: TEXT }, { required: ['tenant'] })) },
    valid: [{ tenant: 1 }],
    invalid: [{}, { tenant: 1, other: 1 }],
    note: 'refuses "tenant"',
  },
  {
    name: 'a base whose other properties must be objects, and subtypes that list numbers',
    schemas: vehicles({ base: { additionalProperties: { type: 'object' } } }),
    valid: [van('Van')],
    invalid: [{ ...van('Van'), other: 1 }],
  },
  {
    name: 'closed alternatives that are meant to exclude each other',
    schemas: {
      Root: object(
        { id: TEXT, a: TEXT, b: TEXT },
        { oneOf: [closed(requiring({ a: TEXT })), closed(requiring({ b: TEXT }))] },
      ),
    },
    valid: [{ id: 'x', a: 'x' }],
    invalid: [{ a: 'x', b: 'x' }],
  },
  {
    name: 'string & {}',
    schemas: { Root: { allOf: [TEXT, object({})] } },
    valid: ['a'],
    invalid: [{}, 1],
    note: 'type: object contradicts',
  },
  {
    name: 'type: object above alternatives of other types',
    schemas: { Root: { type: 'object', oneOf: [TEXT, requiring({ id: TEXT })] } },
    valid: ['a', { id: 'a' }],
    invalid: [{}, 1],
  },
  {
    name: 'a oneOf with an alternative for any object',
    schemas: { Root: { oneOf: [requiring({ id: TEXT }), { type: 'object' }] } },
    valid: [{ id: 'a' }, {}],
    invalid: [1],
    note: 'Write anyOf',
  },
  {
    name: 'mistyped keywords',
    schemas: {
      Root: object(
        { weight: { type: 'Number', maximum: '100' }, dock: { type: 'string', enum: [1, 2] } },
        { required: 'weight', additionalProperties: 'false' },
      ),
    },
    valid: [{ weight: 100, dock: '1' }],
    invalid: [{ weight: 101 }, { weight: 'a' }, {}, { weight: 1, dock: '3' }, { weight: 1, other: 1 }],
    note: 'is read as enum: ["1","2"]',
  },
  {
    name: 'the enum of the items, beside type: array',
    schemas: { Root: { type: 'array', items: TEXT, enum: ['a', 'b'] } },
    valid: [['a']],
    invalid: [['c'], 'a'],
    note: 'Move it into items',
  },
];
