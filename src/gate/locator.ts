import { namesIn, pascalCase } from '../codegen/typescript/names.js';
import type { ContractConfig } from '../consumer/config.js';
import { type FilePlace, type Project, placeOf } from '../consumer/project.js';
import { type Operation, operationsOf, ownerKey, wireKey } from '../openapi/operations.js';
import { operationsNamed } from '../openapi/slices/slice.js';
import type { SourceDocument } from '../openapi/source-document.js';
import { findUses, readSources } from './uses.js';

/** Finds where operations, and perhaps a field, are used: first in the consumer's code, then in its waybill.json. */
export type Locator = (labels: string[], field?: string) => FilePlace[];

/** `whole` is the locked version or the expected document, from which the names of functions come. */
export async function locatorFor(
  project: Project,
  name: string,
  config: ContractConfig,
  whole: SourceDocument,
): Promise<Locator> {
  const sources = await readSources(project);
  const all = operationsOf(whole.document);
  const functions = namesIn(whole.document).operations;
  const byKey = new Map(all.map((operation) => [wireKey(operation.label), operation]));

  function listedAt(operations: Operation[], messages: string[]): FilePlace {
    const [first] = operations;
    if (config.expects !== undefined && first) {
      const { file, line } = whole.locate(first.pointer);
      return { file, line };
    }
    for (const key of ['operations', 'webhooks', 'messages'] as const) {
      const isIt = (each: string) =>
        key === 'messages' ? messages.includes(each) : operationsNamed(operations, each).length > 0;
      const index = config[key]?.findIndex(isIt) ?? -1;
      if (index !== -1) return placeOf(project, 'config', name, key, index);
    }
    return placeOf(project, 'config', name);
  }

  return (labels, field) => {
    const operations = labels.flatMap((label) => byKey.get(ownerKey(label)) ?? []);
    const messages = labels.flatMap((label) => /^message (.*)$/s.exec(label)?.[1] ?? []);
    const names = [
      ...operations.flatMap(({ label }) => functions.get(label) ?? []),
      ...messages.map((message) => `decode${pascalCase(message)}`),
    ];
    const paths = operations.filter(({ kind, path }) => kind === 'path' && path.length > 1).map(({ path }) => path);
    return [...findUses(sources, { names, paths, field }), listedAt(operations, messages)];
  };
}
