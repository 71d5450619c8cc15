import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { narrow } from '../../src/index.js';
import { PROJECT } from './cli.js';
import { consumerIn, fleet } from './consumer.js';
import { provider } from './registry.js';

const text = { type: 'string' };
const choice = (...values) => ({ type: 'string', enum: values });
const json = (schema) => ({ description: 'A body', content: { 'application/json': { schema } } });
const parameter = (place, name, schema = text) => ({ name, in: place, required: place === 'path', schema });

const compilerOptions = {
  strict: true,
  noEmit: true,
  target: 'ES2023',
  module: 'preserve',
  jsx: 'react-jsx',
  types: [],
  skipLibCheck: true,
};

/** Under /cN: `listN` and `createN` of /loads, `getN` and `deleteN` of /loads/{id}, and a few more. */
function pathsFor(index, paths) {
  const problem = { 404: json({ type: 'object', properties: { code: text, detail: text } }) };
  const load = { ...paths['/loads/{id}'].get.responses, ...problem };
  const id = parameter('path', 'id');
  const stop = { type: 'object', properties: { city: text, kind: choice('pickup', 'drop', 'rest') } };
  const properties = {
    equipment: choice('dry', 'reefer', 'flatbed'),
    note: text,
    stops: { type: 'array', items: stop },
  };
  const operation = (name, parameters, responses = load) => ({ operationId: `${name}${index}`, parameters, responses });
  const filters = [parameter('query', 'status', choice('open', 'done', 'lost')), parameter('query', 'cursor')];
  return {
    [`/c${index}/loads`]: {
      get: operation('list', filters, { ...paths['/loads'].get.responses, ...problem }),
      post: {
        ...operation('create', [parameter('header', 'X-Tenant')]),
        requestBody: json({ type: 'object', properties }),
      },
    },
    [`/c${index}/loads/search`]: { get: operation('search', []) },
    [`/c${index}/loads/{id}`]: { get: operation('get', [id]), delete: operation('delete', [id]) },
    [`/c${index}/loads/{id}/position`]: { get: operation('position', [id]) },
    [`/c${index}/reports/{kind}`]: { get: operation('report', [parameter('path', 'kind', choice('daily', 'weekly'))]) },
  };
}

/**
 * Narrows one project with a file for each piece of code, which has operations of its own: `#` stands for its number.
 * A piece may also be an object of several files. `sliceOf(index)` gives its share of the slice.
 */
export async function narrowEach(pieces, { config = {}, prelude = '', files = {} } = {}) {
  const team = await provider();
  const document = fleet((contract) => {
    contract.servers = [{ url: 'https://fleet.example/v1' }];
    contract.paths = Object.assign({}, ...pieces.map((_, index) => pathsFor(index, contract.paths)));
  });
  await team.publish('fleet', document);
  const own = pieces.flatMap((piece, index) =>
    Object.entries(typeof piece === 'string' ? { 'main.tsx': `${prelude}\n${piece}\nexport {};` } : piece).map(
      ([name, code]) => [`src/c${index}/${name}`, code.replace(/(?<=\w)#/g, index)],
    ),
  );
  const all = { 'tsconfig.json': { compilerOptions }, ...files, ...Object.fromEntries(own) };
  const consumer = await consumerIn(
    team,
    'tms',
    config.client === false ? config : { operations: ['get0'], ...config },
    all,
  );
  symlinkSync(join(PROJECT, 'node_modules'), join(consumer.cwd, 'node_modules'), 'junction');
  const [result] = await narrow({ folder: consumer.cwd });
  const isOf = (index) => (name) => new RegExp(`\\D${index}$`).test(name);
  const short = (name) => name.replace(/\d+$/, '');
  return {
    ...consumer,
    result,
    /** From each operation of a piece to one key of the slice, which is undefined where that says nothing. */
    of: (index, key = 'fields') =>
      Object.fromEntries(
        result.slice.operations.filter(isOf(index)).map((name) => [short(name), result.slice[key]?.[name]]),
      ),
    isUnread: (index) => result.unread.some(({ file }) => file.replaceAll('\\', '/').includes(`src/c${index}/`)),
  };
}
