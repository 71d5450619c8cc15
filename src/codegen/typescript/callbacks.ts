// callbacks.ts: a receiver for each operation that has callbacks.
import { describeCallbacks } from '../../openapi/wire/callbacks.js';
import { mapChecks } from '../../openapi/wire/description.js';
import { printDescriptions } from './descriptions.js';
import { HOSTING, payloadsType } from './handlers.js';
import { upperFirst } from './names.js';
import type { Project } from './project.js';
import { commentText, docComment } from './text.js';

/** The modules, by name. None unless an operation has a callback. */
export function printCallbacks(project: Project): [module: string, code: string][] {
  const owners = project.operations.flatMap(({ operation, description: { id } }) => {
    const callbacks = describeCallbacks(project.document, operation, project).map((each) => ({
      ...each,
      description: mapChecks(each.description, project.asRead),
    }));
    return callbacks.length > 0 ? [{ id, label: operation.label, callbacks }] : [];
  });
  if (owners.length === 0) return [];
  const receivers = owners.map(({ id, label, callbacks }) => {
    const payloads = project.names.types.claim(`${upperFirst(id)}Callbacks`, 'Type');
    project.declarations.push(`export type ${payloads} = ${payloadsType(project, callbacks)};\n`);
    const comment = docComment([`Verifies, validates and deduplicates the callbacks of ${commentText(label)}.`]);
    return `${comment}export function ${id}Receiver(options: ReceiverOptions<$types.${payloads}>): FetchHandler {
  return $makeReceiver(contract, $described.${id}, options);
}
`;
  });
  const head = `import * as $described from './callback-descriptions.js';
import { contract } from './contract.js';
import type { FetchHandler } from './runtime/http.js';
import { makeReceiver as $makeReceiver, type ReceiverOptions } from './runtime/receiver.js';
import type * as $types from './types.js';

${HOSTING}export type { ReceiverReport, WebhookEvent } from './runtime/receiver.js';
`;
  const lists = new Map(owners.map(({ id, callbacks }) => [id, callbacks]));
  return [
    ['callbacks', [head, ...receivers].join('\n')],
    ['callback-descriptions', printDescriptions(project, [], [], lists)],
  ];
}
