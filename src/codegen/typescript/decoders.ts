import { fieldsOf } from '../../schema/fields.js';
import type { Schema } from '../../schema/normal-form.js';
import type { Definition } from './definitions.js';
import type { Project } from './project.js';
import { literal, objectKey, PURE } from './text.js';

/** Declares, beside the validators, the tables from which `only` picks its checks. */
class FieldTables {
  private readonly wanted = new Set<Definition>();

  constructor(private readonly project: Project) {}

  private table(schema: Schema, depth: number): string {
    const entries = [...fieldsOf(schema)].flatMap(([name, { schema: field, isRequired }]) => {
      if (name in Object.prototype) return [];
      const entry = [this.project.validators.nameOf(field), isRequired, this.nameOf(field, depth + 1) ?? []].flat();
      return `  ${objectKey(name)}: [${entry.join(', ')}],\n`;
    });
    return `() => ({\n${entries.join('')}})`;
  }

  nameOf(schema: Schema, depth = 0): string | undefined {
    if (fieldsOf(schema).size === 0) return undefined;
    const definition = this.project.printed.of(schema);
    if (definition) {
      this.wanted.add(definition);
      return `fieldsOf${definition.name}`;
    }
    // A schema with no name can still reach itself, through allOf.
    if (depth >= 4) return undefined;
    const table = this.table(schema, depth);
    return this.project.validators.declare('fields', table, (name) => `const ${name}: Fields = ${table};\n`);
  }

  declareAll(): void {
    for (const { name, schema } of this.wanted) {
      const code = `export const fieldsOf${name}: Fields = ${this.table(schema, 0)};\n`;
      this.project.validators.declare('fields', code, () => code);
    }
  }
}

/** decoders.ts */
export function printDecoders(project: Project): string {
  const imports = `import { contract as $contract } from './contract.js';
import { type Decoder as $Decoder, decoder as $decoder } from './runtime/decode.js';
import type * as $types from './types.js';
import * as $checks from './validators.js';
`;
  const tables = new FieldTables(project);
  const decoders = project.definitions.components.map((component) => {
    const { name, pointer } = component;
    const schema = project.asRead(component.schema);
    const checks = [project.conversions.validatorOf(schema), tables.nameOf(schema) ?? []]
      .flat()
      .map((each) => `$checks.${each}`);
    return `export const ${project.names.values.claim(`decode${name}`, 'Schema')}: $Decoder<$types.${project.typeOfComponent(component, schema)}> =
  ${PURE} $decoder($contract, ${literal(pointer)}, ${checks.join(', ')});
`;
  });
  tables.declareAll();
  return [imports, ...decoders].join('\n');
}
