// Random bodies as real APIs have them: objects in lists, maps, unions, families of subtypes and conditions.
// Each comes with its leaves, which are the plain strings in it, and the path that a consumer lists for each.
import { Random } from '../../src/schema/samples/random.js';

const NAMES = ['a', 'b', 'c', 'd'];
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });

export function randomBody(seed, is30 = false) {
  const random = new Random(seed);
  const chance = (share) => random.chance(share);
  const pick = (list) => random.pick(list);
  const some = (list) => [...new Set([pick(list), pick(list)])];
  const schemas = {};
  const leaves = [];
  const constant = (value) => (is30 ? { type: 'string', enum: [value] } : { const: value });
  const named = (schema) => {
    const name = `S${Object.keys(schemas).length}`;
    schemas[name] = schema;
    return ref(name);
  };

  function object(path, depth, names = some(NAMES), own = {}) {
    const holder = { type: 'object', properties: { ...own }, required: Object.keys(own) };
    for (const name of names) {
      const field = path ? `${path}.${name}` : name;
      const isLeaf = depth === 0 || chance(0.5);
      holder.properties[name] = isLeaf ? { type: 'string' } : body(field, depth - 1);
      if (isLeaf) leaves.push({ holder, name, field });
      if (chance(0.5)) holder.required.push(name);
    }
    if (holder.required.length === 0) delete holder.required;
    return holder;
  }

  function family(path, depth) {
    const root = {
      ...object(path, depth, ['a'], { kind: { type: 'string' } }),
      discriminator: { propertyName: 'kind' },
    };
    const base = named(root);
    const subtypes = [0, 1].map(() => named({ allOf: [base, object(path, depth, some(['b', 'c']))] }));
    if (chance(0.5)) subtypes.push(named({ allOf: [subtypes[0], object(path, depth, ['d'])] }));
    if (chance(0.5)) root.discriminator.mapping = Object.fromEntries(subtypes.map(({ $ref }, at) => [`k${at}`, $ref]));
    return base;
  }

  function condition(path, depth) {
    const holder = object(path, depth, ['a'], { kind: { type: 'string', enum: ['x', 'y'] } });
    const branch = () => {
      const { type, ...consequence } = object(path, depth, some(['b', 'c', 'd']));
      return consequence;
    };
    if (chance(0.2)) return { ...holder, dependentSchemas: { a: branch() } };
    return {
      ...holder,
      if: { properties: { kind: { const: 'x' } } },
      then: branch(),
      ...(chance(0.5) && { else: branch() }),
    };
  }

  function body(path, depth) {
    const union = pick(['oneOf', 'anyOf']);
    const tagged = (tag) => object(path, depth, some(NAMES), { kind: constant(tag) });
    const marked = (mark) => object(path, depth, some(NAMES), { [mark]: { type: 'integer' } });
    return pick([
      () => object(path, depth),
      () => named({ ...object(path, depth), additionalProperties: false }),
      () => ({ type: 'array', items: body(`${path}[]`, Math.max(0, depth - 1)) }),
      () => ({ type: 'object', additionalProperties: object(path ? `${path}.*` : '*', depth) }),
      () => ({ allOf: [named(object(path, depth, ['a', 'b'])), object(path, depth, ['c'])] }),
      () =>
        is30
          ? { nullable: true, allOf: [named(object(path, depth))] }
          : { anyOf: [object(path, depth), { type: 'null' }] },
      () => ({ [union]: [tagged('x'), tagged('y')] }),
      () => ({
        [union]: [0, 1].map(() => named(object(path, depth, some(NAMES), { kind: { type: 'string' } }))),
        discriminator: { propertyName: 'kind' },
      }),
      () => ({ [union]: [named(marked('m')), marked('n')] }),
      () => ({ [union]: [marked('m'), { type: 'object', properties: {}, additionalProperties: false }] }),
      () => ({ [union]: [{ type: 'string' }, marked('m'), { [union]: [marked('n'), marked('o')] }] }),
      () => family(path, depth),
      () => (is30 ? family(path, depth) : condition(path, depth)),
    ])();
  }

  const schema = body('', 2);
  const responses = { 200: { description: '', content: { 'application/json': { schema } } } };
  const document = {
    openapi: is30 ? '3.0.3' : '3.1.0',
    info: { title: 'Loads', version: '1.0.0' },
    paths: { '/loads': { get: { operationId: 'getLoads', responses } } },
    components: { schemas },
  };

  /** A copy of the document in which a leaf is something else, or with `undefined` is gone. */
  function planted({ holder, name }, replacement) {
    const original = holder.properties[name];
    holder.properties[name] = replacement;
    const copy = JSON.parse(JSON.stringify(document));
    holder.properties[name] = original;
    return copy;
  }
  return { document: JSON.parse(JSON.stringify(document)), leaves, planted, pick };
}
