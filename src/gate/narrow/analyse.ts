// Works out the slices that a consumer's TypeScript needs, and proves that the code still compiles with them.
import { realpathSync } from 'node:fs';
import { relative } from 'node:path';
import ts from 'typescript';
import { generateSdk } from '../../codegen/generate.js';
import { LANGUAGES } from '../../codegen/target-names.js';
import { fixtureName, namesIn, upperFirst } from '../../codegen/typescript/names.js';
import { type ContractConfig, outputOf, sliceOf } from '../../consumer/config.js';
import type { FilePlace, Project } from '../../consumer/project.js';
import { pruned } from '../../consumer/prune.js';
import { member, type OpenApiDocument } from '../../json/value.js';
import { type Operation, operationsOf } from '../../openapi/operations.js';
import { operationsNamed, type Slice, sliceDocument } from '../../openapi/slices/slice.js';
import { InputError } from '../../support/errors.js';
import { receivedSchemas } from '../received.js';
import { findUses, readSources, type SourceText } from '../uses.js';
import { fieldsOf } from './fields.js';
import { Flow } from './flow.js';
import { Compiler, compilerPath, type Overlay } from './program.js';
import { References } from './references.js';
import { findUsages, type Sdk, type Usages } from './usages.js';

const SCRIPT = /\.[cm]?[jt]sx?$/;

export interface ContractInUse {
  contract: string;
  config: ContractConfig;
  version: string;
  digest: string;
  document: OpenApiDocument;
}

export interface Analysis {
  /** Undefined when the code uses nothing of the contract. */
  slice: Slice | undefined;
  /** Why all fields of an operation count as used. */
  whole: ({ operation: string } & Partial<FilePlace>)[];
  warnings: string[];
}

interface Work extends ContractInUse, Sdk {
  /** The operations to leave whole, and where the reason stands. */
  whole: Map<Operation, FilePlace | undefined>;
}

function placeOf(file: ts.SourceFile, position: number): FilePlace {
  return { file: relative('.', file.fileName), line: file.getLineAndCharacterOfPosition(position).line + 1 };
}

function nameIn(all: Operation[], operation: Operation): string {
  const short = operation.kind === 'webhook' ? operation.path : operation.operationId;
  return short !== undefined && operationsNamed(all, short).length === 1 ? short : operation.label;
}

function prepare(folder: string, subject: ContractInUse): Work {
  const { contract, config, document } = subject;
  const operations = operationsOf(document);
  const held = new Set(
    operationsOf(sliceDocument(document, { ...config, fields: undefined }, { skipMissing: true })).map(
      ({ label }) => label,
    ),
  );
  const current = new Set(operations.filter(({ label }) => held.has(label)));
  return {
    ...subject,
    folder: compilerPath(folder, outputOf(contract, config)),
    operations,
    names: namesIn(document),
    current,
    whole: new Map(),
  };
}

/** The slice of all that the code mentions by name. Generating the whole of a large contract would take long. */
function mentionedSlice({ operations, names, current }: Work, words: Set<string>): Slice {
  const isNamed = (id = '') =>
    [id, `${id}Query`, `${id}Mutation`, `${upperFirst(id)}Args`, `${upperFirst(id)}Result`].some((word) =>
      words.has(word),
    );
  const paths = operations.filter(({ kind }) => kind === 'path');
  // One operation at least, so that the client and its helpers exist.
  const named = paths.filter(
    (each, index) =>
      isNamed(names.operations.get(each.label)) || index === 0 || (words.has('createServer') && current.has(each)),
  );
  return {
    operations: named.map(({ label }) => label),
    webhooks: operations
      .filter(({ kind }) => kind === 'webhook' && [...words].some((word) => word.includes('Webhook')))
      .map(({ label }) => label),
    messages: [...names.schemas]
      .filter(([, type]) => [type, `decode${type}`, fixtureName(type)].some((word) => words.has(word)))
      .map(([key]) => key),
  };
}

async function overlayOf(works: Work[], slices: (Slice | undefined)[]): Promise<Overlay> {
  const overlay: Overlay = new Map();
  for (const [index, { folder, contract, version, digest, document, config }] of works.entries()) {
    const targets = config.targets?.filter((target) => ![...LANGUAGES, 'json-schema'].includes(target));
    const slice = slices[index] && { ...slices[index], readers: config.readers };
    const input = { document, contract, version, digest, slice, targets, importExtension: config.importExtension };
    if (slice) overlay.set(folder, (await generateSdk(input)).files);
  }
  return overlay;
}

/** Components in Vue or Svelte, and other languages, cannot be followed. What they name is wholly used. */
function noteOtherFiles(work: Work, others: SourceText[]): void {
  for (const operation of others.length > 0 ? work.operations : []) {
    const name = work.names.operations.get(operation.label) ?? '';
    const [place] = findUses(others, { names: [name], paths: [] });
    if (place) work.whole.set(operation, place);
  }
}

function sliceFor(work: Work, usages: Usages, withFields: boolean): Slice | undefined {
  const { document, operations: all, config } = work;
  const used = all.filter((each) => usages.operations.has(each) || work.whole.has(each));
  const namesOf = (kind: Operation['kind']) =>
    used.filter((each) => each.kind === kind).map((each) => nameIn(all, each));
  const fields = used.flatMap((operation) => {
    const usage = withFields && !work.whole.has(operation) ? usages.operations.get(operation) : undefined;
    const paths = usage && fieldsOf(usage, receivedSchemas(document, operation));
    return paths ? [[nameIn(all, operation), paths] as const] : [];
  });
  if (used.length + usages.decoded.size + usages.namedAsType.size === 0) return undefined;
  const decoded = [...usages.decoded, ...Object.keys(config.migrateFrom ?? {})];
  const wanted = {
    operations: namesOf('path'),
    webhooks: namesOf('webhook'),
    messages: decoded,
    fields: Object.fromEntries(fields),
  };
  const slice = pruned({ range: config.range, ...wanted }, document, work.contract).config;
  // A type that the slice does not reach anyway has to be asked for by name.
  const reached =
    used.length + decoded.length > 0 ? member(sliceDocument(document, slice).components, 'schemas') : undefined;
  const missing = [...usages.namedAsType].filter((key) => member(reached, key) === undefined);
  return sliceOf({ ...slice, messages: [...decoded, ...missing], readers: config.readers });
}

function errorsIn(program: ts.Program, files: string[]): Map<string, ts.Diagnostic> {
  const diagnostics = files.flatMap((name) => {
    const file = program.getSourceFile(name);
    return file ? [...program.getSemanticDiagnostics(file)] : [];
  });
  return new Map(diagnostics.map((each) => [`${each.file?.fileName} ${each.start} ${each.code}`, each]));
}

function refuseBrokenSyntax(program: ts.Program, files: Iterable<ts.SourceFile>): void {
  for (const file of files) {
    const [fault] = program.getSyntacticDiagnostics(file);
    if (!fault) continue;
    const { file: name, line } = placeOf(file, fault.start);
    throw new InputError('bad-syntax', `${name}:${line}: ${ts.flattenDiagnosticMessageText(fault.messageText, ' ')}`, {
      remedy: 'Correct it first: in a file that does not parse, a use could be missed.',
    });
  }
}

export async function analyse(
  project: Project,
  subjects: ContractInUse[],
  { tsconfig, fields = true }: { tsconfig?: string; fields?: boolean },
): Promise<Analysis[]> {
  const folder = compilerPath(realpathSync(project.folder));
  const sources = await readSources({ ...project, folder }, 'all');
  const compiler = new Compiler(
    folder,
    sources.map(({ file }) => file).filter((file) => SCRIPT.test(file)),
    tsconfig,
  );
  const works = subjects.map((subject) => prepare(folder, subject));
  const ownFiles = (program: ts.Program) =>
    program
      .getSourceFiles()
      .filter(
        (file) =>
          !file.isDeclarationFile &&
          !program.isSourceFileFromExternalLibrary(file) &&
          !file.text.startsWith('// Generated by Waybill'),
      );
  const texts = ownFiles(compiler.compile(new Map(works.map((work) => [work.folder, new Map()])))).map(
    ({ text }) => text,
  );
  const words = new Set(texts.flatMap((text) => text.match(/[\p{ID_Continue}$]+/gu) ?? []));

  const wide = compiler.compile(
    await overlayOf(
      works,
      works.map((work) => mentionedSlice(work, words)),
    ),
  );
  const files = new Set(ownFiles(wide).filter(({ fileName }) => SCRIPT.test(fileName)));
  refuseBrokenSyntax(wide, files);
  const flow = new Flow(new References(wide, files, folder), (node) =>
    node.getSourceFile().text.startsWith('// Generated by Waybill'),
  );
  const found = works.map((work) => ({ work, usages: findUsages(flow, work) }));
  for (const work of works)
    noteOtherFiles(
      work,
      sources.filter(({ file }) => !SCRIPT.test(file)),
    );

  // Types can need a field in ways that the analysis misses, so the code is compiled against the slice to be sure.
  const tracked = found.flatMap(({ work, usages }) =>
    [...usages.operations].map(([operation, { visited }]) => ({
      work,
      operation,
      files: new Set([...visited.keys()].map((node) => node.getSourceFile().fileName)),
    })),
  );
  const names = [...files].map(({ fileName }) => fileName);
  let known: Map<string, ts.Diagnostic> | undefined;
  for (;;) {
    const slices = found.map(({ work, usages }) => sliceFor(work, usages, fields));
    const errors = errorsIn(compiler.compile(await overlayOf(works, slices)), names);
    if (errors.size > 0) known ??= errorsIn(wide, names);
    const fresh = [...errors]
      .filter(([key]) => !known?.has(key))
      .map(([, each]) => ({
        path: each.file?.fileName ?? '',
        ...placeOf(each.file as ts.SourceFile, each.start ?? 0),
      }));
    const open = fields && fresh.length > 0 ? tracked.filter(({ work, operation }) => !work.whole.has(operation)) : [];
    const near = open.filter(({ files: seen }) => fresh.some(({ path }) => seen.has(path)));
    for (const { work, operation, files: seen } of near.length > 0 ? near : open) {
      const { file = '', line } = fresh.find(({ path }) => seen.has(path)) ?? fresh[0] ?? {};
      work.whole.set(operation, { file, line });
    }
    if (open.length > 0) continue;
    const warnings = fresh.slice(0, 5).map(({ file, line }) => `${file}:${line} may not compile with this slice`);
    return found.map(({ work, usages }, index) => ({
      slice: slices[index],
      whole: fields ? wholeOperations(work, usages, slices[index]) : [],
      warnings: index === 0 ? warnings : [],
    }));
  }
}

function wholeOperations(work: Work, usages: Usages, slice: Slice | undefined): Analysis['whole'] {
  return [...new Set([...usages.operations.keys(), ...work.whole.keys()])].flatMap((each) => {
    const operation = nameIn(work.operations, each);
    if (Object.hasOwn(slice?.fields ?? {}, operation) || receivedSchemas(work.document, each).length === 0) return [];
    const at = usages.operations.get(each)?.whole.find(({ path }) => path.length === 0)?.at;
    return { operation, ...(at ? placeOf(at.getSourceFile(), at.getStart()) : work.whole.get(each)) };
  });
}
