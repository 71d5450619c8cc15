// How a step and GitHub's runner talk: inputs in the environment, and outputs and the summary in files.
import { randomUUID } from 'node:crypto';
import { appendFile } from 'node:fs/promises';
import { InputError } from '../support/errors.js';
import { fileError } from '../support/files.js';

export function input(name: string): string | undefined {
  return process.env[`INPUT_${name.toUpperCase()}`]?.trim() || undefined;
}

export function requiredInput(name: string, when: string): string {
  const value = input(name);
  if (value !== undefined) return value;
  throw new InputError('usage', `the input "${name}" is missing`, { remedy: `Give it under "with:" ${when}.` });
}

/** One item to a line. */
export function listInput(name: string): string[] {
  return (input(name) ?? '').split('\n').flatMap((line) => line.trim() || []);
}

/** The first choice is the default. */
export function choiceInput<const Choice extends string>(
  name: string,
  choices: readonly [Choice, ...Choice[]],
): Choice {
  const value = input(name)?.toLowerCase() ?? choices[0];
  const choice = choices.find((each) => each === value);
  if (choice !== undefined) return choice;
  throw new InputError('usage', `the input "${name}" cannot be "${value}"`, { remedy: `Use ${choices.join(' or ')}.` });
}

export function flagInput(name: string): boolean {
  return choiceInput(name, ['false', 'true']) === 'true';
}

async function appendTo(variable: string, text: string): Promise<void> {
  const path = process.env[variable];
  if (!path) return;
  await appendFile(path, text).catch((cause: unknown) => {
    throw fileError('write', path, cause);
  });
}

export function writeOutputs(outputs: Record<string, string>): Promise<void> {
  const end = `waybill-${randomUUID()}`;
  const entries = Object.entries(outputs).map(([name, value]) =>
    /[\r\n]/.test(value) ? `${name}<<${end}\n${value}\n${end}\n` : `${name}=${value}\n`,
  );
  return appendTo('GITHUB_OUTPUT', entries.join(''));
}

export function writeSummary(markdown: string): Promise<void> {
  return appendTo('GITHUB_STEP_SUMMARY', `${markdown}\n`);
}
