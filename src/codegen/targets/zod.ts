// Zod 4 schemas. Where Zod has no word for a keyword, or means something else by it, the compiled validator decides.
import { member, textOf } from '../../json/value.js';
import { applicableSchemas, includedBy, unionsOf } from '../../schema/composition.js';
import { NUMBER_FORMATS, STRING_FORMATS } from '../../schema/formats.js';
import { ANNOTATIONS, type JsonType, type Keywords, regExpOf, type Schema } from '../../schema/normal-form.js';
import { typedValues, typesMeant } from '../../schema/types.js';
import type { Definition } from '../typescript/definitions.js';
import type { Project } from '../typescript/project.js';
import { indented, literal, objectKey, regExpCode } from '../typescript/text.js';

const BEYOND_ZOD: (keyof Keywords)[] = [
  'not',
  'if',
  'prefixItems',
  'contains',
  'uniqueItems',
  'unevaluatedItems',
  'patternProperties',
  'propertyNames',
  'minProperties',
  'maxProperties',
  'dependentSchemas',
  'unevaluatedProperties',
];

/** Zod has words for these only on a schema of one type. */
const NEEDING_A_TYPE = `format minimum maximum exclusiveMinimum exclusiveMaximum multipleOf minLength maxLength pattern
  minItems maxItems`.split(/\s+/) as (keyof Keywords)[];

/** What the generated module declares when it needs it. A schema may be named Number or Array, and hide the global. */
const HELPERS = {
  $checked: `/** Runs the contract's own validator before \`schema\`. */
function $checked<Schema extends $z.ZodType>(validate: (value: unknown) => $checks.Verdict, schema: Schema) {
  const guarded = $z.preprocess((value, context) => {
    const issue = value === undefined ? undefined : validate(value);
    const keys = issue?.path.split('/').slice(1) ?? [];
    const path = keys.map((key) => (/^\\d+$/.test(key) ? +key : key.replace(/~1/g, '/').replace(/~0/g, '~')));
    if (issue) context.issues.push({ code: 'custom', message: issue.message, path, input: value });
    return value;
  }, schema.nonoptional());
  return guarded as unknown as $z.ZodType<$z.output<Schema>, $z.input<Schema>>;
}
`,
  $rule: `/** Zod's check still describes the schema and words the issue, but the contract's own validator decides. */
function $rule<Value>(validate: (value: unknown) => $checks.Verdict, check: $z.core.$ZodCheck<Value>, issue: object) {
  check._zod.check = ({ value, issues }) => {
    if (validate(value)) issues.push({ ...issue, input: value, inst: check, continue: true } as never);
  };
  return check;
}
`,
  $own: `/** Zod would take what every object inherits, such as \`constructor\`, for a member. */
function $own<Schema extends $z.ZodType>(schema: Schema) {
  const bare = (value: unknown) => (typeof value === 'object' && value && !globalThis.Array.isArray(value) ? { __proto__: null, ...value } : value);
  return $z.preprocess(bare, schema) as unknown as $z.ZodType<$z.output<Schema>, $z.input<Schema>>;
}
`,
  $anySize: `/** Zod takes no integer past 2^53, so it is asked only about fractions. */
const $anySize: {} = { when: ({ value }: { value: unknown }) => typeof value === 'number' && value % 1 !== 0 };
`,
};

/** Zod's check and issue for the keywords that it counts in its own way: in doubles, or in some releases in UTF-16. */
const RULES = {
  minLength: (minimum: number) => ({ code: 'too_small', origin: 'string', minimum, inclusive: true }),
  maxLength: (maximum: number) => ({ code: 'too_big', origin: 'string', maximum, inclusive: true }),
  multipleOf: (divisor: number) => ({ code: 'not_multiple_of', origin: 'number', divisor }),
};

/** Past this depth of references, a schema is declared later and reached lazily, to spare the stack. */
const MAX_DEPTH = 40;

/** Whether its Zod schema, or an alternative of it, may be `unknown`. To Zod, such a member may be absent. */
function mayBeUnknown(schema: Schema): boolean {
  const isUntyped = ({ keywords }: Schema) => !typesMeant(keywords) && !keywords.enum;
  return (
    isUntyped(schema) &&
    applicableSchemas([schema]).some((part) => isUntyped(part) && applicableSchemas([part]).length === 1)
  );
}

class ZodPrinter {
  private readonly declared = new Map<Definition, string>();
  private readonly open = new Set<Definition>();
  private readonly postponed = new Set<Definition>();
  private readonly uses = new Set<string>();

  constructor(private readonly project: Project) {}

  private check(schema: Schema): string {
    this.uses.add('checks');
    return `$checks.${this.project.conversions.validatorOf(schema)}`;
  }

  private declare(definition: Definition): void {
    if (this.declared.has(definition)) return;
    const { name, schema } = definition;
    this.open.add(definition);
    const code = this.project.definitions.of(schema) === definition ? this.body(schema) : this.code(schema);
    this.open.delete(definition);
    this.declared.set(definition, `export const ${name} = ${code};\n`);
  }

  private code(schema: Schema | undefined): string {
    if (!schema) return '$z.unknown()';
    const definition = this.project.definitions.of(schema);
    if (!definition) return this.body(schema);
    if (!this.open.has(definition) && this.open.size < MAX_DEPTH) this.declare(definition);
    if (this.declared.has(definition)) return definition.name;
    this.postponed.add(definition);
    this.uses.add('types');
    const type = `$types.${this.project.types.typeOf(schema)}`;
    return `$z.lazy((): $z.ZodType<${type}, ${type}> => ${definition.name} as never)`;
  }

  private bounds(pairs: Record<string, number | bigint | undefined>): string {
    const given = Object.entries(pairs).filter(([, bound]) => bound !== undefined);
    return given.map(([method, bound]) => `.${method}(${Number(bound)})`).join('');
  }

  private helper(name: keyof typeof HELPERS): string {
    this.uses.add(name);
    return name;
  }

  private rule(schema: Schema, keyword: keyof typeof RULES): string {
    if (schema.keywords[keyword] === undefined) return '';
    const limit = Number(schema.keywords[keyword]);
    if (keyword === 'minLength' && limit === 1) return '.min(1)';
    const check = this.check(schema.derive({ [keyword]: limit }));
    return `.check(${this.helper('$rule')}(${check}, $z.${keyword}(${limit}), ${literal(RULES[keyword](limit))}))`;
  }

  private format(schema: Schema, known: { has(format: string): boolean }): string {
    const { format } = schema.keywords;
    if (format === undefined || !known.has(format)) return '';
    return `.refine((value) => !${this.check(schema.derive({ format }))}(value), ${literal(`must have the format ${format}`)})`;
  }

  private object({
    properties,
    required = [],
    withheld = [],
    additionalProperties,
    patternProperties,
  }: Keywords): string {
    const names = [...new Set([...(properties?.keys() ?? []), ...required])].filter((name) => !withheld.includes(name));
    const members = names.map((name) => {
      const schema = properties?.get(name) ?? (patternProperties ? undefined : additionalProperties);
      const code = this.code(schema);
      const present = !schema || mayBeUnknown(schema) ? `${code}.nonoptional()` : code;
      return `${objectKey(name)}: ${required.includes(name) ? present : `${code}.optional()`},`;
    });
    const shape = members.length > 0 ? `{\n${indented(members.join('\n'))}\n}` : '{}';
    if (patternProperties || (!additionalProperties && names.length === 0)) return `$z.looseObject(${shape})`;
    if (!additionalProperties) return `$z.object(${shape})`;
    if (additionalProperties.keywords.type?.length === 0) return `$z.strictObject(${shape})`;
    const others = this.code(additionalProperties);
    return names.length === 0 ? `$z.record($z.string(), ${others})` : `$z.object(${shape}).catchall(${others})`;
  }

  private ofType(schema: Schema, keywords: Keywords, type: JsonType): string {
    const { minimum, maximum, exclusiveMinimum, exclusiveMaximum, pattern } = keywords;
    if (type === 'object') {
      const names = [...(keywords.properties?.keys() ?? []), ...(keywords.required ?? [])];
      const code = this.object(keywords);
      return names.some((name) => name in Object.prototype) ? `${this.helper('$own')}(${code})` : code;
    }
    const native = this.project.natives.typeOf(schema, type);
    if (native === 'Date') return '$z.date()';
    if (native) return `${this.helper('$checked')}(${this.check(schema)}, $z.bigint())`;
    if (type === 'array') {
      const items = this.code(keywords.prefixItems ? undefined : keywords.items);
      return `$z.array(${items})${this.bounds({ min: keywords.minItems, max: keywords.maxItems })}`;
    }
    if (type === 'string') {
      const expression = pattern === undefined ? undefined : regExpOf(pattern);
      const length = this.rule(schema, 'minLength') + this.rule(schema, 'maxLength');
      return `$z.string()${length}${expression ? `.regex(${regExpCode(expression)})` : ''}${this.format(schema, STRING_FORMATS)}`;
    }
    if (type === 'boolean' || type === 'null') return `$z.${type}()`;
    const range = this.bounds({ min: minimum, max: maximum, gt: exclusiveMinimum, lt: exclusiveMaximum });
    const number = type === 'integer' ? `$z.int(${this.helper('$anySize')})` : '$z.number()';
    return `${number}${range}${this.rule(schema, 'multipleOf')}${this.format(schema, NUMBER_FORMATS)}`;
  }

  private union(codes: string[]): string {
    const [first = '$z.never()', ...rest] = codes.filter((code) => code !== '$z.null()' || codes.length === 1);
    const either = rest.length === 0 ? first : `$z.union([${[first, ...rest].join(', ')}])`;
    return rest.length + 1 < codes.length ? `${either}.nullable()` : either;
  }

  private body(schema: Schema): string {
    const keywords = this.project.definitions.keywordsOf(schema);
    const unions = unionsOf(keywords);
    const values = keywords.enum && typedValues(keywords);
    const isLiteral = values?.length && values.every((value) => typeof value !== 'object' || value === null);
    const listed =
      isLiteral && `$z.${values.every((value) => typeof value === 'string') ? 'enum' : 'literal'}(${literal(values)})`;
    const types = typesMeant(keywords);
    const own = listed || (types && this.union(types.map((type) => this.ofType(schema, keywords, type))));
    const parts = [
      ...(own ? [own] : []),
      ...includedBy(keywords).map((part) => this.code(part)),
      ...unions.map(({ alternatives }) => this.union(alternatives.map((part) => this.code(part)))),
    ];
    let code =
      parts.length === 0 ? '$z.unknown()' : parts.reduce((left, right) => `$z.intersection(${left}, ${right})`);
    const hasMoreThanValues = Object.keys(keywords).some(
      (key) => key !== 'enum' && key !== 'type' && !ANNOTATIONS.has(key),
    );
    if (
      (values && (!isLiteral || hasMoreThanValues)) ||
      parts.length > 1 ||
      unions.some(({ isExclusive }) => isExclusive) ||
      (!types && NEEDING_A_TYPE.some((keyword) => keywords[keyword] !== undefined)) ||
      BEYOND_ZOD.some((keyword) => keywords[keyword] !== undefined)
    ) {
      code = `${this.helper('$checked')}(${this.check(schema)}, ${code})`;
    }
    const brand = textOf(member(schema.source, 'x-waybill-brand'));
    return brand === undefined ? code : `${code}.brand<${literal(brand)}>()`;
  }

  print(): string {
    for (const component of this.project.definitions.components) this.declare(component);
    const bodies = this.project.operations.flatMap((described) => {
      const schema = described.description.body?.content.find(
        ({ kind }) => kind === 'json' || kind === 'form',
      )?.validate;
      return schema ? `export const ${this.project.typeName(described, 'Body')} = ${this.code(schema)};\n` : [];
    });
    for (const definition of this.postponed) this.declare(definition);
    const code = [...this.declared.values(), ...bodies];
    if (code.length === 0) return 'export {};\n';
    const imports = [
      "import * as $z from 'zod';\n",
      this.uses.has('types') ? "import type * as $types from './types.js';\n" : '',
      this.uses.has('checks') ? "import * as $checks from './validators.js';\n" : '',
    ];
    const helpers = Object.entries(HELPERS).flatMap(([name, text]) => (this.uses.has(name) ? text : []));
    return [imports.join(''), ...helpers, ...code].join('\n');
  }
}

/** zod.ts: each named schema, and each request body. */
export function printZod(project: Project): string {
  return new ZodPrinter(project).print();
}
