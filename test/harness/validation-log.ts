// Importing this publishes a contract, and generates a consumer's client that writes validation logs.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeAll, vi } from 'vitest';
import { verifyValidationLog } from '../../src/index.js';
import { fleet, generatedFleet } from '../audit/support.js';
import { scratch } from './cli.js';

export const READING = { id: 'a', speed: 3, state: 'driving', driver: { name: 'Secret Name', licence: 7 } };
export const sha256 = (text) => createHash('sha256').update(text).digest('hex');
export const linesIn = (file) => readFileSync(file, 'utf8').trimEnd().split('\n');
export const recordsIn = (file) =>
  linesIn(file)
    .map((line) => JSON.parse(line))
    .filter(({ kind }) => kind === 'decision');

export let team;
export let consumer;
export let sdk;
beforeAll(async () => {
  team = await fleet();
  consumer = await generatedFleet(team);
  sdk = consumer.sdk;
});
afterEach(() => vi.useRealTimers());

export function opened(options = {}) {
  const file = options.file ?? join(scratch(), 'decisions.jsonl');
  const log = sdk.openValidationLog({ key: consumer.key, ...options, file });
  return { ...log, file, decode: (value) => sdk.decodeReading(value, { onDecision: log.record }) };
}

export function logged(values, options = {}) {
  const log = opened(options);
  for (const value of values) log.decode(value);
  log.close();
  return log.file;
}

export const readings = (count) => Array.from({ length: count }, (_, speed) => ({ ...READING, speed }));
export const verified = (file, options = {}) =>
  verifyValidationLog(file, { signers: [consumer.signer.fingerprint], ...options });
