// Finds the properties that a JSON body can hold. It uses none of Waybill's code, so that it shares none of its faults.

const METHODS = ['get', 'put', 'post', 'delete', 'patch'];

const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
const entriesOf = (value) => (isObject(value) ? Object.entries(value) : []);
export const listOf = (value) => (Array.isArray(value) ? value : []);

// A node is a value of the document, with the keys that lead to it.
const childOf = ({ value, keys }, ...more) => ({
  value: more.reduce((parent, key) => parent?.[key], value),
  keys: [...keys, ...more],
});
const itemsOf = (node, keyword) => listOf(node.value[keyword]).map((_, index) => childOf(node, keyword, index));

export function pointerOf(keys) {
  return keys.map((key) => `/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
}

function keysOf(reference) {
  const decoded = reference.replace(/(%[0-9a-f]{2})+/gi, decodeURIComponent);
  return decoded
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
}

function resolved(document, start) {
  let node = start;
  for (let hops = 0; typeof node.value?.$ref === 'string'; hops++) {
    if (hops > 20 || !node.value.$ref.startsWith('#/')) return { value: undefined, keys: [] };
    node = childOf({ value: document, keys: [] }, ...keysOf(node.value.$ref));
  }
  return node;
}

/** A schema and all that it includes through `allOf`. */
function partsOf(document, start) {
  const parts = new Map();
  const pending = [start];
  for (const next of pending) {
    const node = resolved(document, next);
    if (!isObject(node.value) || parts.has(node.value)) continue;
    parts.set(node.value, node);
    pending.push(...itemsOf(node, 'allOf'));
  }
  return [...parts.values()];
}

const includes = (parts, { value }) => parts.some((part) => part.value === value);
const lists = ({ value }, name) => isObject(value.properties) && Object.hasOwn(value.properties, name);
const requires = ({ value }, name) => listOf(value.required).includes(name);

/** The JSON request bodies and successes of the operations under `section`. */
export function bodiesOf(document, section) {
  const bodies = [];
  for (const [path, item] of entriesOf(document[section])) {
    for (const method of METHODS.filter((each) => isObject(item?.[each]))) {
      const operation = { value: item[method], keys: [section, path, method] };
      const successes = Object.keys(operation.value.responses ?? {}).filter((status) => /^20[0-3]$/.test(status));
      const messages = [
        ['request', childOf(operation, 'requestBody')],
        ...successes.map((status) => ['response', childOf(operation, 'responses', status)]),
      ];
      for (const [direction, message] of messages) {
        const schema = childOf(resolved(document, message), 'content', 'application/json', 'schema');
        if (isObject(schema.value)) bodies.push({ operation: `${method.toUpperCase()} ${path}`, direction, schema });
      }
    }
  }
  return bodies;
}

export class SiteFinder {
  constructor(document) {
    this.document = document;
    const root = { value: document, keys: [] };
    this.named = entriesOf(document.components?.schemas).map(([name]) =>
      partsOf(document, childOf(root, 'components', 'schemas', name)),
    );
  }

  /** The named schemas that extend a base with a discriminator, and that its mapping names if it has one. */
  subtypesOf(base) {
    if (!base.value.discriminator || base.value.oneOf || base.value.anyOf) return [];
    const mapped = Object.values(base.value.discriminator.mapping ?? {}).map((target) =>
      String(target).split('/').pop(),
    );
    return this.named.filter(
      ([head, ...included]) => includes(included, base) && (mapped.length === 0 || mapped.includes(head.keys.at(-1))),
    );
  }

  /** The values that some parts allow for a property, if they list them. */
  tagsOf(parts, name) {
    const schemas = parts.filter((part) => lists(part, name)).map((part) => childOf(part, 'properties', name));
    const values = schemas.flatMap((schema) => partsOf(this.document, schema)).map(({ value }) => value);
    return values.map((each) => (each.const === undefined ? each.enum : [each.const])).find(Array.isArray);
  }

  /** Whether no value fits both, because of their types or a required tag. */
  areApart(one, other) {
    const [type, otherType] = [one, other].map((parts) => parts.find(({ value }) => value.type)?.value.type);
    if (typeof type === 'string' && typeof otherType === 'string' && type !== otherType) return true;
    return one
      .flatMap(({ value }) => listOf(value.required))
      .some((name) => {
        const [tags, otherTags] = [this.tagsOf(one, name), this.tagsOf(other, name)];
        return tags && otherTags && !tags.some((tag) => otherTags.includes(tag));
      });
  }

  /** The alternatives and subtypes of some parts, each with the other alternatives that could take its values. */
  branchesOf(own, all) {
    const alternatives = own.flatMap((holder) =>
      ['oneOf', 'anyOf'].flatMap((keyword) => {
        const union = itemsOf(holder, keyword).map((node) => partsOf(this.document, node));
        // A subtype that includes the union it belongs to does not choose again.
        if (union.some(([head]) => head && includes(all, head))) return [];
        return union.map((parts) => {
          const others = holder.value.discriminator ? [] : union.filter((other) => other !== parts);
          return { parts, behind: 'union', rivals: others.filter((other) => !this.areApart(parts, other)) };
        });
      }),
    );
    const subtypes = own.length > 0 && own.length === all.length ? this.subtypesOf(own[0]) : [];
    return [...alternatives, ...subtypes.map((parts) => ({ parts, behind: 'inheritance', rivals: [] }))];
  }

  /**
   * The properties in a body that one schema alone describes. `isContested` marks those within an alternative whose
   * values a sibling might accept too: there, an edit to `required` may be harmless, and a harmless one may overlap.
   */
  sitesIn({ schema, direction }) {
    const sites = [];
    const contested = new Set();
    const visited = [new Set(), new Set()];
    const hiddenBy = direction === 'request' ? 'readOnly' : 'writeOnly';
    const pending = [{ parts: partsOf(this.document, schema), outer: [], rivals: [], isContested: false }];
    for (const { parts, outer, rivals, behind, isContested } of pending) {
      const own = parts.filter((part) => !includes(outer, part));
      const seen = visited[Number(isContested)];
      if (own.length === 0 || seen.has(own[0].value)) continue;
      seen.add(own[0].value);
      if (isContested) for (const { value } of parts) contested.add(value);
      const all = [...outer, ...own];
      const branches = this.branchesOf(own, all);
      for (const branch of branches) {
        pending.push({
          parts: branch.parts,
          outer: all,
          rivals: [...rivals, ...branch.rivals.flat()],
          behind: branch.behind,
          isContested: isContested || branch.rivals.length > 0,
        });
      }
      const descend = (inner) => pending.push({ parts: inner, outer: [], rivals: [], behind, isContested });
      const nearby = [...all, ...rivals, ...branches.flatMap((branch) => branch.parts)];
      for (const holder of own) {
        const others = nearby.filter(({ value }) => value !== holder.value);
        for (const keyword of ['items', 'additionalProperties']) {
          if (!others.some(({ value }) => value[keyword])) descend(partsOf(this.document, childOf(holder, keyword)));
        }
        if ((holder.value.type ?? 'object') !== 'object') continue;
        for (const [name, written] of entriesOf(holder.value.properties)) {
          const inner = partsOf(this.document, childOf(holder, 'properties', name));
          const isTag = nearby.some(({ value }) => value.discriminator?.propertyName === name);
          const isHidden = written?.[hiddenBy] || inner.some(({ value }) => value[hiddenBy]);
          if (isTag || isHidden || inner.length === 0 || others.some((other) => lists(other, name))) continue;
          descend(inner);
          sites.push({
            holder,
            name,
            behind,
            leaf: inner.length === 1 ? inner[0] : undefined,
            isRequired: requires(holder, name),
            isRequiredElsewhere: others.some((other) => requires(other, name)),
            isOpen: nearby.every(({ value }) => (value.additionalProperties ?? true) === true && !value.maxProperties),
          });
        }
      }
    }
    return sites.map((site) => ({
      ...site,
      isContested: contested.has(site.holder.value) || contested.has(site.leaf?.value),
    }));
  }
}
