// Clients in other languages, made by Redocly's generator from the document that Waybill has verified.
import { readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isObject, type Json, type OpenApiDocument } from '../document/json.js';
import { stringifyJson } from '../document/json-text.js';
import { InputError } from '../support/errors.js';
import { runRedocly } from '../support/redocly.js';
import { temporaryFolder } from '../support/temporary.js';
import { identityOf, type Sdk, type SdkInput } from './sdk.js';
import type { Language } from './targets.js';

/** What is left of them stands in examples and extensions. Redocly would fetch or read what they name. */
function withoutOutsideReferences(value: Json | undefined): Json | undefined {
  if (Array.isArray(value)) return value.map(withoutOutsideReferences) as Json[];
  if (!isObject(value)) return value;
  const isOutside = (key: string, item: unknown) => key === '$ref' && typeof item === 'string' && !item.startsWith('#');
  const kept = Object.entries(value).filter(([key, item]) => !isOutside(key, item));
  return Object.fromEntries(kept.map(([key, item]) => [key, withoutOutsideReferences(item)]));
}

function withBanner(code: string, language: Language, input: SdkInput): string {
  const banner = `${language === 'python' ? '#' : '//'} Experimental. Generated through Waybill from ${identityOf(input)}.\n`;
  return code.replace(/^(<\?php\s+)?/, (opening) => opening + banner);
}

export async function generateLanguages(input: SdkInput, sliced: OpenApiDocument, languages: Language[]): Promise<Sdk> {
  const sdk: Sdk = { files: new Map(), warnings: [] };
  const cwd = await temporaryFolder('sdk');
  try {
    await writeFile(join(cwd, 'openapi.json'), stringifyJson(withoutOutsideReferences(sliced)));
    // An empty configuration, so that none from the folders above can load a plugin.
    await writeFile(join(cwd, 'redocly.yaml'), '{}\n');
    for (const language of languages) {
      const flags = ['--generator', language, '--output', `${language}/client.ts`, '--config', 'redocly.yaml'];
      const { code, stdout, stderr } = await runRedocly(['generate-client', 'openapi.json', ...flags], { cwd });
      if (code !== 0) {
        const reason = `${stderr}\n${stdout}`
          .replaceAll(cwd, '.')
          .replace(/^\s+at .*$/gm, '')
          .replace(/\s+/g, ' ')
          .trim();
        throw new InputError('generator-failed', `Redocly could not generate the ${language} client: ${reason}`, {
          remedy: `List only the operations that you use, or leave out the target ${language}.`,
        });
      }
      for (const name of await readdir(join(cwd, language))) {
        sdk.files.set(
          `${language}/${name}`,
          withBanner(await readFile(join(cwd, language, name), 'utf8'), language, input),
        );
      }
      sdk.warnings.push(`The ${language} client is experimental, as Redocly marks its generator.`);
    }
    return sdk;
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}
