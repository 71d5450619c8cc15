import { avoiding, camel, distinct, namesIn, pascal, Scope, serverNamer, snake } from './identifiers.js';
import { inDoubleQuotes, type LanguageRules, wordList } from './language-rules.js';

const OBJECT_METHODS = wordList('clone equals finalize getClass hashCode notify notifyAll toString wait');

/** What `fromJson` calls, and a record's accessor of the same name would hide. */
const READERS = wordList('asBoolean asDouble asList asLong asMap asObject asString');

export const java: LanguageRules = {
  file: 'Client.java',
  lineComment: '//',
  // Redocly escapes Java's doc comments, but for this tag, which the compiler acts on.
  description: (text) => text.replace(/^([\s*]*)@(?=deprecated)/gm, '$1&#64;'),
  // It writes the version bare in the first comment. Java reads `\u` there too, unless the backslash is doubled.
  heading: (text, field) => (field === 'version' ? text.replaceAll('\\', '\\\\') : text),
  inLiteral: inDoubleQuotes,
  inComment: (character) => ({ '\\': '\\u005c', '/': '&#47;' })[character] ?? character,

  naming(blankClient, { schemas }) {
    const code = blankClient.replace(/\/\*[\s\S]*?\*\/|\/\/.*|'(?:[^'\\]|\\.)'|"(?:[^"\\]|\\.)*"/g, '');
    const runtimeTypes = new Set([...namesIn(code, /\b(?!Client\b)([A-Z][A-Za-z\d]*)\b/g), 'Servers', 'Void']);
    const typeName = (text: string) => pascal(text) + (runtimeTypes.has(pascal(text)) ? 'Model' : '');
    const types = new Scope(['_', 'Client']);
    // A variable hides a type of the same name, which only a name that starts with no letter can have.
    const variables = ['_'];
    const parsers = schemas.filter(({ schema }) => schema.kind === 'union').map(({ name }) => `parse${typeName(name)}`);
    const helpers = [...namesIn(code, /^ {4}(?:private )?static [^=(\n]* (\w+)\(/gm), ...parsers];
    const methods = avoiding(camel, ['_', ...helpers]);
    return {
      type({ name, schema }) {
        const isDeclared =
          schema.kind === 'object' ||
          (schema.kind === 'enum' && schema.scalar === 'string') ||
          (schema.kind === 'union' && schema.discriminator !== undefined);
        if (!isDeclared) return undefined;
        const number = types.claim(name, typeName);
        const declared = typeName(`${name} ${number ?? ''}`);
        if (declared.startsWith('_')) variables.push(declared);
        return number;
      },
      operation({ name, pathParams, queryParams, requestBody }) {
        // A method can share a helper's name if it cannot share its argument types.
        const isOverload =
          queryParams.length > 0 || (pathParams.length === 0 && (requestBody?.schema.kind ?? 'ref') === 'ref');
        return isOverload && camel(name) !== '_' ? undefined : methods(name);
      },
      server: serverNamer(camel, new Scope(['_', ...OBJECT_METHODS])),
      serverVariables: () => distinct(camel, ['_']),
      fields: () => avoiding(camel, [...variables, ...READERS, ...parsers]),
      enumMembers: () => avoiding(snake, ['_']),
      parameters({ queryParams }) {
        // A parameter's setter that takes an Object would override `equals`.
        const hasEquals = queryParams.some(({ name, schema }) => camel(name) === 'equals' && schema.kind !== 'scalar');
        return {
          // Redocly's lambdas over nested lists take these.
          path: avoiding(camel, [...variables, 'item2', 'item3']),
          query: avoiding(camel, hasEquals ? ['_', 'equals'] : ['_']),
        };
      },
    };
  },
};
