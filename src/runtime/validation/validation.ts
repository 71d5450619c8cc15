/** Why a value does not match its schema. */
export interface ValidationIssue {
  /** A JSON Pointer into the value; empty for the value as a whole. */
  path: string;
  message: string;
}

/** Gives the first fault in a value, or nothing when the value is valid. */
export type Validator = (value: unknown) => ValidationIssue | undefined;

export interface ContractIdentity {
  readonly name: string;
  readonly version: string;
  readonly digest: string;
  readonly readers?: 'tolerant';
}

/** One payload, judged against the contract. */
export interface ValidationDecision {
  contract: ContractIdentity;
  source: 'decode' | 'request' | 'response' | 'webhook';
  /** Such as `POST /tenders`. Absent for a decoder. */
  operation?: string | undefined;
  /** A JSON Pointer to the schema in the published document. Absent for a fault outside any body, as in a status. */
  schema?: string | undefined;
  /** Present when only these fields were checked. */
  fields?: readonly string[] | undefined;
  /** Present for a response that is a failure. */
  status?: number | undefined;
  /** Present when the payload passed only because the formats of its strings were not checked. */
  formats?: 'unchecked' | undefined;
  /** Present when the payload is invalid, and the reporting mode hands it on. */
  delivered?: true | undefined;
  outcome: 'valid' | 'invalid';
  errors: ValidationIssue[];
  payload: unknown;
}

export interface DecisionOptions {
  /** Gets each decision before it takes effect. If it throws, the payload is not handed on. */
  onDecision?: ((decision: ValidationDecision) => void) | undefined;
}

export type Subject = Omit<ValidationDecision, 'outcome' | 'errors' | 'payload'>;

/** A payload does not match the contract. */
export class ValidationError extends Error {
  override readonly name = 'ValidationError';
  readonly source: ValidationDecision['source'];
  readonly operation: string | undefined;
  readonly schema: string | undefined;
  readonly path: string;
  readonly errors: ValidationIssue[];
  /** What was judged: the parsed value, or the text when it could not be parsed. */
  readonly payload: unknown;
  /** The body as it came, when it came as text. */
  raw: string | undefined;
  /** The response, when it is a response that does not match. */
  response: Response | undefined;
  /** The status of that response, when it is a failure. */
  readonly status: number | undefined;

  constructor(subject: Subject, issue: ValidationIssue, payload: unknown) {
    const { contract, source, operation, schema, status } = subject;
    const what = operation
      ? `${operation}: the ${status ? `${status} ` : ''}${source}`
      : `${schema?.split('/').pop()}: the value`;
    super(`${what} does not match ${contract.name}@${contract.version}: ${describeIssue(issue)}`);
    this.source = source;
    this.operation = operation;
    this.schema = schema;
    this.status = status;
    this.path = issue.path;
    this.errors = [issue];
    this.payload = payload;
  }
}

export function describeIssue({ path, message }: ValidationIssue): string {
  return `${path || 'it'} ${message}`;
}

/** Tells the hook of a decision, and gives the error if there is a fault. */
export function decide(
  options: DecisionOptions | undefined,
  subject: Subject,
  issue: ValidationIssue | undefined,
  payload: unknown,
): ValidationError | undefined {
  options?.onDecision?.({
    ...subject,
    outcome: issue ? 'invalid' : 'valid',
    errors: issue ? [issue] : [],
    payload,
  });
  return issue && new ValidationError(subject, issue, payload);
}

export function fault(message: string): ValidationIssue {
  return { path: '', message };
}

/** One step of a JSON Pointer. */
export function pointerStep(key: string | number): string {
  return `/${String(key).replace(/~/g, '~0').replace(/\//g, '~1')}`;
}

/** The issue of a member, as its parent reports it. */
export function within(key: string | number, issue: ValidationIssue): ValidationIssue {
  return { ...issue, path: pointerStep(key) + issue.path };
}

export function missing(key: string): ValidationIssue {
  return within(key, fault('is required'));
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Reads a member whose name, such as `constructor`, every object would otherwise seem to have. */
export function own<Value>(record: Readonly<Record<string, Value>> | undefined, key: string): Value | undefined {
  return record && Object.getOwnPropertyDescriptor(record, key)?.value;
}

/** The members that JSON would hold. */
export function definedEntries<Value>(record: Readonly<Record<string, Value | undefined>> = {}): [string, Value][] {
  return Object.entries(record).filter((entry): entry is [string, Value] => entry[1] !== undefined);
}
