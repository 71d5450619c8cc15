// The memory of `can-i-deploy` with few and with many registered consumers. No two of them use the same, so each is compared.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { add, initRegistry, loadKey, openRegistry, publish, register, sourceFromDocument } from '../dist/index.js';
import { measure, scratch, show, target, WAYBILL } from './support/measure.mjs';

const OPERATIONS = 100;
const ALL = Array.from({ length: OPERATIONS }, (_, index) => index);

/** Each schema holds the one before it, in chains of ten. Lowering `maximum` breaks the first chain. */
function contract(indexes, maximum = 100) {
  const schemas = {};
  for (const index of ALL) {
    const fields = Array.from({ length: 10 }, (_, field) => [`field${field}`, { type: 'string' }]);
    const properties = { ...Object.fromEntries(fields), weight: { type: 'number', maximum: index ? 100 : maximum } };
    if (index % 10) properties.parent = { $ref: `#/components/schemas/Load${index - 1}` };
    if (maximum < 100 && index % 5 === 0) properties.note = { type: 'string' };
    schemas[`Load${index}`] = { type: 'object', properties };
  }
  const paths = indexes.map((index) => {
    const content = { 'application/json': { schema: { $ref: `#/components/schemas/Load${index}` } } };
    const responses = { 200: { description: 'Booked', content } };
    return [`/loads${index}`, { post: { operationId: `book${index}`, requestBody: { content }, responses } }];
  });
  const info = { title: 'Freight', version: '1' };
  return { openapi: '3.1.0', info, paths: Object.fromEntries(paths), components: { schemas } };
}

const top = scratch();
const [folder, keyFile] = [join(top, 'registry'), join(top, 'key')];
const registry = await openRegistry(folder);
await initRegistry(registry, { keyFile });
const key = await loadKey(keyFile);
for (const maximum of [100, 50]) {
  await publish(registry, 'freight', sourceFromDocument('freight', contract(ALL, maximum)), { key });
}

/** Every other consumer registers a document in place of a slice. */
async function addConsumer(number) {
  const shop = join(top, `shop${number}`);
  mkdirSync(shop);
  const indexes = ALL.filter((index) => index !== 10 + (number % 50) && index !== 60 + Math.floor(number / 50));
  const slice = { client: false, operations: indexes.map((index) => `book${index}`) };
  writeFileSync(join(shop, 'api.json'), JSON.stringify(contract(indexes)));
  await add('freight@1', { folder: shop, registry: folder, ...(number % 2 ? { expects: 'api.json' } : slice) });
  await register({ folder: shop, key, name: `shop${number}` });
}

let registered = 0;
const peaks = [];
for (const count of [100, 500]) {
  while (registered < count) await addConsumer(registered++);
  const inspect = (stdout) => {
    const broken = String(stdout).match(/would break:/g)?.length;
    if (broken !== count) throw new Error(`${broken} of ${count} consumers would break`);
  };
  const command = [...WAYBILL, 'can-i-deploy', 'freight@2.0.0', '--env', 'production', '--registry', folder];
  const result = measure(command, { exitCodes: [1], inspect });
  show(`${count} consumers`, result);
  peaks.push(result.mebibytes);
}
target('the memory for 500 consumers, in times that for 100', peaks[1] / peaks[0], { atMost: 1.25 });
