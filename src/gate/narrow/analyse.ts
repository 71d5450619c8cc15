// Works out the slices that a consumer's code needs.
import { realpathSync } from 'node:fs';
import { relative } from 'node:path';
import ts from 'typescript';
import { streamFunctionsOf } from '../../codegen/typescript/names.js';
import { CONFIG_FILE, hasClient, namesOfSlice } from '../../consumer/config.js';
import type { FilePlace, Project } from '../../consumer/project.js';
import type { Slice } from '../../openapi/slices/slice.js';
import { InputError } from '../../support/errors.js';
import { counted } from '../../support/text.js';
import { findUses, type SourceText } from '../uses.js';
import { Origins } from './code/origins.js';
import { Compiler, compilerPath } from './code/program.js';
import { isGenerated, References } from './code/references.js';
import { placeAt } from './code/syntax.js';
import { HttpUsages } from './http-usages.js';
import { hasTellingName, LooseUsages, noteOtherSdks, reachedBy } from './loose-usages.js';
import { notePathsUsages } from './paths-usages.js';
import { constantsIn, urlsInText } from './requests/url-text.js';
import { Flow } from './responses/flow.js';
import { type Exception, followThrown } from './responses/thrown.js';
import type { Usage } from './responses/value.js';
import { noteSdkUsages } from './sdk-usages.js';
import { nameIn, type WholeOperation, whyWhole } from './slices.js';
import { SCRIPT, type Sources, sourcesOf, wordsIn } from './sources.js';
import { type ContractInUse, hasTypes, mentionedSlice, overlayOf, type Subject, subjectOf } from './subject.js';
import { checkedSlices } from './type-check.js';

const MAX_WARNINGS = 5;

export interface Analysis {
  /** Undefined when the code uses nothing of the contract. */
  slice: Slice | undefined;
  whole: WholeOperation[];
  /** The operations whose data was followed through a hook, a component or a public method. */
  indirect: string[];
  /** The requests whose URL could not be read. */
  unread: FilePlace[];
  warnings: string[];
}

function refuseBrokenSyntax(program: ts.Program, files: Iterable<ts.SourceFile>): void {
  for (const file of files) {
    const [fault] = program.getSyntacticDiagnostics(file);
    if (!fault) continue;
    const { file: name, line } = placeAt(file, fault.start);
    throw new InputError('bad-syntax', `${name}:${line}: ${ts.flattenDiagnosticMessageText(fault.messageText, ' ')}`, {
      remedy: 'Correct it first: in a file that does not parse, a use could be missed.',
    });
  }
}

/** With its declaration files, where a team may keep its names for generated types. */
function ownFiles(program: ts.Program): ts.SourceFile[] {
  const isLibrary = (file: ts.SourceFile) =>
    program.isSourceFileDefaultLibrary(file) || program.isSourceFileFromExternalLibrary(file);
  return program.getSourceFiles().filter((file) => !isLibrary(file) && !isGenerated(file));
}

/** Types that import nothing, such as those that openapi-typescript writes, use nothing and can be huge. */
function hasOnlyTypes({ statements }: ts.SourceFile): boolean {
  return statements.every((each) => ts.isInterfaceDeclaration(each) || ts.isTypeAliasDeclaration(each));
}

/** The operations that the URLs in a text may reach. */
function reachedFrom(source: SourceText, { routes }: Subject) {
  return [...new Set(urlsInText(source).flatMap(({ url }) => reachedBy(routes, url)))];
}

function mayMatter(source: SourceText, subjects: Subject[]): boolean {
  const words = wordsIn([source]);
  const isNamed = ({ names }: Subject) =>
    [...names.operations.values()].some((id) => [id, ...streamFunctionsOf(id)].some((name) => words.has(name)));
  return subjects.some((subject) => isNamed(subject) || reachedFrom(source, subject).length > 0);
}

/** Components in Vue or Svelte, and other languages, cannot be followed. What they name is wholly used. */
function noteNames({ config, operations, names, usages }: Subject, others: SourceText[]): void {
  const named = hasClient(config) ? operations : operations.filter(hasTellingName);
  for (const operation of others.length > 0 ? named : []) {
    const [place] = findUses(others, { names: [names.operations.get(operation.label) ?? ''], paths: [] });
    if (place) usages.keepWhole(operation, { ...place, file: relative('.', place.file) });
  }
}

function noteThrownBodies(flow: Flow, subjects: Subject[], { components }: Sources): void {
  const isCaughtUnseen = components.some(({ text }) => /catch|error/i.test(text));
  const thrown = new Map<Exception, Usage>();
  for (const use of subjects.flatMap(({ usages }) => [...usages.operations.values()])) {
    if (use.bodies.some(({ isThrown }) => isThrown)) use.exceptions.add('ApiError');
    for (const exception of use.exceptions) {
      const usage = thrown.get(exception) ?? followThrown(flow, exception, (error) => flow.queries.showError(error));
      thrown.set(exception, usage);
      use.bodies.push(usage);
      use.hasUnseenFailures ||= isCaughtUnseen;
    }
  }
  flow.run();
}

/** Notes in each subject what the code does with it. Returns the requests whose URL cannot be read. */
function noteUsages(flow: Flow, subjects: Subject[], sources: Sources): FilePlace[] {
  for (const subject of subjects) {
    if (hasClient(subject.config)) noteSdkUsages(flow, subject, subject.usages);
    else noteOtherSdks(flow.references, subject.operations, subject);
    noteNames(subject, sources.others);
  }
  const http = new HttpUsages(flow, subjects);
  flow.run();
  const loose = new LooseUsages(subjects);
  loose.noteScripts(flow.origins, http.trail, http.opaque.length > 0);
  const constants = constantsIn(sources.others.length > 0 ? [...sources.others, ...sources.scripts] : []);
  for (const source of sources.others) loose.noteText(source, constants, relative('.', source.file));
  noteThrownBodies(flow, subjects, sources);
  return [
    ...new Map([...http.opaque, ...loose.opaque].map((place) => [`${place.line} ${place.file}`, place])).values(),
  ];
}

/** What waybill.json lists stays, where the code cannot show that it is unused. */
function keepListed({ config, listed, usages }: Subject, [unread]: FilePlace[]): void {
  if (usages.operations.size === 0 && !hasClient(config)) return;
  for (const operation of listed.filter((each) => !usages.operations.has(each))) {
    if (operation.kind === 'path' && unread) usages.keepWhole(operation, unread);
    else if (operation.kind === 'webhook' && !hasClient(config)) usages.keptAsListed.add(operation);
  }
}

function warningsOf(subject: Subject, { bundles }: Sources): string[] {
  const { contract, config, operations, current, usages } = subject;
  if (usages.operations.size === 0) return [];
  const warnings = bundles.flatMap((bundle) => {
    const dropped = reachedFrom(bundle, subject).filter((each) => current.has(each) && !usages.operations.has(each));
    const names = dropped.slice(0, 3).map((each) => nameIn(operations, each));
    const message = `${relative('.', bundle.file)} looks built and was skipped, but may call ${counted(dropped.length, 'operation')} of ${contract} that no source does, such as ${names.join(', ')}`;
    return dropped.length > 0 ? message : [];
  });
  if (!hasClient(config) && namesOfSlice(config).length === 0 && operations.some(({ kind }) => kind === 'webhook'))
    warnings.push(
      `without a generated client, the code does not show which webhooks of ${contract} you receive: list them in ${CONFIG_FILE}`,
    );
  return warnings;
}

export async function analyse(
  project: Project,
  contracts: ContractInUse[],
  { tsconfig, fields = true }: { tsconfig?: string; fields?: boolean },
): Promise<Analysis[]> {
  const folder = compilerPath(realpathSync(project.folder));
  const sources = await sourcesOf({ ...project, folder });
  const subjects = contracts.map((each) => subjectOf(folder, each));
  const idle = sources.standalone.filter((source) => !mayMatter(source, subjects));
  const paths = (all: SourceText[]) => all.map(({ file }) => file);
  const skipped = paths([...sources.bundles, ...idle]);
  const compiler = new Compiler(folder, paths([...sources.scripts, ...sources.standalone]), skipped, tsconfig);
  const generated = subjects.filter(hasTypes);
  const words = wordsIn(ownFiles(compiler.compile(new Map(generated.map((subject) => [subject.folder, new Map()])))));

  const wide = compiler.compile(
    await overlayOf(
      generated,
      generated.map((subject) => mentionedSlice(subject, words)),
    ),
  );
  const scripts = ownFiles(wide).filter((file) => SCRIPT.test(file.fileName) && !file.isDeclarationFile);
  refuseBrokenSyntax(wide, scripts);
  const files = new Set(scripts.filter((file) => !hasOnlyTypes(file)));
  const origins = new Origins(new References(wide, files, folder, wordsIn(sources.components)));
  const unread = noteUsages(new Flow(origins), subjects, sources);
  for (const subject of subjects) {
    keepListed(subject, unread);
    if (subject.hasPathsTypes) notePathsUsages(origins.references, subject, ownFiles(wide));
  }

  const { slices, fallbacks, faults } = await checkedSlices(compiler, origins, subjects, fields);
  const shared = faults
    .slice(0, MAX_WARNINGS)
    .map(({ place }) => `${place.file}:${place.line} may not compile with this slice`);
  return subjects.map((subject, index) => ({
    slice: slices[index],
    whole: fields ? whyWhole(subject, slices[index], fallbacks) : [],
    indirect: [...subject.usages.operations]
      .filter(([, { bodies }]) => bodies.some(({ isIndirect, outcome }) => isIndirect && outcome === 'success'))
      .map(([operation]) => nameIn(subject.operations, operation)),
    unread,
    warnings: [...(index === 0 ? shared : []), ...warningsOf(subject, sources)],
  }));
}
