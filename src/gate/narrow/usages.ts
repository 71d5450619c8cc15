// What the consumer's code was seen to do with one contract.
import type { FilePlace } from '../../consumer/project.js';
import type { Operation } from '../../openapi/operations.js';
import { type Request, UNSEEN_REQUEST } from './requests/sends.js';
import type { Exception } from './responses/thrown.js';
import type { Usage } from './responses/value.js';

export class OperationUse {
  /** Of its successes and of its failures. */
  readonly bodies: Usage[] = [];
  readonly requests: Request[] = [];
  /** The exceptions that may carry the body of its failures. */
  readonly exceptions = new Set<Exception>();
  /** Where it may be used in a way that cannot be followed. */
  unseen: Partial<FilePlace> | undefined;
  /** Whether the body of its failures may be read in a way that cannot be followed. */
  hasUnseenFailures = false;
}

export class ContractUse {
  readonly operations = new Map<Operation, OperationUse>();
  /** Webhooks that stay as waybill.json has them, because the code cannot show their use. */
  readonly keptAsListed = new Set<Operation>();
  /** Keys of `components.schemas`. */
  readonly decoded = new Set<string>();
  readonly namedAsType = new Set<string>();

  of(operation: Operation): OperationUse {
    const use = this.operations.get(operation) ?? new OperationUse();
    this.operations.set(operation, use);
    return use;
  }

  keepWhole(operation: Operation, place: FilePlace | undefined): void {
    const use = this.of(operation);
    if (!use.unseen) use.requests.push(UNSEEN_REQUEST);
    use.unseen ??= place ?? {};
    use.hasUnseenFailures = true;
  }
}
