import { realpath } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { parseJson } from '../../document/json-text.js';
import type { SourceDocument } from '../../document/source.js';
import { InputError } from '../../support/errors.js';
import { loadOpenApi } from '../openapi.js';
import type { SourceOptions } from '../options.js';
import type { Origin } from '../origins/origin.js';
import { unlinedFile } from '../text/parsed-file.js';
import { evaluateInIsolation } from './isolate.js';

/** A TypeScript or JavaScript source. */
export async function loadModule(origin: Origin, options: SourceOptions): Promise<SourceDocument> {
  const { name } = origin;
  const path = await realpath(fileURLToPath(origin.url));
  const result = await evaluateInIsolation({ path, name, direction: options.messageDirection });
  if (!result) throw new InputError('not-a-contract', `${name}: the module exports no contract`);
  const source = await loadOpenApi(unlinedFile(name, parseJson(result.text)), origin);
  const warnings = result.warnings.map(({ pointer, message }) => ({ message, location: { file: name, pointer } }));
  return { ...source, warnings: [...warnings, ...source.warnings] };
}
