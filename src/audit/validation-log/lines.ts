// The lines of a validation log as bytes, and the shape that each must have.
import { createReadStream } from 'node:fs';
import { timeCheck } from '../../registry/entries/entry-checks.js';
import { isPublicKey } from '../../registry/signatures/public-key.js';
import type { LogLine } from '../../runtime/audit/log-format.js';
import { type DataCheck, listOf, oneOf, optional, record, text, textWhere } from '../../support/data-checks.js';
import { fileError } from '../../support/files.js';

const LF = 10;

/** Gives the lines of each chunk together, without their line feeds, in constant memory. */
export async function* linesOf(file: string): AsyncGenerator<Buffer[]> {
  const unfinished: Buffer[] = [];
  try {
    for await (const chunk of createReadStream(file) as AsyncIterable<Buffer>) {
      const lines: Buffer[] = [];
      let start = 0;
      for (let end = chunk.indexOf(LF); end !== -1; end = chunk.indexOf(LF, start)) {
        const line = chunk.subarray(start, end);
        lines.push(start === 0 ? Buffer.concat([...unfinished.splice(0), line]) : line);
        start = end + 1;
      }
      if (start < chunk.length) unfinished.push(chunk.subarray(start));
      yield lines;
    }
  } catch (cause) {
    throw fileError('read', file, cause);
  }
  if (unfinished.length > 0) yield [Buffer.concat(unfinished)];
}

const anything = (value: unknown): unknown => value;
const yes = optional(oneOf([true]));

let lastTime: unknown = new Date(0).toISOString();

/** Checking a time is the slowest part of checking a line, so the last result is kept: neighbours often share one. */
function time(value: unknown): unknown {
  if (value !== lastTime) lastTime = timeCheck(value);
  return value;
}

const HEADER = { seq: anything, prev: anything, time, kind: anything };

const SHAPES = new Map<unknown, DataCheck<unknown>>([
  ['open', record({ ...HEADER, format: anything, environment: optional(text), torn: optional(text) })],
  ['checkpoint', record({ ...HEADER, closed: yes, key: textWhere('a public key', isPublicKey), signature: text })],
  [
    'decision',
    record({
      ...HEADER,
      contract: text,
      version: text,
      digest: text,
      readers: optional(oneOf(['tolerant'])),
      source: oneOf(['decode', 'request', 'response', 'webhook']),
      operation: optional(text),
      schema: optional(text),
      fields: optional(listOf(text)),
      formats: optional(oneOf(['unchecked'])),
      outcome: oneOf(['valid', 'invalid']),
      delivered: yes,
      errors: optional(listOf(anything)),
      redacted: optional(listOf(text)),
      inexact: yes,
      payload: anything,
      payloadHash: optional(text),
    }),
  ],
]);

const kindCheck = record({ kind: oneOf([...SHAPES.keys()]) });

/** Throws DataFault. */
export function applyCheck(line: LogLine): void {
  const shape = SHAPES.get(line.kind);
  if (shape) shape(line);
  else kindCheck({ kind: line.kind });
}
