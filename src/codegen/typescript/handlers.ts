// The two sides that take requests: a consumer's webhook receiver and a provider's router.

import type { Described } from '../../openapi/wire/description.js';
import { credentialMembers, operationComment } from './client.js';
import { argumentsType, bodyOrMessagesType, bodyType, objectType, replyType } from './operation-types.js';
import type { Project } from './project.js';
import { indented, literal, typeKey } from './text.js';

export const HOSTING = `export { toExpress, toFastify, toNodeListener } from './runtime/adapters.js';
export type { FetchHandler } from './runtime/http.js';
export { signWebhook } from './runtime/signature.js';
export { type KeyStore, memoryStore, redisStore } from './runtime/store.js';
`;

/** The payload of each webhook or callback, by the name of its handler. */
export function payloadsType(project: Project, received: Described[]): string {
  const payloads = received.map(({ description: { id, body } }) => {
    const types = new Set(body?.content.map((content) => bodyType(project.types, content, 'reader')));
    return `${typeKey(id)}: ${[...types].join(' | ') || 'undefined'};`;
  });
  return objectType(payloads);
}

/** webhooks.ts */
export function printWebhooks(project: Project): string {
  const handlers = project.webhooks.map((described) => {
    const name = literal(described.description.id);
    const event = `WebhookEvent<${name}, WebhookPayloads[${name}]>`;
    return `${operationComment(described)}${typeKey(described.description.id)}: (event: ${event}) => unknown;`;
  });
  project.declarations.push(`export type WebhookPayloads = ${payloadsType(project, project.webhooks)};\n`);
  return `import { contract } from './contract.js';
import { $webhooks } from './descriptions.js';
import type { FetchHandler } from './runtime/http.js';
import { makeReceiver, type ReceiverOptions, type WebhookEvent } from './runtime/receiver.js';
import type { WebhookPayloads } from './types.js';

${HOSTING}export type { ReceiverReport, WebhookEvent } from './runtime/receiver.js';

export type WebhookHandlers = ${objectType(handlers)};

export type WebhookReceiverOptions = Omit<ReceiverOptions<WebhookPayloads>, 'handlers'> & { handlers: WebhookHandlers };

/** A handler that verifies, validates and deduplicates each delivery before your code sees it. */
export function createWebhookReceiver(options: WebhookReceiverOptions): FetchHandler {
  return makeReceiver<WebhookPayloads>(contract, $webhooks, options);
}
`;
}

/** For an operation that streams. It is a type of its own, since programs may read the body of a `…Reply` as bytes. */
function replyWithMessages(project: Project, described: Described): string | undefined {
  const { description } = described;
  if (!Object.values(description.responses).some(({ content }) => content.some(({ messages }) => messages)))
    return undefined;
  const name = project.typeName(described, 'ReplyWithMessages');
  const type = replyType(project.types, description, (content) => bodyOrMessagesType(project.types, content));
  project.declarations.push(`export type ${name} =${type};\n`);
  return name;
}

/** server.ts */
export function printServer(project: Project): string {
  const handlers = project.operations.map((described) => {
    const [received, reply] = [project.typeName(described, 'Received'), project.typeName(described, 'Reply')];
    project.declarations.push(
      `export type ${received} = ${argumentsType(project.types, described, 'reader').code};\n`,
      `export type ${reply} =${replyType(project.types, described.description)};\n`,
    );
    const answer = replyWithMessages(project, described) ?? reply;
    const signature = `(args: $types.${received}, context: HandlerContext) => $types.${answer} | Promise<$types.${answer}>`;
    return `${operationComment(described)}${described.description.id}: ${signature};`;
  });
  const credentials = credentialMembers(project, (secret) => secret);
  project.declarations.push(`export type ServerCredentials = ${objectType(credentials)};\n`);
  const authenticate = credentials.length > 0 ? '  authenticate: Authenticate<$types.ServerCredentials>;\n' : '';
  const operations = project.operations.map(({ description }) => `$described.${description.id},`).join('\n');
  // A server is held to the contract, so its decisions must not say that a tolerant reader made them.
  const identity = project.isTolerant
    ? '{ name: contract.name, version: contract.version, digest: contract.digest }'
    : 'contract';
  return `import { contract } from './contract.js';
import * as $described from './${project.isTolerant ? 'server-descriptions' : 'descriptions'}.js';
import type { FetchHandler } from './runtime/http.js';
import type { ${authenticate && 'Authenticate, '}HandlerContext, RouterOptions, RouterSettings } from './runtime/router.js';
import { makeRouter } from './runtime/router.js';
import type * as $types from './types.js';

${HOSTING}export type { AuthAttempt, HandlerContext } from './runtime/router.js';

export type ServerHandlers = ${objectType(handlers)};

export interface ServerOptions extends RouterSettings {
  handlers: ServerHandlers;
${authenticate}}

/** A handler that serves the contract: it validates each request, calls your code, and checks the answer. */
export function createServer(options: ServerOptions): FetchHandler {
  const operations = [
${indented(indented(operations))}
  ];
  return makeRouter(${identity}, operations, options as unknown as RouterOptions);
}
`;
}
