// The edits that the planted benchmark makes. Each takes a property's site, and gives the schema to replace and its
// new value, or nothing where the edit would not surely have its effect.
import { listOf } from './property-sites.mjs';

const BOUNDS = {
  string: ['minLength', 'maxLength'],
  array: ['minItems', 'maxItems'],
  integer: ['minimum', 'maximum'],
  number: ['minimum', 'maximum'],
};
const INTERFERING = 'enum const pattern multipleOf exclusiveMinimum exclusiveMaximum uniqueItems oneOf anyOf not';
/** Well within every number format. */
const LARGE = 30_000;

const replaced = (node, members) => ({
  keys: node.keys,
  value: JSON.parse(JSON.stringify({ ...node.value, ...members })),
});

function isUnconstrained({ value }, ...except) {
  const hasFormat = value.type === 'string' && value.format !== undefined;
  return !hasFormat && INTERFERING.split(' ').every((key) => value[key] === undefined || except.includes(key));
}

function retype({ leaf }) {
  if (!leaf || !['string', 'integer', 'number', 'boolean'].includes(leaf.value.type)) return undefined;
  if (leaf.value.enum ?? leaf.value.const ?? leaf.value.oneOf ?? leaf.value.anyOf) return undefined;
  return replaced(leaf, { type: leaf.value.type === 'boolean' ? 'string' : 'boolean', format: undefined });
}

const changeNumberType =
  (from, to) =>
  ({ leaf }) =>
    leaf?.value.type === from && isUnconstrained(leaf) ? replaced(leaf, { type: to }) : undefined;

function makeRequired({ holder, name, isRequired, isRequiredElsewhere, isContested }) {
  if (isRequired || isRequiredElsewhere || isContested || holder.value.minProperties) return undefined;
  return replaced(holder, { required: [...listOf(holder.value.required), name] });
}

function makeOptional({ holder, name, leaf, isRequired, isRequiredElsewhere, isContested }) {
  const mayBeTag = leaf?.value.enum ?? leaf?.value.const;
  if (!isRequired || isRequiredElsewhere || isContested || mayBeTag || holder.value.minProperties) return undefined;
  return replaced(holder, { required: holder.value.required.filter((each) => each !== name) });
}

function removeProperty({ holder, name }) {
  const required = listOf(holder.value.required).filter((each) => each !== name);
  const properties = { ...holder.value.properties, [name]: undefined };
  return replaced(holder, { properties, required: required.length > 0 ? required : undefined });
}

function addProperty({ holder, name, isOpen }) {
  const properties = { ...holder.value.properties, [`${name}Planted`]: { type: 'string' } };
  return isOpen ? replaced(holder, { properties }) : undefined;
}

function boundsOf(leaf) {
  if (!leaf || !BOUNDS[leaf.value.type] || !isUnconstrained(leaf)) return undefined;
  const [lower, upper] = BOUNDS[leaf.value.type];
  const floor = lower === 'minimum' ? -LARGE : 0;
  const [least, greatest] = [leaf.value[lower] ?? floor, leaf.value[upper] ?? LARGE];
  const isUsable =
    [least, greatest].every(Number.isInteger) && least >= floor && least <= greatest && greatest <= LARGE;
  return isUsable ? { lower, upper, floor, least, greatest } : undefined;
}

function tighten({ leaf }) {
  const { upper, least, greatest } = boundsOf(leaf) ?? {};
  if (!upper || least === greatest) return undefined;
  return replaced(leaf, { [upper]: Math.min(greatest - 1, Math.max(least, 0) + 20) });
}

function loosen({ leaf }) {
  const { lower, upper, floor, least, greatest } = boundsOf(leaf) ?? {};
  if (greatest < LARGE) return replaced(leaf, { [upper]: greatest + 1 });
  return least > floor ? replaced(leaf, { [lower]: least - 1 }) : undefined;
}

/** The values of a closed enum of strings that nothing else limits. One value alone is likely a tag. */
function enumOf(leaf) {
  if (leaf?.value.type !== 'string' || !isUnconstrained(leaf, 'enum')) return undefined;
  if (leaf.value.minLength ?? leaf.value.maxLength ?? leaf.value['x-extensible-enum']) return undefined;
  const values = [...new Set(listOf(leaf.value.enum))];
  return values.length > 1 && values.every((value) => typeof value === 'string') ? values : undefined;
}

const removeValue = ({ leaf }) => enumOf(leaf) && replaced(leaf, { enum: enumOf(leaf).slice(1) });
const addValue = ({ leaf }) => enumOf(leaf) && replaced(leaf, { enum: [...enumOf(leaf), 'planted-value'] });

/** Each kind of break, with the edit that goes the other way and harms nobody. */
export const KINDS = [
  ['request', 'type changed', retype, changeNumberType('integer', 'number')],
  ['request', 'property newly required', makeRequired, makeOptional],
  ['request', 'bound tightened', tighten, loosen],
  ['request', 'enum value removed', removeValue, addValue],
  ['response', 'type changed', retype, changeNumberType('number', 'integer')],
  ['response', 'property no longer required', makeOptional, makeRequired],
  ['response', 'property removed', removeProperty, addProperty],
  ['response', 'bound loosened', loosen, tighten],
  ['response', 'enum value added', addValue, removeValue],
].map(([direction, name, breaking, harmless]) => ({
  label: `${direction}: ${name}`,
  direction,
  breaking,
  harmless: (site) => (site.isContested ? undefined : harmless(site)),
}));
