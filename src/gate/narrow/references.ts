// Where each symbol is named in the consumer's own code.
import ts from 'typescript';
import { isTestFile } from '../uses.js';

function isInImportOrExport({ parent }: ts.Node): boolean {
  return (
    ts.isImportSpecifier(parent) ||
    ts.isImportClause(parent) ||
    ts.isNamespaceImport(parent) ||
    ts.isExportSpecifier(parent) ||
    ts.isNamespaceExport(parent)
  );
}

function isInType(node: ts.Node): boolean {
  return ts.isTypeQueryNode(node.parent) || ts.isQualifiedName(node.parent) || ts.isTypeReferenceNode(node.parent);
}

/** Whether a module's namespace is only destructured or accessed here, by names that are known statically. */
function isOnlyDestructured(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isParenthesizedExpression(parent)) return isOnlyDestructured(parent);
  if (ts.isVariableDeclaration(parent)) {
    const { name, type } = parent;
    if (name === node) return true;
    return (
      !type &&
      (ts.isIdentifier(name) || name.elements.every((each) => ts.isBindingElement(each) && !each.dotDotDotToken))
    );
  }
  if (ts.isElementAccessExpression(parent)) return ts.isStringLiteralLike(parent.argumentExpression);
  return (
    ts.isPropertyAccessExpression(parent) ||
    ts.isExpressionStatement(parent) ||
    isInImportOrExport(node) ||
    isInType(node)
  );
}

export class References {
  readonly checker: ts.TypeChecker;
  /** Names that lead nowhere, as after an import that cannot be resolved. */
  readonly unresolved = new Map<string, ts.Node>();
  /** The exports of modules that are handed on whole, and where. */
  readonly handedOn = new Map<ts.Symbol, ts.Node>();
  readonly members: ts.ObjectLiteralElementLike[] = [];
  readonly #all = new Map<ts.Symbol, ts.Node[]>();
  readonly #methodCounts = new Map<string, number>();

  constructor(
    readonly program: ts.Program,
    readonly files: ReadonlySet<ts.SourceFile>,
    private readonly folder: string,
  ) {
    this.checker = program.getTypeChecker();
    const visit = (node: ts.Node): void => {
      this.#note(node);
      ts.forEachChild(node, visit);
    };
    for (const file of files) visit(file);
  }

  #resolved(symbol: ts.Symbol | undefined): ts.Symbol | undefined {
    const target = symbol && (symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol);
    return target && !this.checker.isUnknownSymbol(target) ? this.checker.getExportSymbolOfSymbol(target) : undefined;
  }

  symbolOf(node: ts.Node): ts.Symbol | undefined {
    const { parent } = node;
    const isShorthand = ts.isShorthandPropertyAssignment(parent) && parent.name === node;
    return this.#resolved(
      isShorthand ? this.checker.getShorthandAssignmentValueSymbol(parent) : this.checker.getSymbolAtLocation(node),
    );
  }

  #add(symbol: ts.Symbol | undefined, node: ts.Node, name: string): void {
    if (!symbol) this.unresolved.set(name, node);
    else if (!this.#all.get(symbol)?.push(node)) this.#all.set(symbol, [node]);
  }

  #noteModule(node: ts.Node, type: ts.Type | undefined): void {
    const module = type?.getSymbol();
    if (!module?.declarations?.some(ts.isSourceFile)) return;
    for (const each of this.checker.getExportsOfModule(module)) {
      const symbol = this.#resolved(each);
      if (symbol) this.handedOn.set(symbol, node);
    }
  }

  #note(node: ts.Node): void {
    const { checker } = this;
    const { parent } = node;
    if (ts.isObjectLiteralExpression(node)) this.members.push(...node.properties);
    else if (ts.isMethodDeclaration(node)) {
      const name = node.name.getText();
      this.#methodCounts.set(name, (this.#methodCounts.get(name) ?? 0) + 1);
    } else if (ts.isBindingElement(node) && ts.isObjectBindingPattern(parent)) {
      const name = (node.propertyName ?? node.name).getText();
      this.#add(this.#resolved(checker.getTypeAtLocation(parent).getProperty(name)), node, name);
    } else if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword) {
      if (!ts.isAwaitExpression(parent) || !isOnlyDestructured(parent))
        this.#noteModule(node, checker.getAwaitedType(checker.getTypeAtLocation(node)));
    } else if (ts.isMemberName(node) || (ts.isStringLiteralLike(node) && ts.isElementAccessExpression(parent))) {
      if (ts.isBindingElement(parent) && parent.propertyName === node) return;
      const symbol = this.symbolOf(node);
      const isMember = ts.isPropertyAccessExpression(parent) ? parent.name === node : ts.isStringLiteralLike(node);
      const expression = isMember ? parent : node;
      this.#add(symbol, expression, node.text);
      if (symbol && !isOnlyDestructured(expression)) this.#noteModule(node, checker.getTypeOfSymbol(symbol));
    }
  }

  get symbols(): Iterable<[ts.Symbol, ts.Node[]]> {
    return this.#all;
  }

  /** The expressions that read a symbol, and the elements that take it out of a module. */
  readsOf(symbol: ts.Symbol): ts.Node[] {
    const isDeclaration = (node: ts.Node) =>
      symbol.declarations?.some((each) => ts.getNameOfDeclaration(each) === node);
    return (this.#all.get(symbol) ?? []).filter(
      (node) => !isDeclaration(node) && !isInImportOrExport(node) && !isInType(node),
    );
  }

  /** An export that the project itself does not import is there for someone else: a framework, or another package. */
  isReadElsewhere(symbol: ts.Symbol): boolean {
    if (this.handedOn.has(symbol)) return true;
    const home = symbol.declarations?.[0]?.getSourceFile();
    const module = home && this.checker.getSymbolAtLocation(home);
    if (!module || !this.checker.getExportsOfModule(module).some((each) => this.#resolved(each) === symbol))
      return false;
    const isImporter = (file: ts.SourceFile) => file !== home && !isTestFile(file.fileName.replace(this.folder, ''));
    return !this.readsOf(symbol).some((node) => isImporter(node.getSourceFile()));
  }

  /** The consumer's own function that an expression refers to, if it can only be that one. */
  functionOf(node: ts.Node): ts.FunctionLikeDeclaration | undefined {
    if (ts.isParenthesizedExpression(node)) return this.functionOf(node.expression);
    if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) return node;
    if (!ts.isIdentifier(node) && !ts.isPropertyAccessExpression(node)) return undefined;
    const declarations = (this.symbolOf(node)?.declarations ?? []).filter((each) =>
      this.files.has(each.getSourceFile()),
    );
    for (const each of declarations) {
      if (ts.isFunctionDeclaration(each) && each.body) return each;
      // Another method of its name may override it.
      if (ts.isMethodDeclaration(each) && each.body && this.#methodCounts.get(each.name.getText()) === 1) return each;
      const value =
        ts.isVariableDeclaration(each) && each.parent.flags & ts.NodeFlags.Const ? each.initializer : undefined;
      if (value && (ts.isArrowFunction(value) || ts.isFunctionExpression(value))) return value;
    }
    return undefined;
  }

  /** The name of a function or method of JavaScript itself, such as `Array.map` or `PromiseConstructor.all`. */
  builtIn(callee: ts.Node): string | undefined {
    const [declaration] = this.symbolOf(callee)?.declarations ?? [];
    if (!declaration || !this.program.isSourceFileDefaultLibrary(declaration.getSourceFile())) return undefined;
    const owner = ts.isInterfaceDeclaration(declaration.parent) ? declaration.parent.name.text : '';
    return `${owner.replace(/^Readonly/, '')}.${ts.getNameOfDeclaration(declaration)?.getText()}`;
  }
}
