import { stringifyJson } from '../../json/text.js';
import { member } from '../../json/value.js';
import { toJsonSchema } from '../../schema/json-schema-writer.js';
import { InputError } from '../../support/errors.js';
import { Namespace } from '../typescript/names.js';
import type { Project } from '../typescript/project.js';

/** Each file repeats all that it refers to, which adds up where every schema reaches every other. */
const MAX_CHARACTERS = 100_000_000;

/** One file that stands alone for each named schema. */
export function printJsonSchemas(project: Project): [path: string, text: string][] {
  // Lower case, for file systems that ignore it. Windows keeps these names for devices.
  const files = new Namespace(
    `con prn aux nul ${Array.from('123456789', (digit) => `com${digit} lpt${digit}`).join(' ')}`,
  );
  let characters = 0;
  return project.definitions.components.map(({ key, name, schema }) => {
    const stem = name.slice(0, 80);
    const suffix = files.claim(stem.toLowerCase()).slice(stem.toLowerCase().length);
    const head = { $schema: 'https://json-schema.org/draft/2020-12/schema', title: key };
    const text = stringifyJson(
      { ...head, description: member(schema.source, 'description'), ...toJsonSchema(schema) },
      2,
    );
    characters += text.length;
    if (characters > MAX_CHARACTERS) {
      throw new InputError('too-large', 'the JSON Schema files of this contract would take more than 100 MB', {
        remedy: 'List the operations that you use, or leave out the target json-schema.',
      });
    }
    return [`json-schema/${stem}${suffix}.json`, `${text}\n`];
  });
}
