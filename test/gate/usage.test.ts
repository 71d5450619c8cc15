// What the gate makes of a consumer that has said what it reads and sends.
import { describe, expect, test } from 'vitest';
import { changesFor, relianceOnDocument, relianceOnSlice } from '../../src/gate/breaks.js';
import { sourceFromDocument } from '../../src/sources/in-memory.js';
import { writeFiles } from '../harness/cli.js';
import { consumerIn, fleet, fleetTeam } from '../harness/consumer.js';
import { provider } from '../harness/registry.js';
import { api, compile, json, object, ref, sdkFor, writeSdk } from '../harness/sdk.js';

const text = () => ({ type: 'string' });
const optional = (properties) => ({ type: 'object', properties });

function tenders(edit = () => {}) {
  const parameter = (name, schema, place = 'query') => ({ name, in: place, schema });
  const schemas = {
    Place: optional({ city: text(), zip: text() }),
    Tender: object(
      {
        equipment: { type: 'string', enum: ['dry', 'reefer', 'flatbed'] },
        origin: ref('Place'),
        returnTo: ref('Place'),
        note: text(),
        priority: { type: 'integer', default: 1 },
      },
      { required: ['equipment', 'origin'] },
    ),
    Problem: object({ code: text(), detail: text() }),
  };
  const post = {
    operationId: 'tender',
    parameters: [
      parameter('mode', { type: 'string', enum: ['spot', 'contract'] }),
      parameter('dryRun', { type: 'boolean', default: false }),
      parameter('X-Trace', text(), 'header'),
    ],
    requestBody: { required: true, ...json(ref('Tender')) },
    responses: { 200: json(object({ id: text() })), 422: json(ref('Problem')) },
  };
  const servers = [{ url: 'https://api.example.com/v1' }];
  const document = api({ servers, paths: { '/tenders': { post } }, components: { schemas } });
  edit(schemas, post, document);
  return document;
}

const SENT = { 'query.mode': ['spot'], 'body.equipment': ['dry', 'reefer'], 'body.origin.city': true };

/** As "fails <rule>" and "warns <rule>". */
async function outcome(older, slice, newer, terms) {
  const source = sourceFromDocument('old', older);
  const reliance = slice ? relianceOnSlice(source, slice) : relianceOnDocument(source);
  const { breaks, warnings } = await changesFor(reliance, sourceFromDocument('new', newer), terms);
  return [...breaks.map(({ rule }) => `fails ${rule}`), ...warnings.map(({ rule }) => `warns ${rule}`)].join(', ');
}

describe('what a consumer sends', () => {
  test.each([
    [
      'a sent parameter is renamed',
      (_, post) => (post.parameters[0].name = 'kind'),
      'warns parameter-removed',
      'fails parameter-removed',
    ],
    ['an unsent parameter goes', (_, post) => post.parameters.splice(1, 1), 'warns parameter-removed', ''],
    [
      'a sent property goes',
      ({ Place }) => delete Place.properties.city,
      'warns property-removed',
      'fails property-removed',
    ],
    ['an unsent property goes', ({ Tender }) => delete Tender.properties.note, 'warns property-removed', ''],
    [
      'a sent value goes',
      ({ Tender }) => Tender.properties.equipment.enum.shift(),
      'fails enum-value-removed',
      'fails enum-value-removed',
    ],
    ['an unsent value goes', ({ Tender }) => Tender.properties.equipment.enum.pop(), 'fails enum-value-removed', ''],
    [
      "a parameter's unsent value goes",
      (_, post) => post.parameters[0].schema.enum.pop(),
      'fails enum-value-removed',
      '',
    ],
    [
      'a sent property is limited',
      ({ Place }) => (Place.properties.city.maxLength = 3),
      'fails length-changed',
      'fails length-changed',
    ],
    ['an unsent property is limited', ({ Place }) => (Place.properties.zip.maxLength = 3), 'fails length-changed', ''],
    [
      'an unsent parameter has another type',
      (_, post) => (post.parameters[2].schema = { type: 'integer' }),
      'fails type-changed',
      '',
    ],
    [
      'an unsent property becomes required',
      ({ Tender }) => Tender.required.push('note'),
      'fails property-became-required',
      'fails property-became-required',
    ],
    [
      'an unsent parameter becomes required',
      (_, post) => (post.parameters[2].required = true),
      'fails parameter-became-required',
      'fails parameter-became-required',
    ],
    [
      "an unsent property's default changes",
      ({ Tender }) => (Tender.properties.priority.default = 2),
      'warns default-changed',
      'warns default-changed',
    ],
    ['a default is written down', ({ Tender }) => (Tender.properties.note.default = ''), '', ''],
  ])('%s', async (_, edit, unlisted, listed) => {
    expect(await outcome(tenders(), { operations: ['tender'] }, tenders(edit))).toBe(unlisted);
    expect(await outcome(tenders(), { sends: { tender: SENT } }, tenders(edit))).toBe(listed);
  });

  test('a part with any value may hold more, and only what is named below it is known to be sent', async () => {
    const slice = { sends: { tender: { body: true, 'body.note': true, header: true, 'header.x-trace': true } } };
    const after = (edit) => outcome(tenders(), slice, tenders(edit));
    expect(await after(({ Place }) => delete Place.properties.zip)).toBe('warns property-removed');
    expect(await after(({ Place }) => (Place.properties.zip.maxLength = 3))).toBe('fails length-changed');
    expect(await after(({ Tender }) => delete Tender.properties.note)).toBe('fails property-removed');
    expect(await after((_, post) => post.parameters.pop())).toBe('fails parameter-removed');
  });

  test('what the contract requires counts as sent, although the list forgets it', async () => {
    const target = tenders(({ Place }) => (Place.properties.zip.maxLength = 3));
    expect(await outcome(tenders(), { sends: { tender: {} } }, target)).toBe('fails length-changed');
  });

  test('so does what an alternative requires, unless another accounts for the list', async () => {
    const withBody = (schema) => tenders((schemas) => (schemas.Tender = schema));
    const sized = (...sizes) => object({ id: text(), size: { enum: sizes } }, { required: ['id'] });
    const slice = { sends: { tender: { 'body.size': ['L'] } } };
    const among = (...alternatives) => withBody({ anyOf: [...alternatives, { type: 'null' }] });
    expect(await outcome(among(sized('S', 'L')), slice, among(sized('S')))).toBe('fails enum-value-removed');
    const [plain, banked] = [object({ size: { enum: ['L'] } }), object({ bank: text() })];
    expect(await outcome(among(plain, banked), slice, among(plain))).toBe('');
  });

  test('a required part that goes is known to be sent, and one with no values is not', async () => {
    const demanding = tenders((_, post) => (post.parameters[0].required = true));
    const after = (sends, edit, older = tenders()) => outcome(older, { sends: { tender: sends } }, tenders(edit));
    expect(await after({}, (_, post) => post.parameters.shift(), demanding)).toBe('fails parameter-removed');
    const noOrigin = ({ Tender }) => delete Tender.properties.origin && Tender.required.pop();
    expect(await after({ body: true }, noOrigin)).toBe('fails property-removed');
    expect(await after({ 'body.note': [] }, ({ Tender }) => delete Tender.properties.note)).toBe('');
  });

  test('a property may go from an alternative that is never sent', async () => {
    const way = (by, more) => object({ by: { const: by }, ...more }, { required: ['by'] });
    const paying = (...oneOf) => tenders((schemas) => (schemas.Tender = { oneOf }));
    const older = paying(way('card', { note: text() }), way('bank', { note: text() }));
    const slice = { sends: { tender: { 'body.by': ['card'], 'body.note': true } } };
    expect(await outcome(older, slice, paying(way('card', { note: text() }), way('bank')))).toBe('');
    expect(await outcome(older, slice, paying(way('card'), way('bank', { note: text() })))).toBe(
      'fails property-removed',
    );
  });

  test('a property that only a condition describes counts when it goes, in both directions', async () => {
    const when = (properties) =>
      tenders((schemas, post) => {
        const then = { properties: { detail: { properties } } };
        schemas.Tender = {
          ...optional({ kind: text(), detail: optional({ id: text() }) }),
          if: { required: ['kind'] },
          then,
        };
        post.responses[200] = json(ref('Tender'));
      });
    const after = (read, sent) =>
      outcome(when({ eta: text() }), { fields: { tender: [read] }, sends: { tender: { [sent]: true } } }, when({}));
    expect(await after('detail.id', 'body.detail.id')).toBe('');
    expect(await after('detail.eta', 'body.detail.id')).toMatch(/fails property-removed/);
    expect(await after('detail.id', 'body.detail.eta')).toBe('fails property-removed');
  });

  test('an alternative that is never sent may go', async () => {
    const paying = (...ways) =>
      tenders((schemas) => {
        schemas.Tender = { oneOf: ways.map((way) => object({ by: { const: way }, [way]: text() })) };
      });
    const slice = { sends: { tender: { 'body.by': ['card'], 'body.card': true } } };
    expect(await outcome(paying('card', 'bank', 'cash'), slice, paying('card', 'cash'))).toBe('');
    expect(await outcome(paying('card', 'bank', 'cash'), slice, paying('bank', 'cash'))).toBe(
      'fails alternative-removed',
    );
  });

  test('a parameter inside an exploded object is known to be sent', async () => {
    const filtering = (name) =>
      tenders(
        (_, post) => (post.parameters = [{ name: `${name}Filter`, in: 'query', schema: optional({ [name]: text() }) }]),
      );
    const slice = { sends: { tender: { 'query.cityFilter.city': true, body: true } } };
    expect(await outcome(filtering('city'), slice, filtering('town'))).toBe('fails property-removed');
  });

  test("a dropped input fails for an expected document, by the provider's policy, or by the consumer's level", async () => {
    const target = tenders((_, post) => post.parameters.splice(1, 1));
    const whole = { operations: ['tender'] };
    const providerLevels = { 'request:parameter-removed': 'breaking' };
    expect(await outcome(tenders(), undefined, target)).toBe('fails parameter-removed');
    expect(await outcome(tenders(), whole, target, { providerLevels })).toBe('fails parameter-removed');
    expect(await outcome(tenders(), { sends: { tender: SENT } }, target, { providerLevels })).toBe('');
    expect(await outcome(tenders(), whole, target, { levels: { 'parameter-removed': 'breaking' } })).toBe(
      'fails parameter-removed',
    );
    const grown = tenders(({ Problem }) => (Problem.properties.hint = text()));
    expect(await outcome(tenders(), whole, grown, { levels: { 'response:property-added': 'breaking' } })).toBe(
      'fails property-added',
    );
  });

  test.each([
    [{ 'query.mod': true }, /no query parameter "mod"/],
    [{ 'body.origin.town': true }, /has no field "body.origin.town"/],
    [{ 'body.equipment': ['van'] }, /cannot be "van"/],
    [{ mode: true }, /not a part of a request/],
  ])('a list with %j is refused', async (sends, message) => {
    await expect(outcome(tenders(), { sends: { tender: sends } }, tenders())).rejects.toThrow(message);
  });

  test('code that sends more than the slice says does not compile', async () => {
    const { folder } = await writeSdk(tenders(), { slice: { sends: { tender: SENT } } });
    const call = (args) => `await tender(client, ${args});`;
    const body = "body: { equipment: 'dry', origin: { city: 'Reno' } }";
    const refused = [
      `{ ${body}, query: { mode: 'contract' } }`,
      `{ ${body}, query: { dryRun: true } }`,
      "{ body: { equipment: 'flatbed', origin: {} } }",
      "{ body: { equipment: 'dry', origin: { zip: '1' } } }",
      "{ body: { equipment: 'dry', origin: {}, note: 'x' } }",
    ];
    writeFiles(folder, {
      'use.ts': `import { createClient, tender } from './sdk/index.js';
const client = createClient();
${call(`{ ${body}, query: { mode: 'spot' } }`)}
${refused.map((args) => `// @ts-expect-error\n${call(args)}`).join('\n')}`,
    });
    expect(await compile(folder)).toBe('');
  });
});

test('a new success fails a strict reader, and warns a tolerant one', async () => {
  const target = tenders((_, post) =>
    Object.assign(post.responses, { 202: { description: '' }, 409: { description: '' } }),
  );
  expect(await outcome(tenders(), {}, target)).toBe('fails status-added');
  expect(await outcome(tenders(), { readers: 'tolerant' }, target)).toBe('warns status-added');
});

describe('error bodies', () => {
  const retyped = (name) => tenders(({ Problem }) => (Problem.properties[name] = { type: 'integer' }));
  const asText = tenders((_, post) => (post.responses[422].content = { 'text/plain': { schema: text() } }));

  test('count as far as they are read', async () => {
    const reading = (...paths) => ({ errorFields: { tender: paths } });
    expect(await outcome(tenders(), { fields: { tender: ['id'] } }, retyped('detail'))).toBe('fails type-changed');
    expect(await outcome(tenders(), reading('code'), retyped('code'))).toBe('fails type-changed');
    expect(await outcome(tenders(), reading('code'), retyped('detail'))).toBe('');
    expect(await outcome(tenders(), reading('code'), asText)).toBe('fails media-type-removed');
    expect(await outcome(tenders(), reading(), asText)).toBe('');
  });

  test('that are never read cannot make the client throw', async () => {
    const sdk = await sdkFor(tenders(), { slice: { errorFields: { tender: [] } } });
    for (const answer of [Response.json([1], { status: 422 }), new Response('No.', { status: 422 })]) {
      const client = sdk.createClient({ fetch: async () => answer });
      expect(await sdk.tender(client, { body: { equipment: 'dry', origin: {} } })).toMatchObject({
        ok: false,
        status: 422,
      });
    }
  });
});

describe('what chooses an alternative', () => {
  const answering = (schema, schemas = {}) =>
    api({
      paths: { '/stops': { get: { operationId: 'stop', responses: { 200: json(schema) } } } },
      components: { schemas },
    });
  const reading = (...paths) => ({ fields: { stop: paths } });
  const tagged = (...tags) =>
    answering({ oneOf: tags.map((tag, at) => object({ kind: { const: tag }, [`f${at}`]: text(), id: text() })) });
  const family = (...tags) =>
    answering(ref('Stop'), {
      Stop: object(
        { kind: text(), id: text() },
        {
          discriminator: {
            propertyName: 'kind',
            mapping: Object.fromEntries(tags.map((tag, at) => [tag, ref(`S${at}`).$ref])),
          },
        },
      ),
      ...Object.fromEntries(tags.map((_, at) => [`S${at}`, { allOf: [ref('Stop'), object({ [`f${at}`]: text() })] }])),
    });

  test('a tag counts although it is not listed', async () => {
    expect(await outcome(tagged('a', 'b'), reading('f0'), tagged('A', 'b'))).toMatch(/^fails /);
    expect(await outcome(tagged('a', 'b'), reading('id'), tagged('a', 'b', 'c'))).toBe('fails alternative-added');
    expect(await outcome(family('a', 'b'), reading('f0'), family('A', 'b'))).toBe('fails enum-value-added');
  });

  test("a reader of a base's fields does not mind its subtypes", async () => {
    expect(await outcome(family('a', 'b'), reading('id'), family('A', 'b', 'c'))).toBe('');
  });

  test('a new alternative with no tag counts if it differs in what is read', async () => {
    const among = (...more) =>
      answering({ anyOf: [object({ id: text(), dock: text() }), object({ id: text(), door: text() }), ...more] });
    expect(await outcome(among(), reading('id'), among(object({ id: text(), gate: text() })))).toBe('');
    expect(await outcome(among(), reading('id'), among(object({ gate: text() })))).toBe('fails alternative-added');
    expect(await outcome(among(), reading('dock'), among(object({ id: text(), dock: { type: 'integer' } })))).toBe(
      'fails alternative-added',
    );
  });

  test('what a condition tests counts if it decides a read field', async () => {
    const when = (kind) =>
      answering({
        ...object({ id: text(), kind: { enum: [kind, 'arrival'] } }),
        if: { properties: { kind: { const: kind } } },
        then: { properties: { eta: text() } },
      });
    expect(await outcome(when('delay'), reading('eta'), when('DELAY'))).toMatch(/fails enum-value-added/);
    expect(await outcome(when('delay'), reading('id'), when('DELAY'))).toBe('');
  });

  test('a list that may now be empty lies above its items, and a new property of a closed object beside them', async () => {
    const page = (minItems, more) =>
      answering(
        object(
          { stops: { type: 'array', minItems, items: object({ id: text() }) }, id: text(), ...more },
          { additionalProperties: false },
        ),
      );
    expect(await outcome(page(1), reading('stops[].id'), page(0))).toBe('fails item-count-changed');
    expect(await outcome(page(1), reading('id'), page(0, { total: text() }))).toBe('');
  });
});

describe('waybill check', () => {
  async function consumerOfTenders(config, edit) {
    const team = await provider();
    await team.publish('fleet', tenders());
    const consumer = await consumerIn(team, 'tms', { client: false, ...config });
    await team.publish('fleet', tenders(edit));
    return { team, consumer };
  }

  test('warns of a dropped input, a default and a server, and fails on those that the consumer raises', async () => {
    const { consumer } = await consumerOfTenders({}, (_, post, document) => {
      post.parameters[0].name = 'kind';
      post.parameters[1].schema.default = true;
      document.servers = [{ url: 'https://eu.example.com/v1' }];
    });
    const warned = await consumer.cli('check');
    expect(warned.code).toBe(0);
    expect(warned.stdout).toContain(
      'warning in 1.1.0: the query parameter "mode" was removed, so the server will ignore it',
    );
    const { findings } = await consumer.check();
    expect(findings.map(({ code }) => code)).toEqual(['input-dropped', 'default-changed', 'default-server-removed']);

    consumer.edit({ levels: { 'default-changed': 'breaking', 'default-server-removed': 'breaking' } });
    const errors = (await consumer.check()).findings.filter(({ level }) => level === 'error');
    expect(errors.map(({ change, code }) => change?.rule ?? code)).toEqual([
      'default-changed',
      'default-server-removed',
    ]);
    consumer.edit({ levels: { 'default-change': 'breaking' } });
    expect((await consumer.cli('check')).stderr).toMatch(/waybill.json:\d+.*Did you mean "?default-changed/s);
  });

  test('says nothing while the default server is still one of several', async () => {
    const servers = [
      { url: 'https://{region}.example.com/v1', variables: { region: { default: 'eu', enum: ['eu', 'api'] } } },
    ];
    const { consumer } = await consumerOfTenders({}, (_, __, document) => Object.assign(document, { servers }));
    expect((await consumer.check()).findings).toEqual([]);
  });

  test('warns of a deprecated part that is listed, and under a policy with a wait of each that may be used', async () => {
    const { team, consumer } = await consumerOfTenders({ sends: { tender: SENT } }, ({ Place, Problem }, post) => {
      for (const part of [
        post.parameters[0],
        post.parameters[1],
        ...Object.values(Place.properties),
        Problem.properties.code,
      ])
        part.deprecated = true;
    });
    expect((await consumer.check()).findings.map(({ message }) => message)).toEqual([
      'the field city of POST /tenders is deprecated in fleet@1.1.0',
      'the query parameter mode of POST /tenders is deprecated in fleet@1.1.0',
    ]);
    await team.ok('policy', 'fleet', '--grace-days', '30');
    await consumer.cli('update');
    expect((await consumer.check()).findings.map(({ message }) => message.replace(/ of .*/, ''))).toEqual([
      'the field city',
      'the field code',
      'the query parameter mode',
    ]);
  });

  test('judges each consumer as the reader that it is, whatever the policy promises', async () => {
    const team = await fleetTeam();
    await team.ok('policy', 'fleet', '--readers', 'tolerant');
    const strict = await consumerIn(team, 'tms', { client: false });
    const tolerant = await consumerIn(team, 'yard', {
      client: false,
      readers: 'tolerant',
      fields: { getLoad: ['status'] },
    });
    const grown = await team.publish(
      'fleet',
      fleet((_, { Load }) => Load.properties.status.enum.push('lost')),
    );
    expect(grown.version).toBe('1.1.0');
    expect(await strict.cli('check')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('"readers": "tolerant"'),
    });
    expect(await tolerant.check()).toMatchObject({ ok: true, findings: [] });
    await strict.cli('register', '--name', 'tms');
    await tolerant.cli('register', '--name', 'yard');
    const { stdout } = await team.cli('can-i-deploy', 'fleet@1.1.0', '--env', 'production');
    expect(stdout).toContain('Would break: tms. Not hurt: yard.');
    await team.publish(
      'fleet',
      fleet((_, { Load }) => (Load.properties.status.enum = ['open', 'DONE'])),
    );
    expect((await tolerant.check()).ok).toBe(false);
  });

  test('a registration holds what is sent only on request, and then guards the deploy', async () => {
    const { team, consumer } = await consumerOfTenders({ sends: { tender: SENT } }, (_, post) =>
      post.parameters.shift(),
    );
    const canDeploy = async () => (await team.cli('can-i-deploy', 'fleet@1.1.0', '--env', 'production')).code;
    expect((await consumer.cli('register', '--name', 'tms')).stdout).toContain('It leaves out sends');
    expect(await canDeploy()).toBe(0);
    expect((await consumer.cli('register', '--name', 'tms', '--full-slice')).stdout).toContain(
      'Older readers must upgrade',
    );
    expect(await canDeploy()).toBe(1);
    expect((await consumer.cli('register', '--name', 'tms')).stdout).toContain('Nothing to do');
  });

  test('a waiver that an earlier release printed for a listed field still holds', async () => {
    const team = await fleetTeam();
    const fields = { getLoad: ['origin.city', 'weight'], createLoad: ['weight'] };
    const consumer = await consumerIn(team, 'tms', { client: false, operations: Object.keys(fields), fields });
    await team.publish(
      'fleet',
      fleet((_, { Place, Load }) => {
        delete Place.properties.city;
        Place.required = ['zip'];
        Load.properties.weight = text();
      }),
    );
    const waiving = (...fingerprints) => ({
      waivers: fingerprints.map((fingerprint) => ({ fingerprint, reason: 'Known', expires: '2999-01-01' })),
    });
    const failing = async () =>
      (await consumer.check()).findings.filter(({ level }) => level === 'error').map(({ change }) => change.rule);
    // As the first release prints them.
    const [city, weight] = ['7c908a3bd8f1', '8f5c016aa45e'];
    consumer.edit(waiving(city));
    expect(await failing()).toEqual(['type-changed']);
    consumer.edit(waiving(city, weight));
    expect(await failing()).toEqual([]);
  });
});
