// fixtures.ts and msw.ts. Their values are drawn here, so that the generated code needs no sampler.

import { referenceTo } from '../../json/pointer.js';
import type { MessageSampler } from '../../openapi/message-samples.js';
import { usualAnswer } from '../../openapi/statuses.js';
import { conjunctsOf } from '../../schema/composition.js';
import { choicesIn } from '../../schema/samples/choices.js';
import { Random } from '../../schema/samples/random.js';
import { whyNone } from '../../schema/samples/sampler.js';
import { fixtureName } from '../typescript/names.js';
import type { Project } from '../typescript/project.js';
import { literal, objectKey, PURE } from '../typescript/text.js';

export function printFixtures(project: Project, { sampler, readers }: MessageSampler): string {
  const factories = project.definitions.components.flatMap((component) => {
    const { key, name, pointer, schema } = component;
    const strict = readers.response.read({ value: { $ref: referenceTo(pointer) }, pointer });
    const alternatives = conjunctsOf([strict]).flatMap(choicesIn).flat();
    const answers = [[strict], ...alternatives.map((alternative) => [strict, alternative])].map((schemas) =>
      sampler.sample(schemas, 'example', new Random(key)),
    );
    const [first] = answers;
    if (first && first.is !== 'found') {
      project.warnings.add(`${key} gets no fixture, since no value can be built for it: ${whyNone(first)}.`);
      return [];
    }
    const samples = new Set(answers.flatMap((answer) => (answer.is === 'found' ? JSON.stringify(answer.value) : [])));
    const parts = [
      literal(key),
      `$checks.${project.conversions.validatorOf(schema)}`,
      literal(`[${[...samples].join()}]`),
    ];
    return `export const ${project.names.values.claim(fixtureName(name), 'Schema')}: Fixture<$types.${project.typeOfComponent(component, schema)}> =
  ${PURE} $fixture(${parts.join(', ')});
`;
  });
  const head = `export type { Fixture, FixtureOverrides } from './runtime/fixture.js';\n`;
  if (factories.length === 0) return head;
  const imports = `import { type Fixture, fixture as $fixture } from './runtime/fixture.js';
import type * as $types from './types.js';
import * as $checks from './validators.js';
`;
  return [imports, head, ...factories].join('\n');
}

export function printMsw(project: Project, messages: MessageSampler): string {
  const handlers = project.operations.map((described) => {
    const { label } = described.operation;
    const { key, status } = usualAnswer(Object.keys(described.description.responses));
    const reply = messages.reply(described, key, status, { random: new Random(label) });
    const name = objectKey(described.description.id);
    if (reply.is === 'found') return `  ${name}: () => JSON.parse(${literal(JSON.stringify(reply.value))}),\n`;
    const reason = `No answer can be built for ${label}: ${whyNone(reply)}. Give createMswHandlers a handler for it.`;
    project.warnings.add(reason);
    return `  ${name}: () => new Response(${literal(reason)}, { status: 501 }),\n`;
  });
  return `import { type HttpHandler, http } from 'msw';
import { createServer, type ServerHandlers, type ServerOptions } from './server.js';

const usual = {
${handlers.join('')}};

export interface MswOptions extends Partial<Omit<ServerOptions, 'handlers' | 'basePath'>> {
  /** The address that the client under test calls. Every request below it is answered. */
  baseUrl: string;
  /** Your own answers. The other operations answer with a valid example. */
  handlers?: Partial<ServerHandlers>;
}

/** Handlers for msw that validate each request and each answer. By default any credential will do. */
export function createMswHandlers({ baseUrl, handlers, ...settings }: MswOptions): HttpHandler[] {
  const base = baseUrl.replace(/\\/+$/, '');
  const basePath = new URL(\`\${base}/\`, 'http://localhost').pathname;
  const options = { authenticate: () => 'anyone', ...settings, basePath, handlers: { ...usual, ...handlers } };
  const serve = createServer(options as unknown as ServerOptions);
  return [http.all(\`\${base}/*\`, ({ request }) => serve(request.clone()))];
}
`;
}
