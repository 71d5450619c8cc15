import { avoiding, distinct, namesIn, pascal, Scope, serverNamer, snake } from './identifiers.js';
import { inDoubleQuotes, type LanguageRules, methodSuffixes, wordList } from './language-rules.js';

/** What a method's body uses, and an argument of the same name would hide or lose its value to. */
const METHOD_NAMES = wordList(`op auth_headers auth_query params dict encode build_url resolve_auth send
  send_async to_multipart multipart_arguments read_envelope_headers iter_sse aiter_sse`);
const PAGINATION_NAMES = wordList('base page_params iter_pages aiter_pages iter_items aiter_items');

/** The runtime takes a class with one of these for a pydantic model. */
const PYDANTIC_NAMES = ['model_dump', 'model_validate'];

function inDocstring(text: string): string {
  return text.replace(/\\|"{3,}/g, (found) => found.replace(/./g, '\\$&'));
}

export const python: LanguageRules = {
  file: 'client.py',
  lineComment: '#',
  // The closing quotes of a docstring of one line follow its text directly.
  description: (text) => inDocstring(text.trim()).replace(/^((?:[^\\\n]|\\.)*)"$/, '$1\\"'),
  // In the first two lines, "coding: name" chooses how the whole file is decoded (PEP 263).
  heading: (text) => inDocstring(text).replace(/coding(?=[:=])/g, 'coding '),
  inLiteral: inDoubleQuotes,
  inComment: (character) => character,
  sendsLoneSurrogates: true,

  naming(blankClient, { servers }) {
    const code = blankClient.replace(/"""[\s\S]*?"""|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|#.*/g, '');
    const globals = namesIn(code, /(?<![\w.])(?!None|True|False)([A-Z]\w*)/g);
    const classes = new Scope(servers.length > 0 ? [...globals, 'Servers'] : globals);
    const methods = new Scope();
    return {
      type: ({ name }) => classes.claim(name, pascal),
      operation(operation, isPaginated) {
        const suffixes = methodSuffixes(operation, isPaginated).map((suffix) => suffix && `_${snake(suffix)}`);
        return methods.claim(operation.name, (text) => suffixes.map((suffix) => snake(text) + suffix));
      },
      server: serverNamer(snake, new Scope(['staticmethod']), '_'),
      serverVariables: () => distinct(snake),
      fields(fields) {
        // Every class has `mro`, which a dataclass would take for the field's default.
        const needsMro = fields.some(({ name, required }) => required && snake(name) === 'mro');
        return distinct(snake, needsMro ? [...PYDANTIC_NAMES, 'mro'] : PYDANTIC_NAMES);
      },
      // Redocly would call the second member without letters `__2`, which Python takes for a private name.
      enumMembers: () => distinct((text) => snake(snake(text).toUpperCase())),
      parameters({ successResponses }, isPaginated) {
        const returnsJson = successResponses.some(({ contentType }) => /json/i.test(contentType));
        const reserved = [
          ...METHOD_NAMES,
          ...(returnsJson ? ['cast', 'decode'] : []),
          ...(isPaginated ? PAGINATION_NAMES : []),
        ];
        return {
          path: avoiding(snake, isPaginated ? [...reserved, 'url', 'response'] : reserved),
          query: avoiding(snake, reserved),
        };
      },
    };
  },
};
