import { describe, expect, it } from 'vitest';
import { validatorAt } from '../../src/audit/payloads/payload-schema.js';
import { convertDocument } from '../../src/openapi/conversion/convert.js';
import { notesOn } from '../../src/schema/reading/notes.js';
import { SchemaReader } from '../../src/schema/reading/reader.js';
import { Random } from '../../src/schema/samples/random.js';
import { Sampler } from '../../src/schema/samples/sampler.js';
import { accepts } from '../../src/schema/validation/accepts.js';
import { compileValidator } from '../../src/schema/validation/ajv.js';
import { carrying, object, ref, verdicts } from '../diff/support.js';
import { writeFiles } from '../harness/cli.js';
import { compile, load, writeSdk } from '../harness/sdk.js';
import { COUNT, IDIOMS, MAPPING, requiring, TEXT, vehicles } from './idioms.js';

const documentOf = (schemas, openapi) =>
  JSON.parse(JSON.stringify(carrying('response', ref('Root'), schemas, openapi)));
const rootOf = (document) => new SchemaReader(document, 'response').read({ value: ref('Root'), pointer: '' });

describe.each(IDIOMS)('$name', ({ schemas, openapi, valid, invalid, note }) => {
  const document = documentOf(schemas, openapi);
  const payloads = [...valid, ...invalid];
  const expected = payloads.map((_, index) => index < valid.length);

  it('means the same to the solver, to Ajv, to the decoder and to Zod', async () => {
    const root = rootOf(document);
    const { folder } = await writeSdk(document, { targets: ['zod'] });
    const [{ decodeRoot }, { Root }] = [await load(folder), await load(folder, 'zod')];
    const validate = compileValidator(root);
    expect(payloads.map((payload) => accepts(root, payload))).toEqual(expected);
    expect(payloads.map((payload) => validate(payload).length === 0)).toEqual(expected);
    expect(payloads.map((payload) => decodeRoot(payload).ok)).toEqual(expected);
    expect(payloads.map((payload) => Root.safeParse(payload).success)).toEqual(expected);
  });

  it('has samples that it accepts', () => {
    const root = rootOf(document);
    for (const style of ['example', 'smallest', 'random']) {
      const sample = new Sampler().sample([root], style, new Random(1, 1));
      expect(sample.is === 'found' && accepts(root, sample.value)).toBe(true);
    }
  });

  if (openapi !== '3.2.0') {
    it('keeps its meaning in a build for the other version', async () => {
      const { document: converted } = convertDocument(document, openapi ? '3.1' : '3.0');
      expect(payloads.map((payload) => accepts(rootOf(converted), payload))).toEqual(expected);
      expect(await verdicts(document, converted, { policy: { mode: 'full' }, severeOnly: true })).toEqual([]);
    });
  }

  if (note) {
    it('is pointed out to its author', () => {
      expect(notesOn(document).filter(({ message }) => message.includes(note))).toHaveLength(1);
    });
  }
});

it('gives every valid payload its generated type, narrows on a tag, and keeps the fields of a base', async () => {
  const prefixed = ({ schemas }, index) =>
    JSON.parse(JSON.stringify(schemas).replace(/\b(Root|Van|Tanker|Reefer|Road|Cart|Base|Load)\b/g, `$1${index}`));
  const usable = IDIOMS.filter(({ openapi }) => !openapi);
  const schemas = Object.assign({}, ...usable.map(prefixed), vehicles({ discriminator: { mapping: MAPPING } }));
  const { folder } = await writeSdk(documentOf(schemas));
  const values = usable.flatMap(({ valid }, index) =>
    prefixed({ schemas: valid }, index).map(
      (value, at) => `export const v${index}_${at}: sdk.Root${index} = ${JSON.stringify(value)};`,
    ),
  );
  writeFiles(folder, {
    'use.ts': `import * as sdk from './sdk/index.js';
      ${values.join('\n')}
      export const load = (vehicle: sdk.Root): number => (vehicle.kind === 'van' ? vehicle.pallets : vehicle.litres);
      export const kindOnly = sdk.decodeRoot.only('kind');
      // @ts-expect-error: only a van has pallets
      sdk.decodeRoot.only('pallets');`,
  });
  expect(await compile(folder)).toBe('');
  const kindOnly = (await load(folder)).decodeRoot.only('kind');
  expect([{ kind: 'van' }, { kind: 1 }].map((value) => kindOnly(value).ok)).toEqual([true, false]);
});

describe('notes to the author', () => {
  const messagesOn = (Root, openapi) =>
    notesOn(documentOf({ Root, Id: TEXT }, openapi)).map(({ pointer, message }) => `${pointer}: ${message}`);

  it.each([
    ['a misspelt keyword', { ...TEXT, maxlength: 5 }, 'Write maxLength.'],
    ['a limit for another type', { ...COUNT, maxLength: 5 }, 'it is for the type string, and the type is integer'],
    ['a schema under an unknown key', { type: 'array', items: { id: TEXT } }, 'Move the schema into properties'],
    ['a listed value of another type', { ...TEXT, enum: ['a', 404] }, 'it names the value 404'],
    ['a limit that is no number', { ...COUNT, maximum: 'ten' }, 'Give it a number.'],
    ['required on a property', object({ id: { ...TEXT, required: true } }), '/properties/id: required has no effect'],
    ['a limit beside a $ref', object({ id: { ...ref('Id'), maxLength: 5 } }), 'Put the $ref in an allOf.'],
    [
      'bounds that cross',
      requiring({ id: { ...COUNT, minimum: 5, maximum: 1 } }),
      '/properties/id: it accepts no value',
    ],
    ['two types', { allOf: [requiring({ id: { allOf: [TEXT, COUNT] } })] }, '/properties/id: it accepts no value'],
  ])('%s is named once', (_, schema, message) => {
    expect(messagesOn(schema, '3.0.3')).toEqual([expect.stringContaining(message)]);
  });

  it('are not given on plain schemas, nor on those that are meant to accept nothing', () => {
    const plain = object(
      { id: ref('Id'), never: { not: {} }, gone: false },
      { oneOf: [{ required: ['id'] }, { required: ['b'] }] },
    );
    expect(messagesOn(plain)).toEqual([]);
  });
});

it.each([
  ['constants', (index) => ({ const: `P${index}`, title: `Port ${index}` }), 'P1999', ['P2000']],
  [
    'objects',
    (index) => requiring({ [`p${index}`]: TEXT }),
    { p1999: 'a' },
    [{}, { p0: 'a', p1: 'a' }, { p0: 'a', p99: 'a' }],
  ],
])('validates against a oneOf of 2,000 %s', (_, alternative, valid, invalid) => {
  const document = documentOf({ Root: { oneOf: Array.from({ length: 2000 }, (_, index) => alternative(index)) } });
  const validate = validatorAt(document, '/components/schemas/Root', 'response');
  expect(validate(valid)).toEqual([]);
  for (const payload of invalid) expect(validate(payload)).not.toEqual([]);
});

it('Zod reports a fault in a contract whose schemas are named as globals are', async () => {
  const Root = requiring({ constructor: { type: 'array', prefixItems: [TEXT] } });
  const { folder } = await writeSdk(documentOf({ Root, Number: TEXT, Object: TEXT, Array: TEXT }), {
    targets: ['zod'],
  });
  const { error } = (await load(folder, 'zod')).Root.safeParse({ constructor: [1] });
  expect(error.issues[0].path).toEqual(['constructor', 0]);
});
