// The entries of components.schemas: messages that travel with no HTTP route, and the names in generated code.

import { childPointer } from '../../json/pointer.js';
import { type Json, member, membersOf } from '../../json/value.js';
import type { Direction } from '../../schema/normal-form.js';
import type { Workspace } from './http/exchange.js';
import { both, otherSide, type Side } from './schemas/pair.js';

const MAX_RENAME_TRIES = 250_000;

const pointerTo = (name: string) => childPointer('/components/schemas', name);

function namedSchemas({ documents }: Workspace) {
  return both((side) => new Map(membersOf(member(documents[side].components, 'schemas'))));
}

function directionsOf(schema: Json | undefined): Direction[] {
  const mark = member(schema, 'x-waybill-message');
  if (mark === 'request' || mark === 'response') return [mark];
  return mark === undefined || mark === false ? [] : ['request', 'response'];
}

export function compareMessages(workspace: Workspace): void {
  const named = namedSchemas(workspace);
  for (const side of ['older', 'newer'] as const) {
    for (const [name, schema] of named[side]) {
      const own = directionsOf(schema);
      if (own.length === 0) continue;
      const [operation, pointer] = [`message ${name}`, pointerTo(name)];
      const shared = directionsOf(named[otherSide(side)].get(name)).filter((direction) => own.includes(direction));
      if (shared.length < own.length) {
        const event = side === 'older' ? 'removed' : 'added';
        const part = shared.length > 0 ? ` as a ${own.find((direction) => !shared.includes(direction))}` : '';
        const identity = {
          rule: `operation-${event}`,
          message: `${operation} was ${event}${part}`,
          side,
          pointer,
        } as const;
        workspace.findings.add(identity, side === 'older' ? 'breaking' : 'compatible', [operation]);
      }
      for (const direction of side === 'older' ? shared : []) {
        const comparison = workspace.schemas[direction];
        const schemas = both((one) => comparison.readers[one].read({ value: named[one].get(name), pointer }));
        comparison.add(schemas, { operation, in: 'message' });
      }
    }
  }
}

export function findRenames(workspace: Workspace): void {
  const named = namedSchemas(workspace);
  const alone = both((side) => new Set([...named[side].keys()].filter((name) => !named[otherSide(side)].has(name))));
  const { readers, sameness } = workspace.schemas.response;
  const read = (side: Side, name: string) =>
    readers[side].read({ value: named[side].get(name), pointer: pointerTo(name) });
  let tries = 0;
  for (const name of alone.older) {
    const schema = read('older', name);
    for (const candidate of alone.newer) {
      if (++tries > MAX_RENAME_TRIES) return;
      if (!sameness.identical(schema, read('newer', candidate))) continue;
      const message = `the schema ${name} is now named ${candidate}`;
      workspace.findings.add(
        { rule: 'component-renamed', message, side: 'newer', pointer: pointerTo(candidate) },
        'compatible',
        [],
      );
      alone.newer.delete(candidate);
      break;
    }
  }
}
