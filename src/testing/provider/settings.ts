// What the user adds to each request: headers, credentials and fixed parameters.

import type { Json } from '../../json/value.js';
import { operationsCalled } from '../../openapi/slices/slice.js';
import { type Described, HEADER_NAME } from '../../openapi/wire/description.js';
import { describeIssue } from '../../runtime/validation/validation.js';
import type { Parameter } from '../../runtime/wire/operation.js';
import { coerce } from '../../runtime/wire/read-styles.js';
import { percentEncode } from '../../runtime/wire/styles.js';
import type { Schema } from '../../schema/normal-form.js';
import type { Sampler } from '../../schema/samples/sampler.js';
import { InputError } from '../../support/errors.js';
import { didYouMean } from '../../support/text.js';

export interface RequestSettings {
  /** Sent with every request, and masked in every report. */
  headers?: Record<string, string>;
  /** Credentials by the name of their security scheme. For Basic, `user:password`. */
  auth?: Record<string, string>;
  /** Values that are always sent and never varied, by `name` or `operationId:name`. */
  parameters?: Record<string, string>;
}

export const MASK = '***';
export const SECRET_NAME = /auth|cookie|credential|key|passw|secret|session|signature|token/i;

function refuseBadHeader(name: string, value: string): void {
  if (HEADER_NAME.test(name) && /^[\t -~\xa0-\xff]*$/.test(value)) return;
  throw new InputError('usage', `the name or the value of "${name}" holds a character that a header cannot carry`, {
    remedy: 'Look for a line break at its end.',
  });
}

function refuseUnknown(what: string, name: string, known: string[]): never {
  throw new InputError('usage', `no operation under test has the ${what} "${name}"`, {
    remedy: didYouMean(name, known).trim() || `They have: ${[...new Set(known)].slice(0, 20).join(', ') || 'none'}.`,
  });
}

/** The longest first, so that none is left half masked. */
function spellingsOf(secrets: string[]): string[] {
  return secrets
    .flatMap((secret) => [secret, percentEncode(secret), JSON.stringify(secret).slice(1, -1)])
    .filter((secret) => secret.length >= 3)
    .sort((left, right) => right.length - left.length);
}

export class Settings {
  readonly headers: Record<string, string>;
  readonly auth: Map<string, string>;
  readonly fixed = new Map<Parameter<Schema>, Json>();
  private readonly secrets: string[];
  /** What to mask in answers: secrets, and all given header values. In a URL, a value like "test" would mask too much. */
  private readonly echoes: string[];

  constructor({ headers = {}, auth = {}, parameters = {} }: RequestSettings, subjects: Described[], sampler: Sampler) {
    this.headers = headers;
    this.auth = new Map(Object.entries(auth));
    const schemes = subjects
      .flatMap(({ description }) => description.security?.flat() ?? [])
      .map(({ scheme }) => scheme);
    for (const name of this.auth.keys()) {
      if (schemes.includes(name)) continue;
      // What was typed may be the secret itself.
      throw new InputError('usage', 'a credential names a security scheme that no operation under test has', {
        remedy: `Write it as scheme=secret, with one of: ${[...new Set(schemes)].join(', ') || 'none'}.`,
      });
    }
    for (const [name, value] of Object.entries(headers)) refuseBadHeader(name, value);
    for (const [name, value] of this.auth) refuseBadHeader(name.replace(/\W/g, '-'), value);
    // One that names its operation comes last, and so wins.
    const given = Object.entries(parameters).sort(([a], [b]) => Number(a.includes(':')) - Number(b.includes(':')));
    for (const [name, text] of given) this.fix(name, text, subjects, sampler);

    const secrets = [
      ...Object.entries(headers).flatMap(([name, value]) =>
        SECRET_NAME.test(name) ? [value.replace(/^\S+ +/, ''), ...(value.match(/(?<==)[^;\s]{6,}/g) ?? [])] : [],
      ),
      ...[...this.auth.values()].flatMap((value) => [value, btoa(value), value.replace(/^[^:]*:/, '')]),
      ...given.flatMap(([name, value]) => (SECRET_NAME.test(name.replace(/.*:/, '')) ? [value] : [])),
    ];
    const basic = Object.values(headers).flatMap((value) => {
      const login = Buffer.from(/^Basic (.*)/i.exec(value)?.[1] ?? '', 'base64').toString();
      return [login, login.replace(/^[^:]*:/, '')];
    });
    this.secrets = spellingsOf([...secrets, ...basic]);
    this.echoes = spellingsOf([...secrets, ...basic, ...Object.values(headers)]);
  }

  private fix(given: string, text: string, subjects: Described[], sampler: Sampler): void {
    const parametersOf = (among: Described[]) =>
      among.flatMap((subject) => (subject.description.parameters ?? []).map((parameter) => ({ subject, parameter })));
    const isWhole = parametersOf(subjects).some(({ parameter }) => parameter.name === given);
    const [, operationName, name = given] = (isWhole ? null : /^(.+):([^:]+)$/.exec(given)) ?? [];
    const all = subjects.map(({ operation }) => operation);
    const chosen = operationName === undefined ? all : operationsCalled('operation', all, operationName);
    const candidates = parametersOf(subjects.filter(({ operation }) => chosen.includes(operation)));
    const named = candidates.filter(({ parameter }) =>
      parameter.in === 'header' ? parameter.name.toLowerCase() === name.toLowerCase() : parameter.name === name,
    );
    const names = candidates.map(({ parameter }) => parameter.name);
    if (named.length === 0) refuseUnknown('parameter', name, names);
    for (const { subject, parameter } of named) {
      if (parameter.in === 'header') refuseBadHeader(name, text);
      const { validate, shape } = parameter;
      const readings = [coerce(text, shape), text, coerce(text.split(','), shape)] as Json[];
      const issues = readings.map((value) => validate && sampler.issueWith(validate, value));
      const [issue] = issues;
      if (issue && !issues.includes(undefined)) {
        const { label, operationId = label } = subject.operation;
        throw new InputError('usage', `the value for "${name}" is not valid in ${label}: ${describeIssue(issue)}`, {
          remedy: `Give a valid one, or one for each operation, as in: --param '${operationId}:${name}=…'`,
        });
      }
      this.fixed.set(parameter, readings[issues.indexOf(undefined)] ?? text);
    }
  }

  /** Whether a header's whole value is the user's own, and so not to be shown. */
  isGivenHeader(name: string): boolean {
    return Object.keys(this.headers).some((given) => given.toLowerCase() === name.toLowerCase());
  }

  /** Every reported text goes through here. A provider may repeat a secret in its answer. */
  masked(text: string, from: 'request' | 'answer' = 'request'): string {
    return (from === 'answer' ? this.echoes : this.secrets).reduce(
      (result, secret) => result.replaceAll(secret, MASK),
      text,
    );
  }
}
