// Clients in other languages, made by Redocly's generator from the document that Waybill has verified.
// The generator prints some text unescaped. So its input is made safe and marked, and the marks in its output become
// each language's escapes.
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { childPointer } from '../../../json/pointer.js';
import type { Json, OpenApiDocument } from '../../../json/value.js';
import { InputError } from '../../../support/errors.js';
import { temporaryFolder } from '../../../support/temporary.js';
import { briefly, printable } from '../../../support/text.js';
import { identityOf, type Sdk, type SdkInput } from '../../sdk.js';
import type { Language } from '../../target-names.js';
import { go } from './go.js';
import { java } from './java.js';
import type { LanguageRules } from './language-rules.js';
import { hexOf, isPrintable, unmarked } from './marks.js';
import { php } from './php.js';
import { python } from './python.js';
import { readModel, writeClients } from './redocly-generator.js';
import { type SafeInput, safeHeading, safeInput } from './safe-input.js';

const RULES: Record<Language, LanguageRules> = { python, go, java, php };

const LONE_SURROGATE = /\p{Cs}/u;

/** No generator puts a comment and code on one line, and marked text has no line break. */
const COMMENT_LINE = /^\s*(?:#|\/\/|\/\*|\* )/;

/** The pointer of the first key or string that is `text`. Redocly has put the names of headers in lower case. */
function pointerOfText(value: Json | undefined, text: string, pointer = ''): string | undefined {
  const isText = (other: string) => other === text || other.toLowerCase() === text;
  if (typeof value === 'string') return isText(value) ? pointer : undefined;
  for (const [key, item] of typeof value === 'object' && value !== null ? Object.entries(value) : []) {
    const child = childPointer(pointer, key);
    const found = isText(key) ? child : pointerOfText(item, text, child);
    if (found !== undefined) return found;
  }
  return undefined;
}

/** UTF-8 has no bytes for half of a surrogate pair, so the client would send another name or value. */
function refuseLoneSurrogates(code: string, texts: Set<string>, language: Language, input: SdkInput): void {
  const suspects = [...texts].filter((text) => LONE_SURROGATE.test(text));
  if (suspects.length === 0 || RULES[language].sendsLoneSurrogates) return;
  const statements = code.split('\n').filter((line) => !COMMENT_LINE.test(line));
  const printed = unmarked(statements.join('\n')).replaceAll("\\'", "'");
  const text = suspects.find((suspect) => printed.includes(suspect));
  if (text === undefined) return;
  const place = printable(pointerOfText(input.document, text) ?? '').replace(/\p{Cs}/gu, (half) => `\\u${hexOf(half)}`);
  throw new InputError(
    'unsafe-text',
    `${input.contract}@${input.version}#${place}: ${briefly(text)} holds half of a surrogate pair, which the ${language} client cannot send`,
    {
      remedy: `Correct it in the contract, list only operations that do not use it, or leave out the target ${language}.`,
    },
  );
}

function withEscapes(code: string, rules: LanguageRules): string {
  const inComment = (character: string) => (isPrintable(character) ? rules.inComment(character) : ' ');
  return code.replace(/[^\n]+/g, (line) => unmarked(line, COMMENT_LINE.test(line) ? inComment : rules.inLiteral));
}

function withBanner(code: string, rules: LanguageRules, input: SdkInput): string {
  const identity = safeHeading(identityOf(input), 'version', rules);
  const banner = `${rules.lineComment} Experimental. Generated through Waybill from ${identity}.\n`;
  return code.replace(/^(<\?php\s+)?/, (opening) => opening + banner);
}

export async function generateLanguages(input: SdkInput, sliced: OpenApiDocument, languages: Language[]): Promise<Sdk> {
  const cwd = await temporaryFolder('sdk');
  const clientIn = (language: Language) => readFile(join(cwd, RULES[language].file), 'utf8');
  try {
    const model = await readModel(cwd, sliced, languages);
    const safe = new Map<Language, SafeInput>();
    for (const language of languages) safe.set(language, safeInput(model, RULES[language], await clientIn(language)));
    await writeClients(cwd, new Map(Array.from(safe, ([language, each]) => [language, each.input])));

    const sdk: Sdk = { files: new Map(), warnings: [] };
    for (const [language, { exactTexts }] of safe) {
      const rules = RULES[language];
      const code = await clientIn(language);
      refuseLoneSurrogates(code, exactTexts, language, input);
      const finished = withBanner(withEscapes(rules.mend?.(code) ?? code, rules), rules, input);
      sdk.files.set(`${language}/${rules.file}`, finished);
      sdk.warnings.push(`The ${language} client is experimental, as Redocly marks its generator.`);
    }
    return sdk;
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}
