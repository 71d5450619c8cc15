// Validation log format 1: JSON Lines in UTF-8, each line ending in LF. A line holds its number and the SHA-256 of the
// line before, without the LF. Each batch ends in a checkpoint, whose signature so covers all that came before it.
import { type Bytes, utf8 } from '../bytes.js';
import type { ValidationDecision, ValidationIssue } from '../validation/validation.js';
import { preAuthenticationEncoding } from './dsse.js';

export const LOG_FORMAT = 1;
export const LOG_START = '{"seq":1,"prev":null,';

/** The most decisions that one checkpoint adds, and so the most that a crash can leave unsigned. */
export const MAX_BATCH = 1000;

export interface OpenLine {
  kind: 'open';
  format: number;
  environment?: string | undefined;
  /** The SHA-256 of the bytes between the last whole line and this one, which a crash left behind. */
  torn?: string | undefined;
}

export interface DecisionLine
  extends Pick<ValidationDecision, 'source' | 'operation' | 'schema' | 'fields' | 'formats' | 'outcome' | 'delivered'> {
  kind: 'decision';
  contract: string;
  version: string;
  digest: string;
  readers?: 'tolerant' | undefined;
  errors?: ValidationIssue[] | undefined;
  /** JSON Pointers to the values that were replaced. */
  redacted?: string[] | undefined;
  /** The payload held what JSON cannot, such as a Date or a file. */
  inexact?: true | undefined;
  payload?: unknown;
  /** In place of the payload: the SHA-256 of the JSON text that would have stood there. */
  payloadHash?: string | undefined;
}

export interface CheckpointLine {
  kind: 'checkpoint';
  /** The writer ended in order, so no decision was left in its memory. */
  closed?: true | undefined;
  key: string;
  /** Always the last member. */
  signature: string;
}

export type LogLine = { seq: number; prev: string | null; time: string } & (OpenLine | DecisionLine | CheckpointLine);

/** Undefined for what a crash leaves: anything but a JSON object with a number. */
export function parseLogLine(text: string): LogLine | undefined {
  try {
    const line = JSON.parse(text) as LogLine;
    return Number.isSafeInteger(line.seq) ? line : undefined;
  } catch {
    return undefined;
  }
}

/** What is signed for a checkpoint, given its line without the member `signature`. */
export function checkpointMessage(unsignedLine: string): Bytes {
  return preAuthenticationEncoding('application/vnd.waybill.log-checkpoint.v1+json', utf8(unsignedLine));
}
