// Reads exported TypeScript interfaces and types as messages, through ts-json-schema-generator. Nothing is run.
import { dirname, relative, resolve } from 'node:path';
import {
  type CompletedConfig,
  createFormatter,
  createParser,
  DEFAULT_CONFIG,
  type Definition,
  type ObjectType,
  ObjectTypeFormatter,
  SchemaGenerator,
} from 'ts-json-schema-generator';
import ts from 'typescript';
import { childPointer, pointerKeys, pointerOfReference, referenceTo } from '../../json/pointer.js';
import { isObject, type Json, type JsonObject, membersOf } from '../../json/value.js';
import { componentName, unusedName } from '../../openapi/components.js';
import type { SourceDocument, SourceLocation, SourceWarning } from '../../openapi/source-document.js';
import { upgradeDraft } from '../../schema/dialects.js';
import { walkStructure } from '../../schema/reading/document-structure.js';
import { InputError, messageOf } from '../../support/errors.js';
import { nearest } from '../bundle/nearest.js';
import { documentOfSchemas, MESSAGE_MARK } from '../messages.js';
import type { SourceOptions } from '../options.js';
import type { Origin } from '../origins/origin.js';

type Declaration = ts.InterfaceDeclaration | ts.TypeAliasDeclaration | ts.EnumDeclaration;
type Locate = (node: ts.Node) => SourceLocation;

/** Errors for a name or a module that is not found. TypeScript goes on with `any`, which would accept every value. */
const UNRESOLVED = new Set([2304, 2305, 2307, 2456, 2459, 2503, 2552, 2614, 2694, 2724]);

function isDeclaration(node: ts.Node): node is Declaration {
  return ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isEnumDeclaration(node);
}

function programOf(path: string): ts.Program {
  const file = ts.findConfigFile(dirname(path), ts.sys.fileExists);
  const config = file && ts.readConfigFile(file, ts.sys.readFile).config;
  const host = { ...ts.sys, readDirectory: () => [] };
  const { paths, pathsBasePath, baseUrl, rootDirs, customConditions } =
    file && config ? ts.parseJsonConfigFileContent(config, host, dirname(file)).options : ({} as ts.CompilerOptions);
  // Only where to find imports is taken from the project, whose TypeScript may be newer than this one.
  return ts.createProgram([path], {
    ...{ paths, pathsBasePath, baseUrl, rootDirs, customConditions },
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    allowImportingTsExtensions: true,
    jsx: ts.JsxEmit.Preserve,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Preserve,
    lib: ['lib.es2022.d.ts'],
    types: [],
  });
}

function declarationsOf(symbol: ts.Symbol | undefined, checker: ts.TypeChecker): Declaration[] {
  const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  return target?.declarations?.filter(isDeclaration) ?? [];
}

function lossIn(node: ts.Node): string | undefined {
  const { text } = node.getSourceFile();
  const comments = (ts.isPropertySignature(node) && ts.getTrailingCommentRanges(text, node.pos)) || [];
  if (comments.some(({ pos, end }) => /^\/\*\*.*@\w/s.test(text.slice(pos, end)))) {
    return 'TypeScript ignores a JSDoc comment that follows other code on its line; give it a line of its own';
  }
  if (node.kind === ts.SyntaxKind.BigIntKeyword) return 'JSON has no bigint; the document says that a number travels';
  if (ts.isFunctionTypeNode(node) || ts.isMethodSignature(node)) return 'JSON has no functions, so this is left out';
  if (ts.isTemplateLiteralTypeNode(node) && /\$\{(string|number)\}/.test(node.getText())) {
    return 'the form of a template literal type is left out; add a @pattern tag';
  }
  const name = ts.isTypeReferenceNode(node) ? node.typeName.getText() : '';
  return /^((Readonly|Weak)?(Map|Set)|Promise)$/.test(name)
    ? `JSON has no ${name}; use a Record or an array`
    : undefined;
}

/** Every declaration of the user's that the exported ones use, and what JSON cannot say in them. */
function survey(roots: Declaration[], program: ts.Program, locate: Locate): [Set<Declaration>, SourceWarning[]] {
  const reached = new Set(roots);
  const warnings: SourceWarning[] = [];
  const checker = program.getTypeChecker();
  const visit = (node: ts.Node): void => {
    const message = lossIn(node);
    if (message) warnings.push({ message, location: locate(node) });
    for (const used of ts.isIdentifier(node) ? declarationsOf(checker.getSymbolAtLocation(node), checker) : []) {
      if (!program.isSourceFileDefaultLibrary(used.getSourceFile())) reached.add(used);
    }
    node.forEachChild(visit);
  };
  for (const declaration of reached) {
    visit(declaration);
    const [first] = declarationsOf(checker.getSymbolAtLocation(declaration.name), checker);
    if (first && first !== declaration && ts.isInterfaceDeclaration(first)) {
      warnings.push({
        message: `${first.name.text} is declared again here, and this part is left out; join them`,
        location: locate(declaration),
      });
    }
  }
  return [reached, warnings];
}

function refuseFaults(
  program: ts.Program,
  reached: Set<Declaration>,
  entry: ts.SourceFile,
  nameOf: (file: ts.SourceFile) => string,
): void {
  for (const file of new Set([entry, ...[...reached].map((each) => each.getSourceFile())])) {
    const matters = (start = 0) =>
      [
        ...reached,
        ...file.statements.filter((each) => ts.isImportDeclaration(each) || ts.isExportDeclaration(each)),
      ].some((node) => node.getSourceFile() === file && node.pos <= start && start < node.end);
    const [fault] = [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file).filter(({ code, start }) => UNRESOLVED.has(code) && matters(start)),
    ];
    if (!fault) continue;
    const line = file.getLineAndCharacterOfPosition(fault.start ?? 0).line + 1;
    throw new InputError(
      'bad-types',
      `${nameOf(file)}:${line}: ${ts.flattenDiagnosticMessageText(fault.messageText, ' ')}`,
      {
        remedy: "Correct the type, or install the project's dependencies.",
      },
    );
  }
}

/** The generator closes mapped types, such as `Pick<>`, whatever it is told. */
class OpenObjects extends ObjectTypeFormatter {
  override getDefinition(type: ObjectType): Definition {
    const { additionalProperties, ...open } = super.getDefinition(type);
    return additionalProperties ? { ...open, additionalProperties } : open;
  }
}

function definitionsOf(roots: Declaration[], program: ts.Program, locate: Locate): JsonObject {
  // Objects stay open, as they are in TypeScript, so that a later version can add a field.
  const settings: CompletedConfig = {
    ...DEFAULT_CONFIG,
    additionalProperties: true,
    sortProps: false,
    functions: 'hide',
    extraTags: ['additionalProperties', 'x-waybill-brand'],
  };
  const formatter = createFormatter(settings, (chain, children) => chain.addTypeFormatter(new OpenObjects(children)));
  const generator = new SchemaGenerator(program, createParser(program, settings), formatter, settings);
  try {
    return JSON.parse(JSON.stringify(generator.createSchemaFromNodes(roots).definitions ?? {}));
  } catch (cause) {
    const { file, start = 0 } = (cause as { diagnostic?: ts.Diagnostic }).diagnostic ?? {};
    const node = file?.statements.find((each) => start < each.end) ?? (roots[0] as Declaration);
    const { file: name, line } = locate(node);
    throw new InputError('bad-types', `${name}:${line}: cannot describe this type: ${messageOf(cause)}`, {
      remedy: 'Simplify the type, or give types that share a name different names.',
      cause,
    });
  }
}

/** The generator writes `Page<Load>`, and spells a recursive type by its path and offsets, which must not reach the document. */
function componentNamesOf(keys: string[], declarations: Set<Declaration>): Map<string, string> {
  const taken = new Set(keys);
  const nameAt = (id: string) =>
    [...declarations].find(({ pos, end }) => id.includes(`-${pos}-${end}-`))?.name.text ?? 'Object';
  return new Map(
    keys.map((key) => {
      const wanted = componentName(
        key.replace(/\b(def|interface|alias|class|structure|object|enum)-[^,<>]*/g, nameAt).replace(/\W+$/, ''),
      );
      const name = wanted === key ? key : unusedName(wanted, (candidate) => taken.has(candidate));
      taken.add(name);
      return [key, name];
    }),
  );
}

/** Undefined if the file exports no type. */
export function loadTypes(path: string, origin: Origin, options: SourceOptions): SourceDocument | undefined {
  const program = programOf(path);
  const checker = program.getTypeChecker();
  const entry = program.getSourceFile(path);
  if (!entry) return undefined;
  const nameOf = (file: ts.SourceFile) =>
    file === entry
      ? origin.name
      : origin.nameOf(
          new URL(
            relative(dirname(path), resolve(file.fileName)).split(/[\\/]/).map(encodeURIComponent).join('/'),
            origin.url,
          ),
        );
  const locate = (node: ts.Node, pointer = ''): SourceLocation => {
    const file = node.getSourceFile();
    return { file: nameOf(file), pointer, line: file.getLineAndCharacterOfPosition(node.getStart()).line + 1 };
  };
  const module = checker.getSymbolAtLocation(entry);
  const exported = (module ? checker.getExportsOfModule(module) : []).flatMap((symbol) =>
    declarationsOf(symbol, checker).slice(0, 1),
  );
  const roots = [...new Set(exported)].filter((each) => ts.isEnumDeclaration(each) || !each.typeParameters);
  const [reached, warnings] = survey(roots, program, locate);
  refuseFaults(program, reached, entry, nameOf);
  if (roots.length === 0) return undefined;

  const definitions = definitionsOf(roots, program, locate);
  const names = componentNamesOf(Object.keys(definitions), reached);
  const schemas = Object.fromEntries(
    membersOf(definitions).map(([key, schema]): [string, Json] => [names.get(key) ?? key, schema]),
  );
  for (const { name } of roots) {
    const schema = schemas[names.get(name.text) ?? ''];
    if (isObject(schema)) schema[MESSAGE_MARK] = options.messageDirection ?? 'both';
  }
  walkStructure(schemas, 'schema{}', (schema, kind) => {
    if (kind !== 'schema') return;
    upgradeDraft(schema);
    const [, key] = typeof schema.$ref === 'string' ? pointerKeys(pointerOfReference(schema.$ref) ?? '') : [];
    if (key !== undefined) schema.$ref = referenceTo(childPointer('/components/schemas', names.get(key) ?? key));
  });

  const places = new Map<string, SourceLocation>();
  for (const declaration of reached) {
    const pointer = childPointer('/components/schemas', declaration.name.text);
    places.set(pointer, locate(declaration));
    for (const property of ts.isEnumDeclaration(declaration)
      ? []
      : checker.getTypeAtLocation(declaration).getProperties()) {
      const node = property.valueDeclaration;
      if (node && !program.isSourceFileDefaultLibrary(node.getSourceFile()))
        places.set(childPointer(pointer, 'properties', property.name), locate(node));
    }
  }
  return {
    name: origin.name,
    document: documentOfSchemas(schemas),
    warnings,
    locate: (pointer) => ({ file: origin.name, ...nearest(places, pointer)?.[0], pointer }),
  };
}
