// Writes each decision of a decoder, client, server or webhook receiver to a signed, hash-chained file.
import { toBase64 } from '../bytes.js';
import { readPrivateKey } from '../ed25519-key.js';
import type { ValidationDecision } from '../validation/validation.js';
import { LogFile } from './log-file.js';
import { checkpointMessage, type DecisionLine, LOG_FORMAT, MAX_BATCH, type OpenLine } from './log-format.js';
import { keptOf, patternOf } from './log-payload.js';
import { nodeModule } from './node-modules.js';

export interface ValidationLogOptions {
  /** Made if it is absent, and continued if it is not. One process writes to one file. */
  file: string;
  /** The text of the private key file that signs the checkpoints. */
  key: string;
  /** Where this runs, as `waybill deploy --env` names it. */
  environment?: string | undefined;
  /** What is kept of each payload. Default: `full`. */
  payload?: 'full' | 'hash' | undefined;
  /** Fields whose values are never written, at any depth: `driver.name`, `sensors.*.serial`. */
  redact?: readonly string[] | undefined;
  /** How many decisions may wait in memory, from 1 to the default of 1000. At 1, each is on the disk before it counts. */
  batchSize?: number | undefined;
  /** How long a decision may wait in memory. Default: 100. */
  flushMs?: number | undefined;
  /** Gets each checkpoint's line once it is on the disk. Kept on another machine, it shows if the log is cut. */
  onCheckpoint?: ((line: string) => void) | undefined;
  /** Gets a failure that no call could throw, because a timer or the exit met it. Default: `console.error`. */
  onError?: ((error: unknown) => void) | undefined;
}

export interface ValidationLog {
  /** Pass it as `onDecision`. It throws while the file cannot be written, so that nothing goes on unrecorded. */
  readonly record: (decision: ValidationDecision) => void;
  /** Signs what is waiting, and returns once it is on the disk. */
  readonly flush: () => void;
  /** Flushes, marks an orderly end and frees the file. It also runs when the process exits. */
  readonly close: () => void;
}

const MAX_WAITING_CHARACTERS = 4 << 20;

let closeAtExit: Set<() => void> | undefined;

function atExit(): Set<() => void> {
  if (closeAtExit) return closeAtExit;
  const all = new Set<() => void>();
  nodeModule('process').on('exit', () => {
    for (const close of all) close();
  });
  closeAtExit = all;
  return all;
}

/** Gives the lines their numbers and links, and collects them. */
function chainFrom(end: { seq: number; hash: string | null }) {
  const { hash } = nodeModule('crypto');
  let { seq, hash: previous } = end;
  let [clock, time] = [0, ''];
  return {
    /** The next line, from the JSON text of its own members. */
    line(members: string): string {
      const now = Date.now();
      if (now !== clock) [clock, time] = [now, new Date(now).toISOString()];
      return `{"seq":${seq + 1},"prev":${previous ? `"${previous}"` : null},"time":"${time}",${members.slice(1)}`;
    },
    add(line: string): string {
      seq++;
      previous = hash('sha256', line);
      return `${line}\n`;
    },
  };
}

export function openValidationLog(options: ValidationLogOptions): ValidationLog {
  const { payload: keep = 'full', batchSize = MAX_BATCH, flushMs = 100, onError = console.error } = options;
  if (!(batchSize >= 1 && batchSize <= MAX_BATCH)) throw new RangeError(`batchSize must be from 1 to ${MAX_BATCH}`);
  if (keep !== 'full' && keep !== 'hash') throw new TypeError('payload must be "full" or "hash"');
  const patterns = (options.redact ?? []).map(patternOf);
  const { createPrivateKey, hash, sign } = nodeModule('crypto');
  const { pkcs8, publicKey } = readPrivateKey(options.key);
  const key = createPrivateKey({ key: pkcs8, format: 'der', type: 'pkcs8' });

  function naming<Value>(work: () => Value): Value {
    try {
      return work();
    } catch (cause) {
      const problem = cause instanceof Error ? cause.message : String(cause);
      throw Object.assign(new Error(`Cannot write the validation log ${options.file}: ${problem}`), { cause });
    }
  }

  const file = naming(() => new LogFile(options.file));
  let chain: ReturnType<typeof chainFrom>;
  let waiting = '';
  let decisions = 0;
  let unannounced: string | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let state: 'open' | 'closing' | 'closed' = 'open';

  function seal(closed?: true): void {
    const unsigned = chain.line(JSON.stringify({ kind: 'checkpoint', closed, key: publicKey }));
    const signature = toBase64(sign(null, checkpointMessage(unsigned), key));
    unannounced = `${unsigned.slice(0, -1)},"signature":"${signature}"}`;
    waiting += chain.add(unannounced);
  }

  function write(): void {
    const [text, checkpoint] = [waiting, unannounced];
    [waiting, decisions] = ['', 0];
    naming(() => file.append(text));
    unannounced = undefined;
    if (checkpoint !== undefined) options.onCheckpoint?.(checkpoint);
  }

  function flush(): void {
    if (decisions > 0) seal();
    if (waiting !== '' || file.isBehind) write();
  }

  function flushLater(delay: number): void {
    timer ??= setTimeout(() => {
      timer = undefined;
      try {
        flush();
      } catch (error) {
        if (file.isBehind) flushLater(Math.max(flushMs, 1000));
        onError(error);
      }
    }, delay);
    (timer as unknown as { unref?(): void }).unref?.();
  }

  function record(decision: ValidationDecision): void {
    if (state !== 'open') throw new Error(`The validation log ${options.file} is closed`);
    if (file.isBehind) write();
    const { contract, source, operation, schema, fields, formats, outcome, delivered } = decision;
    const { errors, redacted, inexact, payload } = keptOf(decision, patterns);
    const isHashed = keep === 'hash' && payload !== undefined;
    const line: DecisionLine = {
      kind: 'decision',
      contract: contract.name,
      version: contract.version,
      digest: contract.digest,
      readers: source === 'request' ? undefined : contract.readers,
      source,
      operation,
      schema,
      fields,
      formats,
      outcome,
      delivered,
      errors,
      redacted,
      inexact,
      payload: isHashed ? undefined : payload,
      payloadHash: isHashed ? hash('sha256', JSON.stringify(payload)) : undefined,
    };
    waiting += chain.add(chain.line(JSON.stringify(line)));
    decisions++;
    if (timer === undefined) flushLater(flushMs);
    if (decisions >= batchSize || waiting.length > MAX_WAITING_CHARACTERS) flush();
  }

  /** When it fails, it can be called again: nothing is given up. */
  function close(): void {
    if (state === 'closed') return;
    if (state === 'open') seal(true);
    state = 'closing';
    write();
    state = 'closed';
    clearTimeout(timer);
    atExit().delete(closeLoudly);
    file.release();
  }

  function closeLoudly(): void {
    try {
      close();
    } catch (error) {
      nodeModule('process').exitCode ||= 1;
      onError(error);
    }
  }

  try {
    const { torn, separator, ...end } = naming(() => file.end());
    const opening: OpenLine = { kind: 'open', format: LOG_FORMAT, environment: options.environment, torn };
    chain = chainFrom(end);
    waiting = separator + chain.add(chain.line(JSON.stringify(opening)));
    seal();
    write();
  } catch (error) {
    file.release();
    throw error;
  }
  atExit().add(closeLoudly);
  return { record, flush, close };
}
