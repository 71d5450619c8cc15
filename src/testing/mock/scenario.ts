// A scenario: which requests meet which faults, and which webhooks follow them.
import { isObject, type Json, type JsonObject } from '../../json/value.js';
import { checkDataFile } from '../../sources/text/check-file.js';
import { parseFile } from '../../sources/text/parse.js';
import { type ParsedFile, unlinedFile } from '../../sources/text/parsed-file.js';
import { integerFrom, listOf, matching, oneOf, optional, record, text } from '../../support/data-checks.js';
import { readBytes } from '../../support/files.js';

export interface MockWebhook {
  /** Its name, operationId or label. */
  name: string;
  /** The name of one of its examples. */
  example?: string;
  /** Members that the payload must have. The rest is filled in. */
  with?: JsonObject;
  /** How often it is delivered, each time under the same id. By default once. */
  copies?: number;
  delayMs?: number;
}

export interface MockRule {
  /** An operationId, or a label such as `POST /tenders`. By default every operation. */
  operation?: string;
  /** How many requests pass before the rule applies. */
  after?: number;
  /** How many requests it applies to. By default all. */
  times?: number;
  delayMs?: number;
  status?: number;
  /** In seconds. */
  retryAfter?: number;
  example?: string;
  with?: JsonObject;
  /** Each strikes after the request is accepted. `timeout` never answers, and `malformed` cuts the body short. */
  fault?: 'timeout' | 'malformed';
  webhooks?: MockWebhook[];
  /** `reversed` sends the last webhook first. */
  order?: 'listed' | 'reversed';
}

export interface MockScenario {
  /** A request meets the first rule that applies to it. */
  rules: MockRule[];
}

const DAY_MS = 86_400_000;

function integerIn(least: number, greatest: number) {
  const isInRange = (value: unknown) => Number.isInteger(value) && Number(value) >= least && Number(value) <= greatest;
  return optional(matching<number>(`a whole number from ${least} to ${greatest}`, isInRange));
}

const wish = { example: optional(text), with: optional(matching<JsonObject>('an object', isObject)) };

export const webhookCheck = record<MockWebhook>({
  name: text,
  ...wish,
  copies: integerIn(1, 100),
  delayMs: integerIn(0, DAY_MS),
});

const scenarioCheck = record<MockScenario>({
  rules: listOf(
    record<MockRule>({
      operation: optional(text),
      after: optional(integerFrom(0)),
      times: optional(integerFrom(1)),
      delayMs: integerIn(0, DAY_MS),
      status: integerIn(200, 599),
      retryAfter: optional(integerFrom(0)),
      ...wish,
      fault: optional(oneOf(['timeout', 'malformed'])),
      webhooks: optional(listOf(webhookCheck)),
      order: optional(oneOf(['listed', 'reversed'])),
    }),
  ),
});

export async function readScenario(given: MockScenario | string): Promise<{ rules: MockRule[]; file: ParsedFile }> {
  const file =
    typeof given === 'string'
      ? await parseFile(await readBytes(given), given)
      : unlinedFile('the scenario', given as unknown as Json);
  const remedy = 'Correct it: docs/testing.md lists the fields of a scenario.';
  return { rules: checkDataFile(file, scenarioCheck, 'bad-scenario', remedy).rules, file };
}
