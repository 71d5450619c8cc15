import { mendJsonTags } from './go-json-tags.js';
import { avoiding, camel, capitalizedWords, distinct, namesIn, pascal, Scope, serverNamer } from './identifiers.js';
import { inDoubleQuotes, type LanguageRules, methodSuffixes, wordList } from './language-rules.js';
import { markOf } from './marks.js';
import type { Schema } from './redocly-model.js';

/** What a method's body uses or declares, and so no argument can be called. */
const METHOD_NAMES = wordList(`_ any bool byte error float64 int64 string nil true false bytes fmt http json strconv
  operations resolveAuth send apiErrorFrom binaryBody multipartBody toMultipart headerBool headerFloat64 headerInt64
  headerString authHeaders query headers open payload reader stream contentType resp err`);
const PAGINATION_NAMES = wordList('url base call pageParams pages iterPages reencode resolvePointer');

const KEYWORDS = wordList(`break case chan const continue default defer else fallthrough for func go goto if import
  interface map package range return select struct switch type var`);

function exported(text: string): string {
  const name = pascal(text).replace(/^_/, 'N');
  return KEYWORDS.includes(name.toLowerCase()) ? `${name}_` : name;
}

/** The constants of an enum are declared beside all the types, each as the type's name and one of these. */
function constantSuffixes(schema: Schema): string[] {
  const taken = new Set<string>();
  for (const value of schema.kind === 'enum' ? schema.values : []) {
    const base = capitalizedWords(String(value)) || 'Value';
    let suffix = base;
    for (let number = 2; taken.has(suffix); number++) suffix = base + number;
    taken.add(suffix);
  }
  return [...taken];
}

export const go: LanguageRules = {
  file: 'client.go',
  lineComment: '//',
  // gofmt moves such a line to the top of the file, where it decides whether the file is built.
  description: (text) => text.replace(/^([^\S\n]*)(\+build\b)/gm, '$1\\$2'),
  heading: (text) => text,
  inLiteral: inDoubleQuotes,
  inComment: (character) => character,
  // In a struct tag, a comma starts the options.
  markKey: (key) => key.replaceAll(',', markOf(',')),
  mend: mendJsonTags,

  naming(blankClient) {
    const globals = new Scope(namesIn(blankClient, /^(?:type|func|var|const) (\w+)/gm));
    return {
      type({ name, schema }) {
        const suffixes = ['', ...constantSuffixes(schema)];
        const isTagged = schema.kind === 'union' && schema.discriminator !== undefined;
        return globals.claim(name, (text) => [
          ...suffixes.map((suffix) => exported(text) + suffix),
          ...(isTagged ? [`Unmarshal${exported(text)}`] : []),
        ]);
      },
      operation(operation, isPaginated) {
        const { name, queryParams, successResponseHeaders } = operation;
        const types = [...(queryParams.length > 0 ? ['Params'] : []), ...(successResponseHeaders ? ['Headers'] : [])];
        return globals.claim(name, (text) => [
          ...methodSuffixes(operation, isPaginated).map((suffix) => `Client.${exported(text)}${suffix}`),
          ...types.map((suffix) => exported(text) + suffix),
        ]);
      },
      server: serverNamer((text) => `${exported(text)}URL`, globals),
      serverVariables: () => distinct(camel, ['_']),
      fields: () => distinct(exported, ['MarshalJSON', 'UnmarshalJSON']),
      enumMembers: () => () => undefined,
      parameters: (_, isPaginated) => ({
        path: avoiding(camel, isPaginated ? [...METHOD_NAMES, ...PAGINATION_NAMES] : METHOD_NAMES),
        query: distinct(exported),
      }),
    };
  },
};
