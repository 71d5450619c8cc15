// Checks a scenario's rules against the contract, and counts the requests that each has applied to.

import { childPointer } from '../../json/pointer.js';
import type { Operation } from '../../openapi/operations.js';
import { operationsCalled } from '../../openapi/slices/slice.js';
import type { Described } from '../../openapi/wire/description.js';
import { type ParsedFile, placeIn } from '../../sources/text/parsed-file.js';
import { InputError } from '../../support/errors.js';
import type { Answerer } from './answers.js';
import type { MockRule } from './scenario.js';
import type { WebhookSender } from './webhooks.js';

/** These say "try again": the request has had no effect. */
export function isTransient(status: number | undefined): status is number {
  return status !== undefined && (status >= 500 || status === 429 || status === 408);
}

interface Parts {
  subjects: Described[];
  answerer: Answerer;
  sender: WebhookSender;
}

export class Script {
  private readonly steps: { rule: MockRule; operations: Operation[] | undefined; seen: number }[];

  /** Throws for a rule that the contract makes impossible, so that no test finds out halfway. */
  constructor(rules: MockRule[], file: ParsedFile, { subjects, answerer, sender }: Parts) {
    const all = subjects.map(({ operation }) => operation);
    const at = <Result>(keys: (string | number)[], work: () => Result): Result => {
      try {
        return work();
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        const place = placeIn(file, childPointer('/rules', ...keys));
        throw new InputError('bad-scenario', `${place}: ${error.message}`, { remedy: error.remedy });
      }
    };
    this.steps = rules.map((rule, index) => {
      const { operation: name, webhooks = [] } = rule;
      const operations =
        name === undefined ? undefined : at([index, 'operation'], () => operationsCalled('operation', all, name));
      const shapesAnswer = rule.example ?? rule.with ?? (isTransient(rule.status) ? undefined : rule.status);
      for (const subject of shapesAnswer === undefined ? [] : subjects) {
        if (operations?.includes(subject.operation) !== false) at([index], () => answerer.reply(subject, rule));
      }
      for (const [position, webhook] of webhooks.entries()) {
        at([index, 'webhooks', position], () => sender.prepare(webhook));
      }
      return { rule, operations, seen: 0 };
    });
    const endless = new Set<Operation>();
    for (const [index, { rule, operations = all }] of this.steps.entries()) {
      if (operations.length > 0 && operations.every((operation) => endless.has(operation))) {
        throw new InputError('bad-scenario', `${placeIn(file, `/rules/${index}`)}: no request can reach this rule`, {
          remedy: 'Move it up, or give "times" to the earlier rule that takes them all.',
        });
      }
      if (rule.times === undefined && !rule.after) for (const operation of operations) endless.add(operation);
    }
  }

  /** The rule that this request meets. A rule counts only the requests that no earlier rule took. */
  next(operation: Operation): MockRule | undefined {
    return this.steps.find((step) => {
      if (step.operations?.includes(operation) === false) return false;
      const { after = 0, times = Infinity } = step.rule;
      return ++step.seen > after && step.seen <= after + times;
    })?.rule;
  }

  /** Undoes the count for a request on which the rule turned out to have no effect. */
  giveBack(rule: MockRule): void {
    for (const step of this.steps) if (step.rule === rule) step.seen--;
  }
}
