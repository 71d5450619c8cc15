// Finds an operation, a parameter or a property in any version of a contract, by where it travels.
// A pointer would not do: it changes when a schema is renamed, and may then name something else.

import { childPointer, valueAt } from '../../json/pointer.js';
import type { Located } from '../../json/references.js';
import { type Json, member, type OpenApiDocument } from '../../json/value.js';
import { entriesOf, mediaOf, schemaOf } from '../../openapi/messages.js';
import { type Operation, operationsOf, wireKey } from '../../openapi/operations.js';
import { ITEMS, VALUES } from '../../runtime/validation/field-paths.js';
import { applicableSchemas, partsBesideNull } from '../../schema/composition.js';
import { isDeprecated } from '../../schema/deprecation.js';
import { schemasBelow } from '../../schema/field-lookup.js';
import type { Schema } from '../../schema/normal-form.js';
import { SchemaReader } from '../../schema/reading/reader.js';
import type { Place, Site } from '../engine/change.js';
import { outlineOf } from '../engine/schemas/outline.js';

/** Where a document describes an operation, a parameter, a response header or a property. */
export interface Listing {
  pointer: string;
  /** Tells it from others at the same place, such as a property of that name in another alternative. */
  id: string;
  isDeprecated: boolean;
  /** Its `x-sunset`, as written. */
  sunset: Json | undefined;
}

/** A parameter or a response header. */
type Field = Located & Pick<Place, 'in' | 'status'> & { name: string };

const MESSAGE = 'message ';

function listingOf({ value, pointer }: Located<Json | undefined>): Listing {
  return {
    pointer,
    id: pointer,
    isDeprecated: member(value, 'deprecated') === true,
    sunset: member(value, 'x-sunset'),
  };
}

function propertyListing(holder: Schema, name: string, property: Schema): Listing {
  const pointer = childPointer(holder.pointer, 'properties', name);
  // An alternative keeps its tags when it moves or is renamed.
  const tags = [...outlineOf([holder]).tags].filter(([, values]) => values.length === 1);
  // A plain reference is read as its target, so what stands beside it is only in the holder's source.
  const written = member(member(holder.source, 'properties'), name);
  const sources = [written, ...partsBesideNull(property).map(({ source }) => source)];
  const sunset = sources.map((source) => member(source, 'x-sunset')).find((value) => value !== undefined);
  return { pointer, id: tags.sort().join(' ') || pointer, isDeprecated: isDeprecated(property), sunset };
}

function isAt(field: Field, place: Place): boolean {
  const spelled = (name?: string) => (field.in.endsWith('header') ? name?.toLowerCase() : name);
  return field.in === place.in && field.status === place.status && spelled(field.name) === spelled(place.name);
}

export class Listings {
  readonly #document: OpenApiDocument;
  readonly #readers: Partial<Record<'request' | 'response', SchemaReader>> = {};
  #byLabel: Map<string, Operation[]> | undefined;

  constructor(document: OpenApiDocument) {
    this.#document = document;
  }

  /** Several callbacks can have one label. */
  #operations(label: string): Operation[] {
    if (!this.#byLabel) {
      const byLabel = new Map<string, Operation[]>();
      const file = (key: string, operation: Operation) => byLabel.set(key, [...(byLabel.get(key) ?? []), operation]);
      for (const operation of operationsOf(this.#document)) {
        file(wireKey(operation.label), operation);
        for (const callback of operation.callbacks) file(wireKey(`${callback.label} of ${operation.label}`), callback);
      }
      this.#byLabel = byLabel;
    }
    return this.#byLabel.get(wireKey(label)) ?? [];
  }

  #message(label: string): Located<Json>[] {
    const pointer = childPointer('/components/schemas', label.slice(MESSAGE.length));
    const value = valueAt(this.#document, pointer);
    return value === undefined ? [] : [{ value, pointer }];
  }

  #fields(label: string): Field[] {
    return this.#operations(label).flatMap(({ parameters, responses }) => [
      ...parameters.map((at) => ({ ...at, in: at.value.in as Place['in'], name: String(at.value.name) })),
      ...[...responses.values()].flatMap((response) =>
        entriesOf(this.#document, response, 'headers').map(
          ([name, at]): Field => ({ ...at, in: 'response-header', status: response.status, name }),
        ),
      ),
    ]);
  }

  /** The schemas of the whole value at a place. */
  #roots(place: Place): Located<Json | undefined>[] {
    if (place.in === 'message') return this.#message(place.operation);
    if (place.name !== undefined) {
      const fields = this.#fields(place.operation).filter((field) => isAt(field, place));
      return fields.map((field) => mediaOf(this.#document, field)[0]?.schema ?? schemaOf(field));
    }
    return this.#operations(place.operation)
      .flatMap(({ requestBody, responses }) =>
        place.in === 'request-body' ? (requestBody?.media ?? []) : (responses.get(place.status ?? '')?.media ?? []),
      )
      .filter(({ mediaType }) => mediaType === place.mediaType)
      .map(({ schema }) => schema);
  }

  ofOperation(label: string): Listing[] {
    return (label.startsWith(MESSAGE) ? this.#message(label) : this.#operations(label)).map(listingOf);
  }

  /** The places of an operation's parameters and response headers that stand at `pointer`. */
  placesOfField(operation: string, pointer: string): Place[] {
    const fields = this.#fields(operation).filter((field) => field.pointer === pointer);
    return fields.map((field) => ({ operation, in: field.in, status: field.status, name: field.name }));
  }

  ofField(place: Place): Listing[] {
    if (place.name === undefined) return [];
    return this.#fields(place.operation)
      .filter((field) => isAt(field, place))
      .map(listingOf);
  }

  /** The property that a site's path ends in, in every alternative that has it. */
  ofProperty(site: Site): Listing[] {
    const direction = site.in.startsWith('response') ? 'response' : 'request';
    this.#readers[direction] ??= new SchemaReader(this.#document, direction);
    const reader = this.#readers[direction];
    let schemas = this.#roots(site).map((root) => reader.read(root));
    for (const step of site.path.slice(0, -1)) {
      schemas = schemasBelow(schemas, typeof step === 'number' ? ITEMS : step === '*' ? VALUES : step);
    }
    const name = String(site.path.at(-1));
    return applicableSchemas(schemas).flatMap((holder) => {
      const property = holder.keywords.properties?.get(name);
      return property ? [propertyListing(holder, name, property)] : [];
    });
  }
}
