// Values for a schema, for whatever has to show or send one.
import { isObject, type Json, member, setMember } from '../../document/json.js';
import { itemSchema, propertySchemas, Schema } from '../../document/normal-form.js';
import { accepts } from './accepts.js';
import type { Answer } from './answer.js';
import { atomsOf, mentionedBy } from './conjunction.js';
import { loadPatternParser } from './patterns.js';
import { Solver } from './solver.js';

const NOT_NULL = new Schema({ not: new Schema({ type: ['null'] }) });

export class ValueBuilder {
  private readonly solver = new Solver();

  private constructor() {}

  static async create(): Promise<ValueBuilder> {
    await loadPatternParser();
    return new ValueBuilder();
  }

  /** A smallest value that all of `yes` accept and none of `no`. Values share their parts: copy one to change it. */
  find(yes: readonly Schema[], no: readonly Schema[] = []): Answer {
    return this.solver.find({ yes, no });
  }

  /** A value to show: with the document's valid examples, and with optional members down to `depth` levels. */
  sample(schemas: readonly Schema[], depth = 3): Answer {
    const isValid = (value: Json) => this.find([new Schema({ enum: [value] }), ...schemas]).is === 'found';
    const example = atomsOf(schemas)
      .flatMap(({ source }) => [
        member(source, 'example'),
        ...[member(source, 'examples')].flat(),
        member(source, 'default'),
      ])
      .find((value) => value !== undefined && isValid(value));
    if (example !== undefined) return { is: 'found', value: example };
    const solid = this.find([...schemas, NOT_NULL]);
    const smallest = solid.is === 'found' ? solid : this.find(schemas);
    if (smallest.is !== 'found' || depth === 0) return smallest;

    let { value } = smallest;
    const start = value;
    const applying = mentionedBy(schemas).filter((schema) => accepts(schema, start));
    const enrich = (inner: Schema[], put: (item: Json) => Json) => {
      const item = this.sample(inner, depth - 1);
      const richer = item.is === 'found' ? put(item.value) : undefined;
      if (richer !== undefined && isValid(richer)) value = richer;
    };
    if (Array.isArray(start)) {
      enrich(
        applying.flatMap((schema) => itemSchema(schema, 0) ?? []),
        (item) => [item, ...start.slice(1)],
      );
    }
    for (const { keywords } of isObject(start) ? applying : []) {
      for (const name of keywords.properties?.keys() ?? []) {
        if (keywords.withheld?.includes(name)) continue;
        enrich(
          applying.flatMap((schema) => propertySchemas(schema, name)),
          (item) => {
            const copy = { ...(value as object) };
            setMember(copy, name, item);
            return copy;
          },
        );
      }
    }
    return { is: 'found', value };
  }
}
