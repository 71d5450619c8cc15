// What the printers of one SDK share.
import type { OpenApiDocument } from '../../json/value.js';
import type { Usage } from '../../openapi/slices/usage.js';
import { type Described, describeOperations, mapChecks, readersOf } from '../../openapi/wire/description.js';
import type { Schema } from '../../schema/normal-form.js';
import { TolerantReader } from '../../schema/tolerant-reader.js';
import type { ValueTypes } from '../target-names.js';
import { ConversionPrinter } from './conversions.js';
import { type Component, Definitions, type NamedSchemas } from './definitions.js';
import { type Names, namesIn, upperFirst } from './names.js';
import { NativeTypes } from './native-types.js';
import { TolerantDefinitions } from './tolerant-definitions.js';
import { TypePrinter } from './types.js';
import { ValidatorPrinter } from './validators.js';

interface ProjectOptions {
  hasServer?: boolean;
  /** What the consumer sends, by the operation's label. */
  usage?: ReadonlyMap<string, Usage>;
  isTolerant?: boolean;
  valueTypes?: ValueTypes;
}

type TypeRole =
  | 'Args'
  | 'Result'
  | 'Received'
  | 'Reply'
  | 'ReplyWithMessages'
  | 'Body'
  | 'Message'
  | 'StreamResult'
  | 'DownloadResult';

export class Project {
  readonly warnings = new Set<string>();
  readonly names: Names;
  readonly usage: ReadonlyMap<string, Usage>;
  readonly isTolerant: boolean;
  /** As the contract says them, whatever the reader. */
  readonly definitions: Definitions;
  /** As types and validators are named. */
  readonly printed: NamedSchemas;
  readonly readers: ReturnType<typeof readersOf>;
  readonly types: TypePrinter;
  readonly validators: ValidatorPrinter;
  readonly natives: NativeTypes;
  readonly conversions: ConversionPrinter;
  /** As the contract says them. `asCalled` gives the client's side. */
  readonly operations: Described[];
  /** As the consumer reads them. */
  readonly webhooks: Described[];
  /** What goes into types.ts after the schemas. */
  readonly declarations: string[] = [];
  private readonly reader: TolerantReader | undefined;
  /** By a named schema's key, the form whose type has its name. */
  private readonly namedForms: Map<string, Schema>;
  private readonly typeNames = new Map<string, string>();

  /** `document` is a slice of `whole`. */
  constructor(
    readonly document: OpenApiDocument,
    readonly whole: OpenApiDocument,
    { hasServer = false, usage = new Map(), isTolerant = false, valueTypes = {} }: ProjectOptions = {},
  ) {
    this.usage = usage;
    this.isTolerant = isTolerant;
    this.reader = isTolerant ? new TolerantReader() : undefined;
    const warn = (message: string) => void this.warnings.add(message);
    const readers = readersOf(document);
    this.readers = readers;
    this.names = namesIn(whole);
    this.definitions = new Definitions(document, readers, this.names, warn);
    this.printed = this.reader
      ? new TolerantDefinitions(this.definitions, this.reader, whole, this.names)
      : this.definitions;
    this.natives = new NativeTypes(valueTypes, warn);
    this.types = new TypePrinter(this.printed, this.natives);
    this.validators = new ValidatorPrinter(this.printed, warn, this.natives);
    this.conversions = new ConversionPrinter(this.printed, this.natives, this.validators);
    this.namedForms = new Map(this.printed.components.map(({ key, schema }) => [key, schema]));
    const described = describeOperations(document, {
      whole,
      ids: this.names.operations,
      readers,
      clientOnly: !hasServer,
      warn,
    });
    if (this.natives.isUsed) {
      const roots = this.definitions.components.map(({ schema }) => schema);
      for (const { description } of described) mapChecks(description, (schema) => roots.push(schema));
      this.natives.settle(roots);
    }
    this.operations = described.filter(({ operation }) => operation.kind === 'path');
    this.webhooks = described
      .filter(({ operation }) => operation.kind === 'webhook')
      .map(({ operation, description }) => ({ operation, description: mapChecks(description, this.asRead) }));
  }

  /** What the consumer accepts of the provider in place of a schema. */
  readonly asRead = (schema: Schema): Schema => this.reader?.of(schema) ?? schema;

  /** An operation with its responses as the consumer reads them. */
  asCalled({ operation, description }: Described): Described {
    return { operation, description: { ...description, responses: mapChecks(description, this.asRead).responses } };
  }

  /** The name of the type of a named schema, in one of its forms. */
  typeOfComponent({ key, name }: Component, form: Schema): string {
    return this.namedForms.get(key) === form ? name : this.types.typeOf(form);
  }

  /** The name of one of an operation's types, such as `GetTenderResult`. */
  typeName({ description }: Described, role: TypeRole): string {
    const key = `${description.id} ${role}`;
    const name = this.typeNames.get(key) ?? this.names.types.claim(upperFirst(description.id) + role, 'Type');
    this.typeNames.set(key, name);
    return name;
  }
}
