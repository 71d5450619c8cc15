// The requests to try on one operation. Whether each is valid is judged when it is written.
import { isObject, type Json, type JsonObject, member } from '../../json/value.js';
import type { MessageSampler } from '../../openapi/message-samples.js';
import { listedSuccesses } from '../../openapi/statuses.js';
import { type Content, GROUPS, type Parameter } from '../../runtime/wire/operation.js';
import type { Schema } from '../../schema/normal-form.js';
import type { Random } from '../../schema/samples/random.js';
import { type SampleStyle, whyNone } from '../../schema/samples/sampler.js';
import { variationsOf } from '../../schema/samples/variations.js';
import type { Case, Wire } from './wire.js';

const MAX_EXAMPLES = 10;

export function withParameter(base: Case, parameter: Parameter<Schema>, value: Json | undefined): Case {
  const group = GROUPS[parameter.in];
  const members = { ...(base.args[group] as JsonObject | undefined), [parameter.name]: value };
  return { ...base, args: { ...base.args, [group]: members } };
}

function withBody(base: Case, content: Content<Schema>, body: Json | undefined): Case {
  return { args: { ...base.args, body }, contentType: content.mediaType };
}

/** One from each in turn, so that a limit on their number leaves out no parameter. */
function* interleaved<Item>(sources: Iterator<Item>[]): Generator<Item> {
  for (let open = sources; open.length > 0; ) {
    const turn = open.map((source) => ({ source, next: source.next() })).filter(({ next }) => !next.done);
    for (const { next } of turn) yield next.value;
    open = turn.map(({ source }) => source);
  }
}

export class Cases {
  readonly parameters: Parameter<Schema>[];
  /** What no value could be built for. */
  readonly gaps = new Set<string>();
  private readonly contents: Content<Schema>[];

  constructor(
    private readonly wire: Wire,
    private readonly messages: MessageSampler,
    private readonly random: Random,
  ) {
    const { parameters = [], body } = wire.subject.description;
    this.parameters = parameters.filter((parameter) => wire.isFree(parameter.name, parameter.in));
    this.contents = body?.content ?? [];
  }

  private parameterValue(parameter: Parameter<Schema>, style: SampleStyle): Json | undefined {
    const { name, validate } = parameter;
    const source = this.wire.subject.operation.parameters.find(
      ({ value }) => value.name === name && value.in === parameter.in,
    );
    const examples = style === 'example' ? [...this.messages.examplesOf(source).values()] : [];
    const answer = this.messages.sampler.sample([validate ?? []].flat(), style, this.random, examples);
    if (answer.is === 'found') return answer.value;
    this.gaps.add(`cannot build a value for the parameter ${name}: ${whyNone(answer)}`);
    return undefined;
  }

  private bodyValue(content: Content<Schema>, style: SampleStyle): Json | undefined {
    const answer = this.messages.body(this.wire.subject, content, { random: this.random, style });
    if (answer.is === 'found') return answer.value;
    this.gaps.add(`cannot build a value for the ${content.mediaType} body: ${whyNone(answer)}`);
    return undefined;
  }

  /** A request with its required parameters, and with some of the others when the style is `random`. */
  whole(style: SampleStyle): Case {
    let result: Case = { args: {} };
    for (const parameter of this.parameters) {
      if (!parameter.required && !(style === 'random' && this.random.chance(0.4))) continue;
      result = withParameter(
        result,
        parameter,
        this.parameterValue(parameter, style === 'smallest' ? 'example' : style),
      );
    }
    for (const content of style === 'random' ? this.random.shuffled(this.contents) : this.contents) {
      const body = this.bodyValue(content, style);
      if (body !== undefined) return withBody(result, content, body);
    }
    return result;
  }

  private *ofParameter(base: Case, parameter: Parameter<Schema>): Generator<Case> {
    const value = member(base.args[GROUPS[parameter.in]], parameter.name) ?? this.parameterValue(parameter, 'example');
    if (value === undefined) return;
    yield withParameter(base, parameter, parameter.required ? undefined : value);
    if (!parameter.validate) return;
    for (const variation of variationsOf(this.messages.sampler, parameter.validate, value, this.random)) {
      // Outside JSON, a word where an object belongs reads as no value or as any.
      if (isObject(value) && !isObject(variation.value) && !parameter.json) continue;
      yield withParameter(base, parameter, variation.value);
    }
  }

  private *ofBody(base: Case, content: Content<Schema>): Generator<Case> {
    const value = base.contentType === content.mediaType ? base.args.body : this.bodyValue(content, 'example');
    if (value === undefined) return;
    yield withBody(base, content, value);
    yield withBody(base, content, undefined);
    if (content.kind === 'json') yield { ...withBody(base, content, value), spoiled: 'body' };
    if (!content.validate) {
      if (/xml|yaml/.test(content.mediaType)) this.gaps.add(`no invalid ${content.mediaType} body was sent`);
      return;
    }
    const examples = this.messages.examplesOf(this.messages.mediaOf(this.wire.subject, content));
    for (const example of [...examples.values()].slice(0, MAX_EXAMPLES)) {
      const answer = this.messages.sampler.sample([content.validate], 'smallest', this.random, [example]);
      if (answer.is === 'found') yield withBody(base, content, answer.value);
    }
    for (const variation of variationsOf(this.messages.sampler, content.validate, value, this.random)) {
      if (content.kind === 'json' || typeof variation.value === typeof value)
        yield withBody(base, content, variation.value);
    }
  }

  /** Requests that differ from `base` in one place. */
  around(base: Case): Generator<Case> {
    const { responses } = this.wire.operation;
    const successes = listedSuccesses(Object.keys(responses)).flatMap((key) => responses[key] ?? []);
    const others = successes.flatMap(({ content }) => content.slice(1).map(({ mediaType }) => mediaType));
    return interleaved([
      others.map((accept): Case => ({ ...base, accept })).values(),
      ...this.parameters.map((parameter) => this.ofParameter(base, parameter)),
      ...this.contents.map((content) => this.ofBody(base, content)),
    ]);
  }
}
