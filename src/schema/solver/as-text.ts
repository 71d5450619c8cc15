// In a parameter, a header or a form field, a value travels as text: 5 and "5" are the same there, a single value is
// also a list of one, and null is just left out.

import { isNumeric } from '../../json/equality.js';
import type { Json } from '../../json/value.js';
import { applicableSchemas, conjunctsOf } from '../composition.js';
import { ANYTHING, itemSchema, type Keywords, propertySchemas, Schema } from '../normal-form.js';
import { accepts } from '../validation/accepts.js';
import type { Solver } from './solver.js';

const text = (pattern: string) => new Schema({ type: ['string'], pattern });
const NULL = new Schema({ type: ['null'] });
const SCALAR = new Schema({ type: ['string', 'number', 'boolean'] });

/** Sets of numbers, each with the texts that they are written as. */
const SPELLINGS = [
  [new Schema({ type: ['number'] }), text('^-?(?:0|[1-9]\\d*)(?:\\.\\d+)?(?:[eE][+-]?\\d+)?$')],
  [new Schema({ type: ['integer'] }), text('^-?(?:0|[1-9]\\d*)$')],
  [new Schema({ type: ['integer'], minimum: 0 }), text('^(?:0|[1-9]\\d*)$')],
  [new Schema({ type: ['integer'], minimum: 1 }), text('^[1-9]\\d*$')],
] as const;

function readingsOf(value: Json): Json[] {
  if (isNumeric(value) || typeof value === 'boolean') return [String(value)];
  if (value === 'true' || value === 'false') return [value === 'true'];
  return typeof value === 'string' && Number.isFinite(Number(value)) && String(Number(value)) === value
    ? [Number(value)]
    : [];
}

function scalarsAsText(solver: Solver, sent: readonly Schema[], received: Schema): Schema[] {
  const covers = (schema: Schema) => solver.find({ yes: [schema], no: [received] }).is === 'none';
  const mentioned = applicableSchemas([...sent, received]).flatMap(({ keywords }) => keywords.enum ?? []);
  const values = [true, false, ...mentioned].flatMap((value) => [value, ...readingsOf(value)]);
  const readable = values.filter((value) => readingsOf(value).some((reading) => accepts(received, reading)));
  const sets = SPELLINGS.flatMap(([numbers, texts]) => [
    ...(accepts(received, '1') && covers(texts) ? [numbers] : []),
    ...(accepts(received, 1) && covers(numbers) ? [texts] : []),
  ]);
  return [new Schema({ enum: readable }), ...sets];
}

/** The values of `sent` that `receivers` accept once they have been written as text and read again. */
export function acceptedAsText(
  solver: Solver,
  sent: readonly Schema[],
  receivers: readonly Schema[],
  depth = 2,
): Schema {
  const received = new Schema({ allOf: receivers });
  const anyOf = [received, NULL, ...scalarsAsText(solver, sent, received)];
  if (depth === 0) return new Schema({ anyOf });
  const inner = (
    of: (atom: Schema) => readonly Schema[],
    atoms: readonly Schema[],
    own = applicableSchemas(sent).flatMap(of),
  ) => new Schema(() => acceptedAsText(solver, own, atoms.flatMap(of), depth - 1).keywords);

  // An optional list is often written as a union with null.
  const branches = receivers.length === 1 ? receivers[0]?.keywords : undefined;
  const isBare = branches && Object.keys(branches).every((key) => ['anyOf', 'default', 'deprecated'].includes(key));
  for (const atoms of (isBare && branches.anyOf ? branches.anyOf : [received]).map((one) => conjunctsOf([one]))) {
    const itemsOf = (atom: Schema) => [itemSchema(atom, 0) ?? []].flat();
    const isList = atoms.every(({ keywords }) => !keywords.prefixItems);
    const relaxed = atoms.map((atom) => {
      const { allOf: _, unevaluatedItems: __, unevaluatedProperties: ___, ...rest } = atom.keywords;
      const keywords: Keywords = rest;
      if (keywords.items && isList) keywords.items = inner(itemsOf, [atom]);
      const names = [...(keywords.properties?.keys() ?? [])];
      const relax = (name: string) => [name, inner((one) => propertySchemas(one, name), [atom])] as const;
      if (names.length > 0) keywords.properties = new Map(names.map(relax));
      return atom.derive(keywords);
    });
    anyOf.push(new Schema({ allOf: relaxed }));
    const bare = atoms.map((atom) => atom.derive({ ...atom.keywords, allOf: [], items: ANYTHING }));
    const takesOne = isList && atoms.some(({ keywords }) => keywords.type?.includes('array'));
    if (
      takesOne &&
      solver.find({
        yes: [new Schema({ type: ['array'], minItems: 1, maxItems: 1 })],
        no: [new Schema({ allOf: bare })],
      }).is === 'none'
    ) {
      anyOf.push(new Schema({ allOf: [SCALAR, inner(itemsOf, atoms, [...sent])] }));
    }
  }
  return new Schema({ anyOf });
}
