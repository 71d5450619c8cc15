// Finds where the consumer's code touches one generated SDK, and follows the data from there.
import ts from 'typescript';
import { fixtureName, type Names, upperFirst } from '../../codegen/typescript/names.js';
import type { Operation } from '../../openapi/operations.js';
import { functionIn } from './calls.js';
import type { Flow } from './flow.js';
import { AWAIT, CALL, Usage, type Value } from './value.js';

export interface Sdk {
  /** The real path of its folder. */
  folder: string;
  operations: Operation[];
  names: Names;
  /** The operations in the slice now. They are kept where the code does not show whether it uses them. */
  current: ReadonlySet<Operation>;
}

export interface Usages {
  operations: Map<Operation, Usage>;
  /** Keys of `components.schemas`. */
  decoded: Set<string>;
  namedAsType: Set<string>;
}

/** These options of the receiver are shown every delivery. */
const DELIVERY_OPTIONS = ['eventId', 'sentAt', 'order'];

class Finder implements Usages {
  readonly operations = new Map<Operation, Usage>();
  readonly decoded = new Set<string>();
  readonly namedAsType = new Set<string>();
  readonly #functions = new Map<string, Operation>();
  readonly #webhooks = new Map<string, Operation>();
  readonly #schemas: Map<string, string>;
  readonly #signatures = new Map<Operation, ts.Node | undefined>();

  constructor(
    private readonly flow: Flow,
    private readonly sdk: Sdk,
  ) {
    for (const operation of sdk.operations) {
      (operation.kind === 'path' ? this.#functions : this.#webhooks).set(
        sdk.names.operations.get(operation.label) ?? '',
        operation,
      );
    }
    this.#schemas = new Map([...sdk.names.schemas].map(([key, type]) => [type, key]));
  }

  #valueOf(operation: Operation, ...wrappers: Value['wrappers']): Value {
    const usage = this.operations.get(operation) ?? new Usage();
    this.operations.set(operation, usage);
    return { usage, wrappers, path: [] };
  }

  #whole(operation: Operation | undefined, at: ts.Node | undefined): void {
    if (operation) this.flow.escape(this.#valueOf(operation), at);
  }

  #keep(kind: Operation['kind'], at: ts.Node | undefined): void {
    for (const operation of this.sdk.current) if (operation.kind === kind) this.#whole(operation, at);
  }

  /** The generated module that declares a symbol, such as `operations`. */
  #moduleOf(symbol: ts.Symbol | undefined): string | undefined {
    const declaration = symbol?.declarations?.find(this.flow.isGenerated);
    const path = declaration?.getSourceFile().fileName;
    return path?.startsWith(`${this.sdk.folder}/`) ? path.slice(this.sdk.folder.length + 1, -'.ts'.length) : undefined;
  }

  #noteExport(symbol: ts.Symbol, [first]: ts.Node[]): void {
    const { name } = symbol;
    const module = this.#moduleOf(symbol);
    const operation = this.#functions.get(name);
    if (module === 'operations' && operation) {
      const value = this.#valueOf(operation, CALL, AWAIT, 'data');
      // What is only imported or exported is called somewhere that cannot be seen.
      if (this.flow.references.readsOf(symbol).length === 0) this.flow.escape(value, first);
      this.flow.followReads(symbol, value);
    } else if (module === 'query') this.#whole(this.#functions.get(name.replace(/(Query|Mutation)$/, '')), first);
    else if (module === 'server' && name === 'createServer') this.#keep('path', first);
    else if (module === 'decoders' || module === 'zod') {
      const key = this.#schemas.get(module === 'zod' ? name : name.replace(/^decode/, ''));
      if (key !== undefined) this.decoded.add(key);
    } else if (module === 'fixtures') {
      for (const [type, key] of this.#schemas) if (name === fixtureName(type)) this.namedAsType.add(key);
    } else if (module === 'types' && symbol.flags & ts.SymbolFlags.TypeAlias) {
      const key = this.#schemas.get(name);
      if (key !== undefined) this.namedAsType.add(key);
      const owner = [...this.#functions].find(([id]) => name.replace(/(Args|Result)$/, '') === upperFirst(id));
      if (key === undefined && owner) this.#signatures.set(owner[1], first);
    }
  }

  /** The members that the options of each receiver are known to have. */
  #noteReceiver(symbol: ts.Symbol): void {
    const { checker, members, files } = this.flow.references;
    const reads = this.flow.references.readsOf(symbol);
    const options = reads.map(({ parent }) => {
      const [argument] = ts.isCallExpression(parent) ? parent.arguments : [];
      return argument && checker.getTypeAtLocation(argument);
    });
    const handlers = options.flatMap((type) => {
      const property = type?.getProperty('handlers');
      return property
        ? checker
            .getTypeOfSymbol(property)
            .getProperties()
            .flatMap(({ declarations = [] }) => declarations)
        : [];
    });
    // An object that is typed as the handlers shows no declarations of its own, so it is found by its context.
    const typed = members.filter(({ name, parent }) => {
      const key = name && 'text' in name ? name.text : '';
      const context = this.#webhooks.has(key) ? checker.getContextualType(parent as ts.Expression) : undefined;
      return this.#moduleOf(context?.getProperty(key)) === 'webhooks';
    });
    const found = new Set<ts.Declaration>([...handlers.filter((each) => files.has(each.getSourceFile())), ...typed]);
    for (const handler of found) {
      const name = ts.getNameOfDeclaration(handler);
      const webhook = name && 'text' in name ? this.#webhooks.get(name.text) : undefined;
      if (webhook) this.flow.intoFunction(functionIn(handler), 0, this.#valueOf(webhook, 'payload'));
    }
    // A receiver needs a handler for every webhook. So unless all handlers are visible, a missing one is assumed.
    const isInSight = options.every(Boolean) && handlers.length > 0 && handlers.every((each) => found.has(each));
    const isTyped =
      typed.length > 0 &&
      typed.every(({ parent }) => !(parent as ts.ObjectLiteralExpression).properties.some(ts.isSpreadAssignment));
    if (!isInSight && !isTyped) {
      for (const each of this.sdk.current)
        if (each.kind === 'webhook' && !this.operations.has(each)) this.#whole(each, reads[0]);
    }
    const readers = options.flatMap((type) =>
      DELIVERY_OPTIONS.flatMap((name) => type?.getProperty(name)?.declarations ?? []),
    );
    for (const webhook of [...this.operations.keys()].filter(({ kind }) => kind === 'webhook')) {
      for (const reader of readers) this.flow.intoFunction(functionIn(reader), 0, this.#valueOf(webhook, 'payload'));
    }
  }

  find(): Usages {
    const { symbols, handedOn, unresolved } = this.flow.references;
    for (const [symbol, nodes] of symbols) {
      this.#noteExport(symbol, nodes);
      if (symbol.name === 'createWebhookReceiver' && this.#moduleOf(symbol) === 'webhooks') this.#noteReceiver(symbol);
    }
    for (const [symbol, at] of handedOn) {
      const module = this.#moduleOf(symbol);
      if (module === 'client' || module === 'operations' || module === 'query') this.#keep('path', at);
      if (module === 'webhooks') this.#keep('webhook', at);
    }
    for (const [name, operation] of this.#functions)
      if (unresolved.has(name)) this.#whole(operation, unresolved.get(name));
    if (unresolved.has('createWebhookReceiver')) this.#keep('webhook', unresolved.get('createWebhookReceiver'));
    for (const [type, key] of this.#schemas) if (unresolved.has(`decode${type}`)) this.decoded.add(key);
    for (const [operation, at] of this.#signatures) if (!this.operations.has(operation)) this.#whole(operation, at);
    this.flow.run();
    return this;
  }
}

export function findUsages(flow: Flow, sdk: Sdk): Usages {
  return new Finder(flow, sdk).find();
}
