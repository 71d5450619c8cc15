// What the printers of one SDK share.
import type { OpenApiDocument } from '../../json/value.js';
import type { Usage } from '../../openapi/slices/usage.js';
import { type Described, describeOperations, readersOf } from '../../openapi/wire/description.js';
import { Definitions } from './definitions.js';
import { type Names, namesIn, upperFirst } from './names.js';
import { TypePrinter } from './types.js';
import { ValidatorPrinter } from './validators.js';

export class Project {
  readonly warnings = new Set<string>();
  readonly names: Names;
  readonly definitions: Definitions;
  readonly types: TypePrinter;
  readonly validators: ValidatorPrinter;
  readonly operations: Described[];
  readonly webhooks: Described[];
  /** What goes into types.ts after the schemas. */
  readonly declarations: string[] = [];
  private readonly typeNames = new Map<string, string>();

  /** `document` is a slice of `whole`. */
  constructor(
    readonly document: OpenApiDocument,
    whole: OpenApiDocument,
    hasServer: boolean,
    /** What the consumer sends, by the operation's label. */
    readonly usage: ReadonlyMap<string, Usage> = new Map(),
  ) {
    const warn = (message: string) => void this.warnings.add(message);
    const readers = readersOf(document);
    this.names = namesIn(whole);
    this.definitions = new Definitions(document, readers, this.names, warn);
    this.types = new TypePrinter(this.definitions);
    this.validators = new ValidatorPrinter(this.definitions, warn);
    const described = describeOperations(document, {
      whole,
      ids: this.names.operations,
      readers,
      clientOnly: !hasServer,
      warn,
    });
    this.operations = described.filter(({ operation }) => operation.kind === 'path');
    this.webhooks = described.filter(({ operation }) => operation.kind === 'webhook');
  }

  /** The name of one of an operation's types, such as `GetTenderResult`. */
  typeName({ description }: Described, role: 'Args' | 'Result' | 'Received' | 'Reply' | 'Body'): string {
    const key = `${description.id} ${role}`;
    const name = this.typeNames.get(key) ?? this.names.types.claim(upperFirst(description.id) + role, 'Type');
    this.typeNames.set(key, name);
    return name;
  }
}
