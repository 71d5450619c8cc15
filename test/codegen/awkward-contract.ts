// A contract with awkward text in every place from which text reaches generated code.
import { api, json, object, ref } from '../harness/sdk.js';

/** Each would end a comment or a literal in some language. As code, `leaked` is undefined in all of them. */
export const BREAKOUTS = [
  'a """; leaked(); """ b',
  'a */ leaked(); /* b',
  'a\nleaked()\n',
  'a\rleaked()',
  'a\r\nb',
  'a\u2028leaked()\u0085\f',
  'a \\u000a leaked(); \\u002a\\u002f leaked(); /*',
  'a ?> leaked <?php leaked(); //',
  'a "+leaked()+" b',
  "a '.leaked().' b",
  'a` + leaked() + `b',
  'a {leaked()} {$leaked} $leaked \u0024{leaked()} $& %s',
  'C:\\Users\\new',
  'a backslash \\',
  'a "quote"',
  'nul \0 bom \ufeff del \x7f sub \x1a bidi \u202e',
  'marks \ufdd0\ufdd0\ufdd2\ufdd2 leaked() \ufde02\ufde1',
];

export const PROSE = `coding: utf-7 ${BREAKOUTS.join(' ')} \ud800\n+build ignore\n@deprecated and "so"`;

/** Names that give no identifier, the same one as another name, or one that the language or the client needs. */
const CLASHES = [
  ...['$', '%', '-', '_', '荷物', '重さ', '🚚', '1', '2nd', 'a,b', 'a,omitempty', 'alias:1'],
  ...['userId', 'user_id', 'UserID', 'userid', 'class', 'type', 'None', 'this', 'self', '__proto__', 'constructor'],
  ...[
    'mro',
    'model_dump',
    'asString',
    'toString',
    'query',
    'query0',
    'op',
    'params',
    'cookies',
    'encode',
    'cast',
    'err',
    'url',
  ],
];

export const NAMES = [...BREAKOUTS, ...CLASHES];
export const PATH_NAMES = NAMES.filter((name) => !/[{}]/.test(name));
export const TAG = `kind ${BREAKOUTS.join(',')}`;
export const API_KEY = `key ${BREAKOUTS.join(' ')}`;

const TYPE_NAMES = [
  ...['-', '_', '.', '2', '荷物', '重さ', 'a b', 'a_b', 'aB', 'ab', 'class', 'None', 'CLIENT', 'config', 'ConfigModel'],
  ...['Servers', 'New', 'Auth', 'List', 'Optional', 'Exception', 'T', 'api-error', 'ChoiceType', 'SearchParams'],
  ...BREAKOUTS,
];

const OPERATION_IDS = [
  ...['$', '%', '荷物', '重さ', '1st', 'class', 'get_it', 'getIt', 'getit', 'encode', 'same', 'same', 'searchItems'],
  ...['searchWithHeaders', ...BREAKOUTS],
];

const text = { type: 'string', description: PROSE, title: PROSE, default: PROSE, example: PROSE, deprecated: true };
const fields = (names, schemaOf = () => text) => Object.fromEntries(names.map((name) => [name, schemaOf(name)]));
const parameters = (names, place) =>
  names.map((name) => ({ name, in: place, required: place === 'path', description: PROSE, schema: text }));
const refTo = (name) => ref(encodeURIComponent(name.replaceAll('/', '~1')));

export function awkwardContract() {
  const schemas = {
    ...fields(TYPE_NAMES, () => object({ 2: text }, { description: PROSE })),
    ...Object.fromEntries(BREAKOUTS.map((description, index) => [`Note${index}`, object({ text }, { description })])),
    Choice: { type: 'string', enum: [...NAMES, '', 'type'], description: PROSE },
    Ratio: { enum: [0.5, 1.5], description: PROSE },
    Mixed: { enum: ['a', 1] },
    Fixed: { const: BREAKOUTS.join(' '), description: PROSE },
    Base: object(fields(NAMES.slice(0, 30))),
    Rest: { type: 'object', properties: fields([...NAMES.slice(30), '']), required: ['mro', '-'] },
    Fields: { allOf: [ref('Base'), ref('Rest')], description: PROSE },
    Box: object({ [TAG]: text, size: text }),
    Crate: object({ [TAG]: text, slats: text }),
    Packing: {
      oneOf: [ref('Box'), ref('Crate')],
      discriminator: {
        propertyName: TAG,
        mapping: { box: ref('Box').$ref, ...fields(BREAKOUTS, () => ref('Crate').$ref) },
      },
    },
    Branded: { type: 'string', 'x-waybill-brand': PROSE, format: PROSE, pattern: '^a*/\n\u2028`"$' },
    Digits: object({ 0: text }),
    Load: object({
      fields: ref('Fields'),
      choices: { type: 'array', items: ref('Choice') },
      packings: { type: 'array', items: ref('Packing') },
      types: ref('Types'),
      ratio: ref('Ratio'),
      mixed: ref('Mixed'),
      fixed: ref('Fixed'),
      digits: ref('Digits'),
      inner: ref('Box/properties/size'),
    }),
    Types: object(fields(TYPE_NAMES, refTo)),
  };
  const done = { 204: { description: PROSE } };
  const cursor = BREAKOUTS[0];
  const paths = {
    '/load': {
      get: { operationId: 'getLoad', summary: PROSE, description: PROSE, responses: { 200: json(ref('Load')) } },
      put: { operationId: 'putLoad', tags: NAMES, requestBody: json(ref('Load')), responses: done },
    },
    [`/find/${PATH_NAMES.map((name) => `{${name}}`).join('/')}`]: {
      get: { operationId: 'find', parameters: parameters(PATH_NAMES, 'path'), responses: done },
    },
    '/search': {
      get: {
        operationId: 'search',
        security: [{ [BREAKOUTS[1]]: [] }],
        parameters: parameters([...NAMES, 'base'], 'query'),
        'x-redoclyPagination': { style: 'cursor', cursorParam: cursor, nextCursor: `/${cursor}`, items: '/a"b' },
        responses: {
          200: json(object({ [cursor]: text, 'a"b': { type: 'array', items: ref('Box') } }), {
            headers: fields(NAMES, () => ({ description: PROSE, schema: text })),
          }),
        },
      },
    },
    'x-notes': { get: { summary: BREAKOUTS } },
    '/upload': {
      post: {
        deprecated: true,
        externalDocs: { url: 'https://example.com/*/', description: PROSE },
        parameters: [
          ...parameters(
            NAMES.filter((name) => name !== 'userid'),
            'header',
          ),
          ...parameters(NAMES, 'cookie'),
        ],
        requestBody: { content: { 'multipart/form-data': { schema: ref('Fields') } } },
        responses: { 200: { description: PROSE, content: { 'text/event-stream': { schema: ref('Box') } } } },
      },
    },
    '/encode/{id}': { get: { operationId: 'linkNext', parameters: parameters(['id'], 'path'), responses: done } },
    ...Object.fromEntries(
      OPERATION_IDS.map((operationId, index) => {
        const breakout = BREAKOUTS[index % BREAKOUTS.length];
        const requestBody = { content: { [`image/png; note=${breakout}`]: {} } };
        const summary = index < BREAKOUTS.length ? undefined : breakout;
        return [
          `/${index}/${breakout.replace(/[{}]/g, '')}`,
          { post: { operationId, summary, requestBody, responses: done } },
        ];
      }),
    ),
  };
  const variables = fields(PATH_NAMES, (name) => ({ default: name, description: PROSE }));
  return api({
    info: { title: `Awkward ${BREAKOUTS[2]} coding: utf-7 ?> */ """`, version: PROSE, description: PROSE },
    servers: [
      { url: `https://example.com/${BREAKOUTS.join('')}${PATH_NAMES.map((name) => `{${name}}`).join('')}`, variables },
      ...[...BREAKOUTS, '', '$', 'wait', 'staticmethod', 'b 25', 'b', 'b'].map((description) => ({
        url: '/',
        description,
      })),
    ],
    paths,
    webhooks: fields(BREAKOUTS, () => ({ post: { summary: PROSE, requestBody: json(ref('Box')), responses: done } })),
    components: { schemas, securitySchemes: { [BREAKOUTS[1]]: { type: 'apiKey', in: 'query', name: API_KEY } } },
  });
}

/** A `Load` in which each field has a value of its own. */
export const LOAD = {
  fields: fields([...NAMES, ''], (name) => `value of ${name}`),
  choices: [...NAMES, ''],
  packings: BREAKOUTS.map((tag) => ({ [TAG]: tag, slats: 'oak' })),
  types: fields(TYPE_NAMES, (name) => ({ 2: name })),
  ratio: 1.5,
  mixed: 1,
  fixed: BREAKOUTS.join(' '),
  digits: { 0: 'zero' },
  inner: 'large',
};
