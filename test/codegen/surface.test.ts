// What generated code exports is a public interface, and shares one namespace with the names in users' contracts.
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { namesIn } from '../../src/codegen/typescript/names.js';
import { api, json, writeSdk } from '../harness/sdk.js';

const words = (text) => text.split(/\s+/).sort();

const INDEX = words(`ApiAuth ApiClient ApiClientOptions ApiError ApiFailure ApiResult ApiSuccess AuthAttempt AuthValue
  BasicCredential BreakerOptions CallOptions CircuitState ClientEvent ClientMiddleware Decode Decoded Decoder
  FetchHandler HandlerContext KeyStore MessageEnvelope ReceiverReport RetryOptions ServerCredentials ServerHandlers
  ServerOptions TransportError ValidationDecision ValidationError ValidationIssue WebhookEvent WebhookHandlers
  WebhookPayloads WebhookReceiverOptions contract createClient createServer createWebhookReceiver memoryStore orThrow
  paginateByCursor paginateByLink paginateByOffset redisStore signWebhook toExpress toFastify toNodeListener`);

test('an SDK exports these names and no others, and a contract can take none of those in index.ts', async () => {
  const document = api({
    paths: { '/ping': { get: { operationId: 'ping', responses: { 204: { description: '' } } } } },
    webhooks: { moved: { post: { requestBody: json({ type: 'string' }) } } },
    components: { schemas: { Load: { type: 'string' } } },
  });
  const earlier = { Load: [{ document, version: '1.0.0', digest: 'sha256:00' }] };
  const { folder } = await writeSdk(document, { targets: ['server', 'audit', 'tanstack-query'], earlier });
  const modules = ['index', 'audit', 'migrations', 'query'];
  const paths = modules.map((module) => join(folder, `sdk/${module}.ts`));
  const program = ts.createProgram(paths, { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const exportsOf = (path) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)));

  expect(
    paths.map((path) =>
      exportsOf(path)
        .map(({ name }) => name)
        .sort(),
    ),
  ).toEqual([
    [...INDEX, ...words('Load PingArgs PingReceived PingReply PingResult decodeLoad ping')].sort(),
    words(`DsseEnvelope ExternalKey OpenedEnvelope ValidationLog ValidationLogOptions createEnvelopeSigner
      createEnvelopeVerifier openValidationLog`),
    words('DecodedMessage LoadMigrations LoadVersions MessageDecoder MessageError Upgraded createLoadDecoder'),
    ['pingQuery'],
  ]);
  const { types, values } = namesIn(api({}));
  expect(INDEX.filter((name) => !types.has(name) && !values.has(name))).toEqual([]);
});
