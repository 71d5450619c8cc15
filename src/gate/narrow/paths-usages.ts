// Finds what the consumer's types name of paths.ts, the file of the target `openapi-typescript`. It has to stay there.
import ts from 'typescript';
import { OWN_CLIENT_FILES } from '../../codegen/target-names.js';
import type { Operation } from '../../openapi/operations.js';
import type { References } from './code/references.js';
import { lastName, placeOf } from './code/syntax.js';
import { VERBS } from './requests/clients.js';
import type { Subject } from './subject.js';

/** The keys that a type stands for, as `'get' | 'post'` does. */
function keysOf(checker: ts.TypeChecker, node: ts.TypeNode): string[] {
  const type = checker.getTypeFromTypeNode(node);
  return (type.isUnion() ? type.types : [type]).flatMap((each) => (each.isStringLiteral() ? each.value : []));
}

class Finder {
  readonly #schemas: Map<string, string>;

  constructor(
    private readonly references: References,
    private readonly subject: Subject,
  ) {
    this.#schemas = new Map([...subject.names.schemas].map(([key, type]) => [type, key]));
  }

  #declarationOf(symbol: ts.Symbol | undefined): ts.Declaration | undefined {
    const file = `${this.subject.folder}/${OWN_CLIENT_FILES['openapi-typescript']}`;
    return symbol?.declarations?.find((each) => each.getSourceFile().fileName === file);
  }

  /** An operation that the code also calls keeps its details, and its types shrink with them. */
  #keep(isNamed: (operation: Operation) => boolean, at: ts.Node): void {
    const { operations, usages } = this.subject;
    for (const each of operations.filter(isNamed))
      if (!usages.operations.has(each) && !usages.keptAsListed.has(each)) usages.keepWhole(each, placeOf(at));
  }

  /** `beside` are the keys that follow it, among which a method may be. */
  #noteKey(key: string, beside: string[], at: ts.Node): void {
    const methods = beside.filter((each) => VERBS.includes(each));
    const hasMethod = ({ method }: Operation) => methods.length === 0 || methods.includes(method.toLowerCase());
    this.#keep((each) => each.operationId === key || (each.path === key && hasMethod(each)), at);
    if (this.subject.names.schemas.has(key)) this.subject.usages.namedAsType.add(key);
  }

  /** Whether a type is `paths`, `operations`, `webhooks` or `components['schemas']`, by a member that it has. */
  #lists(holder: ts.TypeNode, key: string): boolean {
    const type = this.references.checker.getTypeFromTypeNode(holder);
    const list = this.#declarationOf(type.getProperty(key))?.parent;
    if (!list) return false;
    return ts.isInterfaceDeclaration(list) || ts.isInterfaceDeclaration(list.parent.parent);
  }

  /** `Schema<'Load'>` with a helper of the consumer's own, or `Pick<paths, '/loads'>`. */
  #noteArguments(node: ts.TypeReferenceNode): void {
    const { checker } = this.references;
    const given = node.typeArguments ?? [];
    const keys = given.flatMap((each) => keysOf(checker, each));
    const [helper] = this.references.symbolOf(node.typeName)?.declarations ?? [];
    const parameters = helper && ts.isTypeAliasDeclaration(helper) ? (helper.typeParameters ?? []) : [];
    const allowed = parameters.flatMap(({ constraint }) => (constraint ? keysOf(checker, constraint) : []));
    for (const key of keys)
      if (allowed.includes(key) || given.some((each) => this.#lists(each, key))) this.#noteKey(key, keys, node);
  }

  visit(node: ts.Node): void {
    const { checker } = this.references;
    if (ts.isIndexedAccessTypeNode(node)) {
      const next = ts.isIndexedAccessTypeNode(node.parent) ? keysOf(checker, node.parent.indexType) : [];
      for (const key of keysOf(checker, node.indexType))
        if (this.#lists(node.objectType, key)) this.#noteKey(key, next, node);
    } else if (ts.isTypeReferenceNode(node)) this.#noteArguments(node);
    else if (ts.isIdentifier(node)) {
      const declaration = this.#declarationOf(this.references.symbolOf(node));
      const name = declaration && ts.isTypeAliasDeclaration(declaration) ? lastName(declaration) : undefined;
      const key = this.#schemas.get(name ?? '');
      if (key !== undefined) this.subject.usages.namedAsType.add(key);
    }
    ts.forEachChild(node, (child) => this.visit(child));
  }
}

/** Call it when the requests are known. */
export function notePathsUsages(references: References, subject: Subject, files: ts.SourceFile[]): void {
  const finder = new Finder(references, subject);
  for (const file of files) finder.visit(file);
}
