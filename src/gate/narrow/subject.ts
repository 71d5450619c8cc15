// One contract under analysis, and the client that would be generated for a slice of it.
import { generateSdk } from '../../codegen/generate.js';
import { LANGUAGES } from '../../codegen/target-names.js';
import {
  fixtureName,
  infiniteQueryName,
  namesIn,
  signatureTypesOf,
  streamFunctionsOf,
} from '../../codegen/typescript/names.js';
import { type ContractConfig, hasClient, namesOfSlice, outputOf } from '../../consumer/config.js';
import type { OpenApiDocument } from '../../json/value.js';
import { type Operation, operationsOf } from '../../openapi/operations.js';
import { operationsNamed, type Slice } from '../../openapi/slices/slice.js';
import { compilerPath, type Overlay } from './code/program.js';
import type { RoutedContract } from './http-usages.js';
import { Routes } from './requests/routes.js';
import type { Sdk } from './sdk-usages.js';
import { wordsIn } from './sources.js';
import { ContractUse } from './usages.js';

export interface ContractInUse {
  contract: string;
  config: ContractConfig;
  version: string;
  digest: string;
  document: OpenApiDocument;
}

export interface Subject extends ContractInUse, Sdk, RoutedContract {
  /** The operations and webhooks that waybill.json names. */
  listed: Operation[];
}

export function subjectOf(folder: string, inUse: ContractInUse): Subject {
  const { contract, config, document } = inUse;
  const operations = operationsOf(document);
  const named = (kind: Operation['kind'], names: string[] = []) =>
    names.flatMap((name) => operationsNamed(operations, name)).filter((each) => each.kind === kind);
  const listed = [...named('path', config.operations), ...named('webhook', config.webhooks)];
  return {
    ...inUse,
    folder: compilerPath(folder, outputOf(contract, config)),
    operations,
    names: namesIn(document),
    listed,
    current: new Set(namesOfSlice(config).length > 0 ? listed : operations),
    routes: new Routes(document, operations),
    hasPathsTypes: config.targets?.includes('openapi-typescript') ?? false,
    usages: new ContractUse(),
  };
}

/** Whether TypeScript is generated from its slice, which the consumer's code then has to compile against. */
export function hasTypes({ config, hasPathsTypes }: Subject): boolean {
  return hasClient(config) || hasPathsTypes;
}

/** The slice of all that the code mentions by name. Generating the whole of a large contract would take long. */
export function mentionedSlice(subject: Subject, words: Set<string>): Slice {
  const { operations, names, current, config, hasPathsTypes } = subject;
  // paths.ts has paths, operationIds and the names of schemas as the contract spells them.
  const isSpelt = (text: string | undefined) =>
    hasPathsTypes && text !== undefined && [...wordsIn([{ text }])].every((word) => words.has(word));
  const isKey = ({ path, operationId }: Operation) => isSpelt(path) || isSpelt(operationId);
  const isNamed = (id = '') =>
    [
      ...['', 'Query', 'Mutation', 'Receiver'].map((suffix) => id + suffix),
      ...streamFunctionsOf(id),
      ...signatureTypesOf(id),
      infiniteQueryName(id, names),
    ].some((word) => words.has(word));
  const paths = operations.filter(({ kind }) => kind === 'path');
  // One operation at least, so that the client and its helpers exist.
  const named = paths.filter(
    (each, index) =>
      isNamed(names.operations.get(each.label)) ||
      isKey(each) ||
      index === 0 ||
      (words.has('createServer') && current.has(each)),
  );
  return {
    readers: config.readers,
    operations: named.map(({ label }) => label),
    webhooks: operations
      .filter((each) => each.kind === 'webhook' && (isKey(each) || [...words].some((word) => word.includes('Webhook'))))
      .map(({ label }) => label),
    messages: [...names.schemas]
      .filter(
        ([key, type]) => isSpelt(key) || [type, `decode${type}`, fixtureName(type)].some((word) => words.has(word)),
      )
      .map(([key]) => key),
  };
}

export async function overlayOf(subjects: Subject[], slices: (Slice | undefined)[]): Promise<Overlay> {
  const overlay: Overlay = new Map();
  for (const [index, subject] of subjects.entries()) {
    const { folder, contract, version, digest, document, config } = subject;
    const targets = config.targets?.filter(
      (target) => ![...LANGUAGES, 'json-schema', 'openapi', 'package'].includes(target),
    );
    const slice = slices[index];
    const { importExtension, int64, dates } = config;
    const input = { document, contract, version, digest, slice, targets, importExtension, int64, dates };
    if (slice && hasTypes(subject))
      overlay.set(folder, (await generateSdk({ ...input, client: hasClient(config) })).files);
  }
  return overlay;
}
