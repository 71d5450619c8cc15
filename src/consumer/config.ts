import { isAbsolute, join } from 'node:path';
import { TARGETS, type Target } from '../codegen/targets.js';
import type { Slice } from '../document/slice.js';
import { fingerprintShape, nameShape, SLICE_FIELDS } from '../registry/entry-shape.js';
import { isUrl } from '../storage/open.js';
import { listOf, mapOf, oneOf, optional, record, text } from '../support/shape.js';
import { checkDataFile, innerPath, readDataFile } from './data-file.js';

export const CONFIG_FILE = 'waybill.json';

/** How a consumer uses one contract. */
export interface ContractConfig extends Slice {
  /** The versions that `update` may choose. */
  range: string;
  /** Where it is not the project's registry. */
  registry?: string;
  /** The folder of the generated code. */
  output?: string;
  targets?: Target[];
}

export interface Config {
  $schema?: string;
  /** A URL, or a folder relative to this file. */
  registry?: string;
  /** The root fingerprint of that registry. */
  root?: string;
  contracts?: Record<string, ContractConfig>;
}

const configShape = record<Config>({
  $schema: optional(text),
  registry: optional(text),
  root: optional(fingerprintShape),
  contracts: optional(
    mapOf(
      record<ContractConfig>({
        range: text,
        registry: optional(text),
        output: optional(innerPath),
        targets: optional(listOf(oneOf(TARGETS))),
        ...SLICE_FIELDS,
      }),
      nameShape,
    ),
  ),
});

export async function readConfig(folder: string): Promise<Config | undefined> {
  const file = await readDataFile(join(folder, CONFIG_FILE));
  return file && checkDataFile(file, configShape, 'bad-config', 'Correct it; docs/consumers.md lists the fields.');
}

export function outputOf(name: string, config: ContractConfig): string {
  return config.output ?? `generated/${name}`;
}

/** In one spelling, so that the lock can tell whether the selection changed. */
export function selectionOf({
  operations,
  webhooks,
  messages,
  fields,
  targets,
}: Slice & { targets?: Target[] }): Slice & { targets?: Target[] } {
  const tidy = <Item extends string>(items: Item[] | undefined): Item[] | undefined =>
    items?.length ? [...new Set(items)].sort() : undefined;
  const tidyFields = Object.keys(fields ?? {})
    .sort()
    .map((name) => [name, tidy(fields?.[name]) ?? []] as const);
  return {
    operations: tidy(operations),
    webhooks: tidy(webhooks),
    messages: tidy(messages),
    fields: tidyFields.length > 0 ? Object.fromEntries(tidyFields) : undefined,
    targets: tidy(targets),
  };
}

/** Where a registry named in the config of `folder` is. */
export function locationFrom(folder: string, registry = 'registry'): string {
  return isUrl(registry) || isAbsolute(registry) ? registry : join(folder, registry);
}
