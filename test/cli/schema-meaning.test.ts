// What a provider and a consumer see of a contract that is written in generators' idioms.
import { beforeAll, expect, test } from 'vitest';
import { scratch, waybill, waybillOk, writeFiles } from '../harness/cli.js';

const contract = ({ pallets = 'integer', litres = 'integer' } = {}) => `openapi: 3.0.3
info: { title: Fleet, version: 1.0.0 }
paths:
  /vehicle:
    get:
      operationId: getVehicle
      responses:
        default:
          description: The vehicle.
          content: { application/json: { schema: { $ref: '#/components/schemas/Vehicle' } } }
components:
  schemas:
    Vehicle:
      type: object
      required: [kind]
      properties: { kind: { type: string } }
      discriminator: { propertyName: kind }
    Van:
      allOf:
        - $ref: '#/components/schemas/Vehicle'
        - { type: object, required: [pallets], properties: { pallets: { type: ${pallets} } } }
    Tanker:
      allOf:
        - $ref: '#/components/schemas/Vehicle'
        - { type: object, properties: { litres: { type: ${litres} } } }
${[1, 2, 3, 4, 5, 6, 7].map((index) => `    Unused${index}: { properties: { id: { type: string } } }`).join('\n')}
`;

const cwd = scratch({ 'api.yaml': contract() });
const options = { cwd, env: { XDG_CONFIG_HOME: scratch() } };
const warningsOf = ({ stderr }) => stderr.split('\n').filter((line) => line.startsWith('warning: '));
let published;

beforeAll(async () => {
  await waybillOk(['init'], options);
  published = await waybillOk(['publish', 'fleet', 'api.yaml'], options);
});

test('build and publish name a few places of each kind, and lint names all', async () => {
  const built = await waybillOk(['build', 'api.yaml'], options);
  expect(warningsOf(built)).toHaveLength(6);
  expect(warningsOf(built)[0]).toMatch(/^warning: api.yaml:13: Vehicle: the discriminator .* list them in a oneOf\.$/);
  expect(warningsOf(built)[5]).toMatch(/^warning: api.yaml:30: Unused5: .* lists 2 more places of this kind\.$/);
  expect(warningsOf(published)).toEqual(warningsOf(built));
  expect((await waybillOk(['build', 'fleet@1.0.0'], options)).stdout).toBe(built.stdout);
  expect(JSON.parse(built.stdout).components.schemas.Unused1).toEqual({ properties: { id: { type: 'string' } } });

  const { problems } = (await waybill(['lint', 'api.yaml', '--format', 'json'], options)).json();
  const lines = problems.filter(({ rule }) => rule === 'schema-meaning').map(({ location }) => location.line);
  expect(lines).toEqual([13, 26, 27, 28, 29, 30, 31, 32]);
});

test('validate takes default for the success, and checks the subtype that the tag names', async () => {
  const validate = (payload) =>
    waybill(['validate', 'api.yaml', '-', '--operation', 'getVehicle'], { ...options, input: JSON.stringify(payload) });
  expect(await validate({ kind: 'Van', pallets: 2 })).toMatchObject({ code: 0 });
  const faultsOf = async (payload) => (await validate(payload)).stdout.match(/(?<=^standard input:1: ).*/gm);
  expect(await faultsOf({ kind: 'Van' })).toEqual(['/pallets is required']);
  expect(await faultsOf({ kind: 'Boat' })).toEqual(['/kind must be one of "Van", "Tanker", "Vehicle"']);
});

test('a consumer hears once of its own slice, and is held to the subtype field that it lists', async () => {
  const fleet = { range: '1.0.0', operations: ['getVehicle'], fields: { getVehicle: ['pallets'] } };
  writeFiles(cwd, { 'waybill.json': { registry: './registry', contracts: { fleet } } });
  expect(warningsOf(await waybillOk(['add', 'fleet@1.0.0'], options))).toEqual([
    expect.stringMatching(/^warning: fleet@1.0.0:\d+: Vehicle: the discriminator/),
  ]);
  expect(warningsOf(await waybillOk(['generate'], options))).toEqual([]);

  const verdictOn = async (version, types) => {
    writeFiles(cwd, { 'next.yaml': contract(types) });
    await waybillOk(['publish', `fleet@${version}`, 'next.yaml'], options);
    return (await waybill(['check', '--against', version], options)).code;
  };
  expect(await verdictOn('2.0.0', { litres: 'string' })).toBe(0);
  expect(await verdictOn('3.0.0', { pallets: 'string' })).toBe(1);
});
