// A more specific path wins over a template, so a new `/reports/daily` takes calls away from `/reports/{period}`.
// That counts where the template lists the value. https://spec.openapis.org/oas/v3.1.1#path-templating-matching

import type { Json, OpenApiDocument } from '../../../json/value.js';
import { type Operation, operationsOf, wireKey } from '../../../openapi/operations.js';
import { serversOf } from '../../../openapi/servers.js';
import { listedValues, NORMAL_FORM } from '../../../schema/listed-values.js';
import type { Both, Side } from '../schemas/pair.js';
import type { Exchange, Workspace } from './exchange.js';

const PLACEHOLDER = /\{[^{}]*\}/g;
const MAX_FILLINGS = 10_000;

/** Calls to an old operation that a new one answers. */
export interface Shadow {
  by: Operation;
  /** Both operations at the address that they share, where only their common placeholders are left. */
  pair: Both<Operation>;
  /** Present when it answers every call with this value of one placeholder. */
  taken?: { name: string; text: string };
}

/** An operation at one of its addresses. */
interface Address {
  operation: Operation;
  segments: string[];
  shapes: string[];
}

function addressesOf(document: OpenApiDocument, operation: Operation): Address[] {
  if (operation.kind !== 'path') return [];
  return serversOf(document, operation).bases.map((base) => {
    const segments = (base + operation.path).split('/');
    return { operation, segments, shapes: segments.map(wireKey) };
  });
}

function routeOf({ operation, shapes }: Address): string {
  return `${operation.method} ${shapes.join('/')}`;
}

/** Only addresses that agree in this can take each other's calls. */
function groupOf({ operation, shapes }: Address): string {
  return `${operation.method} ${shapes.length}`;
}

/** The values that an operation lists for a placeholder. */
function valuesOfPlaceholder(
  exchange: Exchange,
  side: Side,
  { parameters }: Operation,
  name: string,
): readonly Json[] | undefined {
  const parameter = parameters.find(({ value }) => value.in === 'path' && value.name === name);
  const isPlain = parameter && (parameter.value.style ?? 'simple') === 'simple';
  return isPlain ? listedValues(NORMAL_FORM, exchange.schemaOf(side, parameter)) : undefined;
}

/** Whether each text of `segment` fits a shape. In a path, a character may be written as its escape. */
function fits(segment: string, shape: string): boolean {
  const literals = shape.split('{}').map((text) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  const pattern = new RegExp(`^${literals.join('.+')}$`, 's');
  const text = wireKey(segment);
  return pattern.test(text) || (shape.includes('%') && pattern.test(text.replace(/[^\w.~{}-]/g, percentEncoded)));
}

function percentEncoded(character: string): string {
  const bytes = [...new TextEncoder().encode(character)];
  return bytes.map((byte) => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`).join('');
}

/** A segment with some of its placeholders filled with listed values, so that it fits a more specific shape. */
function filledToFit(exchange: Exchange, operation: Operation, segment: string, shape: string): string | undefined {
  if (fits(segment, shape)) return undefined;
  let fillings = [segment];
  for (const placeholder of segment.match(PLACEHOLDER) ?? []) {
    const values = valuesOfPlaceholder(exchange, 'older', operation, placeholder.slice(1, -1)) ?? [];
    const texts = [placeholder, ...values.filter((value) => typeof value !== 'object').map(String)];
    if (fillings.length > 1 && fillings.length * texts.length > MAX_FILLINGS) break;
    fillings = fillings.flatMap((filling) => texts.map((text) => filling.split(placeholder).join(text)));
  }
  return fillings.find((filling) => wireKey(filling) === shape) ?? fillings.find((filling) => fits(filling, shape));
}

function shadowOf(exchange: Exchange, older: Address, newer: Address): Shadow | undefined {
  if (!older.shapes.every((shape, at) => shape === newer.shapes[at] || shape.includes('{}'))) return undefined;
  const paths = { older: [...older.segments], newer: [...newer.segments] };
  const filled: { segment: string; text: string }[] = [];
  for (const [at, shape] of newer.shapes.entries()) {
    const segment = older.segments[at] ?? '';
    if (shape === older.shapes[at]) continue;
    const text = filledToFit(exchange, older.operation, segment, shape);
    if (text === undefined) return undefined;
    filled.push({ segment, text });
    paths.older[at] = text;
    // Placeholders are matched by position, so those that have no counterpart must go.
    if (wireKey(text) !== shape) paths.older[at] = paths.newer[at] = text.replace(PLACEHOLDER, '');
  }
  const [only, ...more] = filled;
  if (!only) return undefined;
  const isWholeValue = more.length === 0 && wireKey(only.segment) === '{}';
  return {
    by: newer.operation,
    pair: {
      older: older.operation.withPath(paths.older.join('/')),
      newer: newer.operation.withPath(paths.newer.join('/')),
    },
    ...(isWholeValue && { taken: { name: only.segment.slice(1, -1), text: only.text } }),
  };
}

/** The operations that a version adds, by the calls that they could take. */
export class NewAddresses {
  private readonly groups = new Map<string, Address[]>();

  constructor(
    private readonly workspace: Workspace,
    unmatched: Operation[],
  ) {
    const { documents, unsliced } = workspace;
    const addresses = unmatched.flatMap((operation) => addressesOf(documents.newer, operation));
    // What a slice leaves out is unmatched too, but took those calls all along.
    const earlier = unsliced ? operationsOf(unsliced).flatMap((operation) => addressesOf(unsliced, operation)) : [];
    const routes = new Set(earlier.map(routeOf));
    for (const address of addresses.filter((each) => !routes.has(routeOf(each)))) {
      if (!this.groups.get(groupOf(address))?.push(address)) this.groups.set(groupOf(address), [address]);
    }
  }

  shadowsOver(exchange: Exchange, operation: Operation): Shadow[] {
    if (this.groups.size === 0 || !operation.path.includes('{')) return [];
    const shadows = addressesOf(this.workspace.documents.older, operation).flatMap((older) =>
      (this.groups.get(groupOf(older)) ?? []).flatMap((newer) => shadowOf(exchange, older, newer) ?? []),
    );
    return [...new Map(shadows.map((shadow) => [shadow.by, shadow])).values()];
  }
}

/** For each placeholder that lost only values which a new path answers, the values that it must still accept. */
export function valuesLeft(
  exchange: Exchange,
  { older, newer }: Both<Operation>,
  shadows: Shadow[],
): Map<string, readonly Json[]> {
  const left = new Map<string, readonly Json[]>();
  const taken = shadows.flatMap((shadow) => shadow.taken ?? []);
  const namesOf = ({ path }: Operation) => (path.match(PLACEHOLDER) ?? []).map((text) => text.slice(1, -1));
  for (const name of new Set(taken.map((each) => each.name))) {
    const renamed = namesOf(newer)[namesOf(older).indexOf(name)] ?? name;
    const still = new Set(valuesOfPlaceholder(exchange, 'newer', newer, renamed)?.map(String));
    const before = valuesOfPlaceholder(exchange, 'older', older, name) ?? [];
    const kept = before.filter((value) => still.has(String(value)));
    const isTaken = (value: Json) => taken.some((each) => each.name === name && each.text === String(value));
    const lost = before.filter((value) => !still.has(String(value)));
    if (kept.length > 0 && lost.length > 0 && lost.every(isTaken)) left.set(name, kept);
  }
  return left;
}
