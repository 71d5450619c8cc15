import { avoiding, camel, distinct, namesIn, pascal, Scope, serverNamer } from './identifiers.js';
import { type LanguageRules, methodSuffixes, wordList } from './language-rules.js';
import { hexOf, isPrintable, unmarked } from './marks.js';

/** What a method's body sets before it reads its arguments. An argument of such a name is read from a copy. */
const METHOD_VARIABLES = wordList('op authHeaders query cookies');
const PAGINATED_VARIABLES = [...METHOD_VARIABLES, 'base'];
const COPY_NUMBER = 0;
const COPIES = PAGINATED_VARIABLES.map((name) => name + COPY_NUMBER);

const CLIENT_METHOD = /^( {4}public function \w+\(.*\?array \$headers = null.*)(\n {4}\{\n)/gm;

const TO_ARRAY = /^( {4}public function toArray\(\): array)(\n {4}\{\n(?: {8}.*\n)*? {8}return )\$data;$/gm;

function inDocBlock(text: string): string {
  return text.replaceAll('*/', '*\\/');
}

/** PHP turns a key of digits into an integer. That makes a list of an object, and a type error of a query parameter. */
function withNumericKeys(code: string): string {
  const mended = code.replace(TO_ARRAY, (method, signature: string, body: string) =>
    unmarked(body).includes("$data['0'] =")
      ? `${signature}|object${body}array_is_list($data) ? (object) $data : $data;`
      : method,
  );
  const hasNumericParameter = /\$query\['-?\d+'\] =|'name' => '-?\d+'/.test(unmarked(code));
  return hasNumericParameter ? mended.replace('rawurlencode($name)', () => 'rawurlencode((string) $name)') : mended;
}

/** Redocly was given the copy's name. Callers pass arguments by name, so the signature gets the real one back. */
function withCopiedArguments(code: string): string {
  return code.replace(CLIENT_METHOD, (_, signature: string, opening: string) => {
    let copying = '';
    const restored = signature.replace(/(?<=\$)\w+/g, (variable) => {
      const name = PAGINATED_VARIABLES[COPIES.indexOf(variable)];
      if (name) copying += `        $${variable} = $${name};\n`;
      return name ?? variable;
    });
    return restored + opening + copying;
  });
}

export const php: LanguageRules = {
  file: 'client.php',
  lineComment: '//',
  description: inDocBlock,
  // A closing tag ends a line comment, and the code with it.
  heading: (text) => inDocBlock(text).replaceAll('?>', '? >'),
  inLiteral(character) {
    // Redocly's literals are in single quotes, which have no escape for these.
    if (!isPrintable(character)) return `' . "\\u{${hexOf(character)}}" . '`;
    return character === '\\' ? '\\\\' : character;
  },
  inComment: (character) => (character === '/' ? '\\/' : character),
  needsDistinctEnumValues: true,
  mend: (code) => withCopiedArguments(withNumericKeys(code)),

  naming(blankClient, { servers }) {
    // The names of classes, functions and methods do not depend on case.
    const caseless = (text: string) => pascal(text).toLowerCase();
    const runtimeClasses = namesIn(blankClient, /^(?:final )?class (\w+)/gm).map((name) => name.toLowerCase());
    const classes = new Scope(servers.length > 0 ? [...runtimeClasses, 'servers'] : runtimeClasses);
    const methods = new Scope();
    return {
      type({ name, schema }) {
        if (schema.kind === 'union' && schema.discriminator)
          return classes.claim(name, (text) => `${caseless(text)}()`);
        const isClass = schema.kind === 'object' || (schema.kind === 'enum' && schema.scalar === 'string');
        return isClass ? classes.claim(name, caseless) : undefined;
      },
      operation(operation, isPaginated) {
        const suffixes = methodSuffixes(operation, isPaginated).map((suffix) => suffix.toLowerCase());
        return methods.claim(operation.name, (text) => suffixes.map((suffix) => caseless(text) + suffix));
      },
      server: serverNamer(caseless, new Scope()),
      serverVariables: () => distinct(camel, ['this']),
      fields: () => distinct(camel, ['this']),
      enumMembers: () => () => undefined,
      parameters(_, isPaginated) {
        const overwritten = isPaginated ? PAGINATED_VARIABLES : METHOD_VARIABLES;
        const others = avoiding(camel, ['this', ...COPIES]);
        const namer = (text: string) => (overwritten.includes(camel(text)) ? COPY_NUMBER : others(text));
        return { path: namer, query: namer };
      },
    };
  },
};
