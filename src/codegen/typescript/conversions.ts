// Declares, beside the validators, where each schema holds a bigint or a Date. runtime/validation/native-values reads it.
import { includedBy, reachable, unionsOf } from '../../schema/composition.js';
import { regExpOf, type Schema } from '../../schema/normal-form.js';
import type { Definition, NamedSchemas } from './definitions.js';
import { holdersOf, type NativeTypes, typedParts } from './native-types.js';
import { literal, objectKey, PURE, regExpCode } from './text.js';
import type { ValidatorPrinter } from './validators.js';

export class ConversionPrinter {
  private readonly holdsNative = new Map<Schema, boolean>();
  private readonly wanted = new Set<Definition>();
  private readonly pending: Definition[] = [];

  constructor(
    private readonly definitions: NamedSchemas,
    private readonly natives: NativeTypes,
    private readonly validators: ValidatorPrinter,
  ) {}

  /** Whether a value of the schema can hold a bigint or a Date. */
  converts(root: Schema): boolean {
    if (!this.holdsNative.has(root)) {
      const found = reachable([root], (schema) => (this.holdsNative.has(schema) ? [] : typedParts(schema)));
      const holders = holdersOf(found, (schema) => this.holdsNative.get(schema) ?? !!this.natives.ownTypeOf(schema));
      for (const schema of found) this.holdsNative.set(schema, holders.has(schema));
    }
    return this.holdsNative.get(root) === true;
  }

  private code(schema: Schema): string {
    const keywords = this.definitions.keywordsOf(schema);
    const list = (items: string[]) => (items.length > 0 ? `[${items.join(', ')}]` : undefined);
    const orNull = (part: Schema) => this.nameOf(part) ?? 'null';
    const others = this.nameOf(keywords.additionalProperties);
    const properties = [...(keywords.properties ?? [])]
      .filter(([, part]) => others || this.converts(part))
      .map(([name, part]) => `${objectKey(name)}: ${orNull(part)}`);
    const patterns = [...(keywords.patternProperties ?? [])].flatMap(([pattern, part]) => {
      const expression = regExpOf(pattern);
      return expression ? `[${regExpCode(expression)}, ${orNull(part)}]` : [];
    });
    const unions = unionsOf(keywords)
      .filter(({ alternatives }) => alternatives.some((part) => this.converts(part)))
      .map(({ alternatives }) => alternatives.map((part) => `[${this.validators.nameOf(part)}, ${orNull(part)}]`));
    const to = this.natives.ownTypeOf(schema);
    const members = Object.entries({
      to: to && literal(to),
      properties: properties.length > 0 && `{ ${properties.join(', ')} }`,
      patterns: list(patterns),
      others,
      prefixItems: list(keywords.prefixItems?.map(orNull) ?? []),
      items: this.nameOf(keywords.items),
      included: list(includedBy(keywords).flatMap((part) => this.nameOf(part) ?? [])),
      unions: list(unions.map((pairs) => `[${pairs.join(', ')}]`)),
    });
    return `{ ${members.flatMap(([name, code]) => (code ? `${name}: ${code}` : [])).join(', ')} }`;
  }

  /** Undefined when the schema holds nothing to convert. */
  private nameOf(schema: Schema | undefined): string | undefined {
    if (!schema || !this.converts(schema)) return undefined;
    const definition = this.definitions.of(schema);
    if (!definition) {
      const code = this.code(schema);
      return this.validators.declare('places', code, (name) => `function ${name}() { return ${code}; }\n`);
    }
    if (!this.wanted.has(definition)) this.pending.push(definition);
    this.wanted.add(definition);
    return `placesIn${definition.name}`;
  }

  /** The name of a validator that takes the program's values, and carries the codec that gives them. */
  validatorOf(schema: Schema): string {
    const check = this.validators.nameOf(schema);
    if (!this.natives.isUsed) return check;
    const parts = [check, this.nameOf(schema) ?? []].flat().join(', ');
    // One after another, which keeps long chains of references off the stack.
    for (let next = this.pending.pop(); next; next = this.pending.pop()) {
      const code = `function placesIn${next.name}() { return ${this.code(next.schema)}; }\n`;
      this.validators.declare('places', code, () => code);
    }
    const call = `${PURE} ${this.validators.use(this.natives.hasBigints ? 'withBigints' : 'withDates')}(${parts})`;
    return this.validators.declare('native', call, (name) => `export const ${name} = ${call};\n`);
  }
}
