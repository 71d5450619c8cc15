// For a consumer's tests: holds a chain of migrations to every payload that an earlier version allows.
import { openProject, type ProjectOptions, registryFor } from '../../consumer/project.js';
import type { OpenApiDocument } from '../../json/value.js';
import { readRelease } from '../../registry/state/published.js';
import { findRelease, refuseDisowned } from '../../registry/state/releases.js';
import type { ContractIdentity } from '../../runtime/validation/validation.js';
import { ContractError, InputError } from '../../support/errors.js';

/** As much of a decoder from a generated migrations.ts as is needed here. */
export interface MigratingDecoder {
  readonly schema: string;
  readonly versions: readonly ContractIdentity[];
  upgrade(version: string, payload: unknown): { ok: true } | { ok: false; error: Error & { reason: string } };
}

export interface MigrationOptions extends ProjectOptions {
  /** Random payloads for each version, beside its examples and boundary values. Default 100. */
  runs?: number;
  /** Default 1. */
  seed?: number;
}

export interface TriedVersion {
  version: string;
  payloads: number;
}

/** Throws a ContractError that shows the smallest payload for which a step throws or gives an invalid value. */
export async function assertMigrations(
  decoder: MigratingDecoder,
  options: MigrationOptions = {},
): Promise<TriedVersion[]> {
  const { runs = 100, seed = 1, ...projectOptions } = options;
  const [oldest] = decoder?.versions ?? [];
  if (!oldest) {
    throw new InputError('usage', 'assertMigrations was given something other than a message decoder', {
      remedy: 'Pass what a create…Decoder function of the generated migrations.ts gives.',
    });
  }
  const project = await openProject(projectOptions);
  const registry = await registryFor(project, oldest.name, project.contracts.get(oldest.name) ?? {});
  const contract = await registry.currentContract(oldest.name);
  const { tryPayloads } = await import('./try-payloads.js');

  const tried: TriedVersion[] = [];
  const documents: OpenApiDocument[] = [];
  // The latest first, so that a fault is shown on the shortest chain that has it.
  for (const { name, version, digest } of decoder.versions.toReversed()) {
    const release = refuseDisowned(contract, findRelease(contract, version));
    if (release.digest !== digest) {
      throw new InputError(
        'stale-decoder',
        `the decoder was made from another ${name}@${version} than the registry's`,
        {
          remedy: 'Run: waybill generate',
        },
      );
    }
    // The current version needs no step.
    if (documents.unshift((await readRelease(registry, contract, release)).document) === 1) continue;
    const { payloads, smallest } = await tryPayloads(documents, decoder, version, { runs, seed });
    if (smallest) {
      const shown = JSON.stringify(smallest.value, null, 2);
      const message = `${smallest.failure.message}\nThe smallest such payload of ${name}@${version} (seed ${seed}):\n${shown}`;
      const remedy = 'Make the step give a valid value for it.';
      throw new ContractError('migration-failed', message, { remedy, cause: smallest.failure });
    }
    if (payloads === 0) {
      throw new InputError('no-payload', `${name}@${version}#${decoder.schema}: no valid payload could be built`, {
        remedy: 'Test the steps from this version with payloads of your own.',
      });
    }
    tried.unshift({ version, payloads });
  }
  return tried;
}
