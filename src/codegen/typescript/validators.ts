// Compiles schemas to plain functions that return the first fault. Equal subschemas share one function.
// Ajv's standalone code is many times as large and as slow to make, and needs Ajv at run time. The tests hold this
// compiler to Ajv's verdicts.
import { createHash } from 'node:crypto';
import { withConstantsListed } from '../../schema/compiled-unions.js';
import { includedBy, type Union, unionsOf } from '../../schema/composition.js';
import { type Keywords, regExpOf, type Schema } from '../../schema/normal-form.js';
import type { Definition, NamedSchemas } from './definitions.js';
import { indented, literal, regExpCode } from './text.js';
import { type Emitter, numberChecks, stringChecks, TYPE_TESTS, valueChecks } from './validator-scalars.js';

const HELPERS = {
  validation: 'definedEntries fault isRecord missing own within',
  received: 'checksFormats',
  keywords: 'anyOf canonical characters hasDuplicates isMultiple notConstant oneOf',
  formats: 'isBase64 isDate isDateTime isRegExp isTime isUri',
};

export class ValidatorPrinter implements Emitter {
  private readonly declarations = new Map<string, string>();
  private readonly byBody = new Map<string, string>();
  private readonly bySchema = new Map<Schema, string | undefined>();
  private readonly wanted = new Set<Definition>();
  private readonly helpers = new Set<string>();

  constructor(
    private readonly definitions: NamedSchemas,
    readonly warn: (message: string) => void,
  ) {}

  use(helper: string): string {
    this.helpers.add(helper);
    return helper;
  }

  /** Named by content, so that a change to one schema leaves the rest of the file as it was. */
  declare(prefix: string, content: string, print: (name: string) => string): string {
    let name = this.byBody.get(content);
    if (name !== undefined) return name;
    const digest = createHash('sha256').update(content).digest('hex');
    name = `${prefix}_${digest.slice(0, 6)}`;
    if (this.declarations.has(name)) name = `${prefix}_${digest}`;
    this.byBody.set(content, name);
    this.declarations.set(name, print(name));
    return name;
  }

  constant(code: string): string {
    return this.declare('known', code, (name) => `const ${name} = ${code};\n`);
  }

  private functionText(name: string, lines: string[]): string {
    const body = [...(lines.some((line) => line.includes('(e = ')) ? ['let e;'] : []), ...lines].join('\n');
    return `export function ${name}(v: unknown): Verdict {\n${body && `${indented(body)}\n`}}\n`;
  }

  /** The name of the function that checks a schema. Undefined when it accepts everything. */
  optionalNameOf(schema: Schema | undefined): string | undefined {
    if (!schema) return undefined;
    const definition = this.definitions.of(schema);
    if (definition) {
      this.wanted.add(definition);
      return `check${definition.name}`;
    }
    if (!this.bySchema.has(schema)) {
      const lines = this.linesFor(schema);
      const print = (name: string) => this.functionText(name, lines);
      this.bySchema.set(schema, lines.length > 0 ? this.declare('part', lines.join('\n'), print) : undefined);
    }
    return this.bySchema.get(schema);
  }

  nameOf(schema: Schema): string {
    return this.optionalNameOf(schema) ?? this.declare('part', '', (name) => this.functionText(name, []));
  }

  refuse(condition: string, message: string): string {
    return `if (${condition}) return ${this.use('fault')}(${literal(message)});`;
  }

  /** Checks `value`, and reports a fault as one of the member `key`. */
  private descend(schema: Schema | undefined, value: string, key: string, guard = ''): string[] {
    const check = this.optionalNameOf(schema);
    return check ? [`if (${guard}(e = ${check}(${value}))) return ${this.use('within')}(${key}, e);`] : [];
  }

  private memberCode(name: string): string {
    if (name in Object.prototype) return `${this.use('own')}(v, ${literal(name)})`;
    return /^[A-Za-z_$][\w$]*$/.test(name) ? `v.${name}` : `v[${literal(name)}]`;
  }

  private patternTest(pattern: string): string | undefined {
    const expression = regExpOf(pattern);
    return expression && `${this.constant(regExpCode(expression))}.test(k)`;
  }

  /** Conditions, any of which means that the schema's own keywords speak of the member `k`. */
  private isListed({ properties, patternProperties }: Keywords): string[] {
    const patterns = [...(patternProperties?.keys() ?? [])].flatMap((pattern) => this.patternTest(pattern) ?? []);
    if (!properties) return patterns;
    return [`${this.constant(`/* @__PURE__ */ new Set(${literal([...properties.keys()])})`)}.has(k)`, ...patterns];
  }

  /** The condition under which a schema has evaluated the member or the index `k`. */
  private evaluated(schema: Schema, of: 'member' | 'item', isHolder = false): string {
    const keywords = this.definitions.keywordsOf(schema);
    const rest = of === 'member' ? keywords.additionalProperties : keywords.items;
    const unevaluated = of === 'member' ? keywords.unevaluatedProperties : keywords.unevaluatedItems;
    if (rest || (unevaluated && !isHolder)) return 'true';
    const { prefixItems, contains } = keywords;
    const alternatives = unionsOf(keywords).flatMap((union) => union.alternatives);
    const when = (condition: string, part: Schema | undefined) =>
      part ? [`(${condition} && (${this.evaluated(part, of)}))`] : [];
    const passes = (part: Schema) => `!${this.nameOf(part)}(v)`;
    const ownItems = () => [
      ...(prefixItems ? [`k < ${prefixItems.length}`] : []),
      ...(contains ? [`!${this.nameOf(contains)}(v[k])`] : []),
    ];
    const conditions = [
      ...(of === 'member' ? this.isListed(keywords) : ownItems()),
      ...includedBy(keywords).map((part) => this.evaluated(part, of)),
      ...[...alternatives, ...(keywords.if ? [keywords.if] : [])].flatMap((part) => when(passes(part), part)),
      ...(keywords.if
        ? [when(passes(keywords.if), keywords.then), when(`!${passes(keywords.if)}`, keywords.else)]
        : []),
      ...[...(keywords.dependentSchemas ?? [])].map(([name, part]) =>
        when(`${this.memberCode(name)} !== undefined`, part),
      ),
    ];
    return conditions.flat().join(' || ') || 'false';
  }

  private objectChecks(schema: Schema, keywords: Keywords): string[] {
    const { properties = new Map<string, Schema>(), required = [], minProperties, maxProperties } = keywords;
    // Constants first: a union's wrong alternatives then fail at once, and by their tags.
    const isConstant = (name: string) => Number(properties.get(name)?.keywords.enum?.length === 1);
    const names = [...new Set([...properties.keys(), ...required])].sort((a, b) => isConstant(b) - isConstant(a));
    const mandatory = new Set(required);
    const lines = names.flatMap((name) => {
      const [value, key] = [this.memberCode(name), literal(name)];
      if (!mandatory.has(name)) return this.descend(properties.get(name), value, key, `${value} !== undefined && `);
      const present = `if (${value} === undefined) return ${this.use('missing')}(${key});`;
      return [present, ...this.descend(properties.get(name), value, key)];
    });

    const unless = (schemaOfRest: Schema | undefined, condition: () => string) => {
      if (!this.optionalNameOf(schemaOfRest)) return [];
      const known = condition();
      return this.descend(schemaOfRest, 'm', 'k', known && `!(${known}) && `);
    };
    const isReadable = [...(keywords.patternProperties?.keys() ?? [])].every(regExpOf);
    if (!isReadable) this.warn(`${schema.pointer}: a name pattern is not ECMAScript, so it is not checked.`);
    const nameCheck = this.optionalNameOf(keywords.propertyNames);
    const perMember = [
      ...(nameCheck
        ? [`if (${nameCheck}(k)) return ${this.use('within')}(k, ${this.use('fault')}("is not an allowed name"));`]
        : []),
      ...[...(keywords.patternProperties ?? [])].flatMap(([pattern, part]) =>
        regExpOf(pattern) && this.optionalNameOf(part)
          ? this.descend(part, 'm', 'k', `${this.patternTest(pattern)} && `)
          : [],
      ),
      ...unless(isReadable ? keywords.additionalProperties : undefined, () => this.isListed(keywords).join(' || ')),
      ...unless(keywords.unevaluatedProperties, () => this.evaluated(schema, 'member', true)),
    ];
    if (perMember.length > 0) {
      const body = ['const m = v[k];', 'if (m === undefined) continue;', ...perMember].join('\n');
      lines.push(`for (const k in v) {\n${indented(body)}\n}`);
    }
    const size = () => `${this.use('definedEntries')}(v).length`;
    if (minProperties)
      lines.push(this.refuse(`${size()} < ${minProperties}`, `must have ${minProperties} or more members`));
    if (maxProperties !== undefined) {
      lines.push(this.refuse(`${size()} > ${maxProperties}`, `must have ${maxProperties} or fewer members`));
    }
    for (const [name, part] of keywords.dependentSchemas ?? []) {
      lines.push(...this.inPlace(part, `${this.memberCode(name)} !== undefined && `));
    }
    return lines;
  }

  private arrayChecks(schema: Schema, keywords: Keywords): string[] {
    const { prefixItems = [], minItems, maxItems, contains, minContains = 1, maxContains } = keywords;
    const lines: string[] = [];
    if (minItems) lines.push(this.refuse(`v.length < ${minItems}`, `must have ${minItems} or more items`));
    if (maxItems !== undefined)
      lines.push(this.refuse(`v.length > ${maxItems}`, `must have ${maxItems} or fewer items`));
    for (const [index, part] of prefixItems.entries()) {
      lines.push(...this.descend(part, `v[${index}]`, String(index), `v.length > ${index} && `));
    }
    const rest = keywords.items ?? keywords.unevaluatedItems;
    const guard = keywords.items || !this.optionalNameOf(rest) ? '' : `!(${this.evaluated(schema, 'item', true)}) && `;
    for (const line of this.descend(rest, 'v[k]', 'k', guard)) {
      lines.push(`for (let k = ${prefixItems.length}; k < v.length; k++) ${line}`);
    }
    if (contains) {
      const range = maxContains === undefined ? `${minContains} or more` : `${minContains} to ${maxContains}`;
      const outside = `n < ${minContains}${maxContains === undefined ? '' : ` || n > ${maxContains}`}`;
      lines.push(`const n = v.filter((item) => !${this.nameOf(contains)}(item)).length;`);
      lines.push(this.refuse(outside, `must contain ${range} matching items`));
    }
    if (keywords.uniqueItems) lines.push(this.refuse(`${this.use('hasDuplicates')}(v)`, 'must not repeat an item'));
    return lines;
  }

  private inPlace(part: Schema | undefined, guard = ''): string[] {
    const check = this.optionalNameOf(part);
    return check ? [`if (${guard}(e = ${check}(v))) return e;`] : [];
  }

  private unionChecks({ keyword, alternatives, isExclusive }: Union): string[] {
    const others = alternatives.filter(
      ({ keywords }) => !(keywords.type?.join() === 'null' && Object.keys(keywords).length === 1),
    );
    const [other] = others;
    const neverNull = !isExclusive || other?.keywords.type?.includes('null') === false;
    if (alternatives.length === 2 && others.length === 1 && neverNull) return this.inPlace(other, 'v !== null && ');
    return [
      `if ((e = ${this.use(keyword)}(v, [${alternatives.map((part) => this.nameOf(part)).join(', ')}]))) return e;`,
    ];
  }

  private linesFor(schema: Schema): string[] {
    const keywords = withConstantsListed(this.definitions.keywordsOf(schema));
    const lines = valueChecks(keywords, this);
    const types = keywords.type?.map((type) => (type === 'integer' ? 'number' : type));
    const sections = {
      string: () => stringChecks(schema, this),
      number: () => numberChecks(keywords, this),
      array: () => this.arrayChecks(schema, keywords),
      object: () => this.objectChecks(schema, keywords),
    };
    for (const [type, section] of Object.entries(sections) as [keyof typeof sections, () => string[]][]) {
      const checks = types?.includes(type) === false ? [] : section();
      if (checks.length === 0 || types?.length === 1) lines.push(...checks);
      else lines.push(`if (${TYPE_TESTS[type](this)}) {\n${indented(checks.join('\n'))}\n}`);
    }
    lines.push(...includedBy(keywords).flatMap((part) => this.inPlace(part)));
    lines.push(...unionsOf(keywords).flatMap((union) => this.unionChecks(union)));
    if (keywords.not) {
      const message = keywords.isUnknownAlternative ? 'must be a new alternative' : 'matches what the schema rules out';
      lines.push(this.refuse(`!${this.nameOf(keywords.not)}(v)`, message));
    }
    if (keywords.if) {
      const fails = `${this.nameOf(keywords.if)}(v) && `;
      lines.push(...this.inPlace(keywords.then, `!${fails}`), ...this.inPlace(keywords.else, fails));
    }
    return lines;
  }

  /** The module that holds every function named so far. */
  print(): string {
    // The set grows while it is read, which keeps long chains of references off the stack.
    const named = Array.from(this.wanted, ({ name, schema }) =>
      this.functionText(`check${name}`, this.linesFor(schema)),
    );
    const imports = Object.entries(HELPERS).flatMap(([module, names]) => {
      const used = names.split(' ').filter((name) => this.helpers.has(name));
      return used.length > 0 ? `import { ${used.join(', ')} } from './runtime/${module}.js';\n` : [];
    });
    const head = `// @ts-nocheck: nothing here needs checking, and large contracts compile faster without it.
import type { Fields } from './runtime/decode.js';
import type { ValidationIssue } from './runtime/validation.js';
${imports.join('')}
export type Verdict = ValidationIssue | undefined;
`;
    return [head, ...named, ...this.declarations.values()].join('\n');
  }
}
