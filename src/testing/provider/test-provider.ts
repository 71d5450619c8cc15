import { MessageSampler } from '../../openapi/message-samples.js';
import { operationsOf } from '../../openapi/operations.js';
import { type Slice, sliceDocument } from '../../openapi/slices/slice.js';
import type { SourceDocument } from '../../openapi/source-document.js';
import { type Described, describeOperations, UNSENDABLE_METHOD } from '../../openapi/wire/description.js';
import { routeTable } from '../../runtime/server/routes.js';
import { Random } from '../../schema/samples/random.js';
import { InputError } from '../../support/errors.js';
import { httpAddress } from '../../support/fetching.js';
import { didYouMean } from '../../support/text.js';
import { Cases } from './cases.js';
import { KnownIds } from './known-ids.js';
import { OperationRun, type Run } from './operation-run.js';
import type { OperationTest, ProviderTest } from './result.js';
import { SAFE_METHODS, Sender } from './send.js';
import { type RequestSettings, Settings } from './settings.js';
import { Wire } from './wire.js';

export interface ProviderTestOptions extends RequestSettings {
  /** The provider's address, with any base path. The contract's own `servers` are never contacted. */
  url: string;
  /** Methods to send beside GET, HEAD, OPTIONS and QUERY, or `all`. They change the provider's data. */
  allow?: string[];
  /** The part of the contract to test. */
  slice?: Slice;
  /** The same seed sends the same requests. By default 1. */
  seed?: string | number;
  /** Random requests for each operation. By default 20. */
  runs?: number;
  /** The most requests for each operation that differ from a good one in one place. By default 300. */
  maxVariations?: number;
  /** For each request. By default 10,000. */
  timeoutMs?: number;
  /** Fails on a valid request that is refused, and on an operation that was tried and did not pass. */
  strict?: boolean;
  onProgress?(progress: { operation: string; position: number; total: number }): void;
}

function allowedMethods(allow: string[], subjects: Described[]): (method: string) => boolean {
  const wanted = allow.map((method) => method.toUpperCase());
  const own = subjects.map(({ operation }) => operation.method);
  const known = ['ALL', 'POST', 'PUT', 'PATCH', 'DELETE', ...SAFE_METHODS, ...own];
  const unknown = wanted.find((method) => !known.includes(method));
  if (unknown !== undefined) {
    throw new InputError('usage', `there is no method "${unknown}" to allow`, {
      remedy: `${didYouMean(unknown, known)}Name methods such as POST,PUT, or all.`,
    });
  }
  return (method) => SAFE_METHODS.includes(method) || wanted.includes(method) || wanted.includes('ALL');
}

function countOf(name: string, value: number, least: number): number {
  if (Number.isInteger(value) && value >= least && value < 2 ** 31) return value;
  throw new InputError('usage', `${name} must be a whole number from ${least} to 2,147,483,647`);
}

/** What makes and lists things comes before what needs their ids, and what removes them comes last. */
function testOrderOf({ operation: { method, path } }: Described): number {
  const depth = path.split('{').length;
  return method === 'DELETE' ? 1000 - depth : depth * 2 + (method === 'POST' ? 0 : 1);
}

export async function testProvider(source: SourceDocument, options: ProviderTestOptions): Promise<ProviderTest> {
  const { strict = false, seed = 1 } = options;
  const address = httpAddress(options.url, "the provider's address");
  if (address.search || address.hash) {
    throw new InputError('usage', "the provider's address has a query or a fragment", {
      remedy: 'Leave it out, and give query values with --param or --auth.',
    });
  }
  const url = address.href.replace(/\/+$/, '');
  const document = sliceDocument(source.document, options.slice ?? {});
  const messages = new MessageSampler(document);
  const warnings: string[] = [];
  const all = describeOperations(document, { readers: messages.readers, warn: (message) => warnings.push(message) });
  const subjects = all.filter(({ operation }) => operation.kind === 'path');
  const isAllowed = allowedMethods(options.allow ?? [], subjects);
  const run: Run = {
    sender: new Sender(url, countOf('the timeout in milliseconds', options.timeoutMs ?? 10_000, 1)),
    settings: new Settings(options, subjects, messages.sampler),
    known: new KnownIds(),
    runs: countOf('the number of runs', options.runs ?? 20, 0),
    maxVariations: countOf('the number of variations', options.maxVariations ?? 300, 0),
    strict,
  };

  function reasonToSkip({ operation: { kind, method } }: Described): string | undefined {
    if (kind !== 'path') return 'the provider sends it, so no request can test it';
    if (UNSENDABLE_METHOD.test(method)) return `${method} cannot be sent`;
    return isAllowed(method) ? undefined : `${method} may change data: add --allow ${method}`;
  }

  const routesTo = routeTable(operationsOf(source.document).filter(({ kind }) => kind === 'path'));
  const tested = new Map<Described, OperationTest>();
  const queue = all
    .filter((subject) => !reasonToSkip(subject))
    .sort((left, right) => testOrderOf(left) - testOrderOf(right));
  for (const subject of queue) {
    const { label } = subject.operation;
    options.onProgress?.({ operation: label, position: tested.size + 1, total: queue.length });
    const [wire, random] = [
      new Wire(subject, run.settings, messages.sampler, routesTo),
      new Random(String(seed), label),
    ];
    const result = await new OperationRun(run, wire, new Cases(wire, messages, random), random).test();
    const leftOut = warnings.filter((warning) => warning.startsWith(`${label}: `));
    result.gaps.push(...leftOut.map((warning) => warning.slice(label.length + 2)));
    tested.set(subject, result);
  }
  const operations = all.map((subject): OperationTest => {
    const empty = { requests: 0, statuses: {}, failures: [], warnings: [], gaps: [reasonToSkip(subject) ?? ''] };
    return tested.get(subject) ?? { operation: subject.operation.label, outcome: 'skipped', ...empty };
  });
  const outcomes = Array.from(tested.values(), ({ outcome }) => outcome);
  const isBad = (outcome: string) => (strict ? outcome !== 'passed' : outcome === 'failed');
  const ok = outcomes.includes('passed') && !outcomes.some(isBad);
  return { ok, source: source.name, url, seed: String(seed), operations };
}
