import type { OpenApiDocument } from '../../json/value.js';
import { isName } from '../../registry/names.js';
import type { Registry } from '../../registry/registry.js';
import type { Release } from '../../registry/state/contract.js';
import { readRelease } from '../../registry/state/published.js';
import { type LivePeriod, livePeriods, overlaps } from '../../registry/state/timeline.js';
import type { DecisionLine, LogLine } from '../../runtime/audit/log-format.js';
import { parseJson } from '../../runtime/wire/read-response.js';
import type { Validator } from '../../schema/validation/ajv.js';
import { type LogOptions, type LogVerification, walkLog } from './verify.js';

export interface ReplayOptions extends LogOptions {
  /** Where the log was written. By default what the log says, and failing that, any environment. */
  environment?: string;
}

/** Records that share one fault. */
export interface ReplayFinding {
  kind: 'different-outcome' | 'not-live' | 'unknown-release' | 'unknown-schema';
  message: string;
  records: number;
  first: { line: number; time: string };
  last: { line: number; time: string };
}

export interface Replay {
  /** False when a record is flagged, and also when there are records and none could be replayed. */
  ok: boolean;
  log: LogVerification;
  /** Records whose payload was judged again, whatever came of it. */
  replayed: number;
  /** Of those, the ones that were judged without their redacted values. */
  partly: number;
  /** The other records, by why they could not be. */
  notReplayed: Record<'hashOnly' | 'noSchema' | 'notJson' | 'withheld' | 'noDocument', number>;
  /** Records with at least one finding. */
  flagged: number;
  /** The first hundred. */
  findings: ReplayFinding[];
  /** Deploys recorded after the fact, without which some record's version would not count as live. */
  afterTheFact: string[];
}

interface LoggedRelease {
  /** Absent when the registry does not vouch for what the record names. */
  document?: OpenApiDocument;
  problem?: string;
  periods: LivePeriod[];
  validators: Map<string, Validator | undefined>;
}

const MAX_FINDINGS = 100;

function problemWith(release: Release | undefined, { digest }: DecisionLine): string | undefined {
  if (!release) return 'is not in the registry';
  if (release.digest !== digest) return `has the digest ${release.digest} in the registry, and not ${digest}`;
  return release.disowned ? 'was signed by a stolen key, and is disowned' : undefined;
}

/** The payload is then the text of a body, which a schema might well accept as a string. */
function isUnparsed({ payload, errors }: DecisionLine): boolean {
  const issue = typeof payload === 'string' ? parseJson(payload).issue : undefined;
  return issue !== undefined && issue.message === errors?.[0]?.message;
}

async function subjectOf(registry: Registry, line: DecisionLine): Promise<LoggedRelease> {
  const contract = isName(line.contract) ? await registry.historyOrEmpty(line.contract) : undefined;
  const release = contract?.releases.find(({ version }) => version === line.version);
  const problem = problemWith(release, line);
  if (!contract || !release || problem) return { problem, periods: [], validators: new Map() };
  const { document } = await readRelease(registry, contract, release);
  const periods = livePeriods(contract).filter(({ version }) => version === release.version);
  return { document, periods, validators: new Map() };
}

/** Verifies a log, judges each payload again under the version that its record names, and asks if that was live. */
export async function replayValidationLog(
  registry: Registry,
  file: string,
  options: ReplayOptions = {},
): Promise<Replay> {
  const { validatorAt } = await import('../payloads/payload-schema.js');
  const { verdictOn } = await import('./verdict.js');
  await registry.trust();
  const subjects = new Map<string, LoggedRelease>();
  const findings = new Map<string, ReplayFinding>();
  const late = new Set<string>();
  const notReplayed = { hashOnly: 0, noSchema: 0, notJson: 0, withheld: 0, noDocument: 0 };
  const totals = { replayed: 0, partly: 0, flagged: 0 };
  let lastFlagged = 0;

  function replay(
    subject: LoggedRelease,
    record: DecisionLine & LogLine,
    line: number,
    environment?: string,
  ): undefined {
    const { schema, source, outcome, time } = record;
    const flag = (kind: ReplayFinding['kind'], problem: string): void => {
      const message = `${record.contract}@${record.version} ${problem}`;
      const place = { line, time };
      const finding = findings.get(message) ?? { kind, message, records: 0, first: place, last: place };
      if (findings.size < MAX_FINDINGS) findings.set(message, finding);
      Object.assign(finding, { records: finding.records + 1, last: place });
      if (lastFlagged !== line) totals.flagged++;
      lastFlagged = line;
    };
    const skip = (reason: keyof typeof notReplayed): undefined => void notReplayed[reason]++;

    if (!subject.document) {
      flag('unknown-release', subject.problem ?? '');
      return skip('noDocument');
    }
    const live = subject.periods.filter(
      (each) => (environment ?? each.environment) === each.environment && overlaps(each, time, time),
    );
    if (live.length === 0) flag('not-live', `was not live in ${environment ?? 'any environment'}`);
    else if (live.every(({ started }) => started.afterTheFact)) for (const { started } of live) late.add(started.entry);

    if (schema === undefined) return skip('noSchema');
    if (record.payloadHash !== undefined) return skip('hashOnly');
    if (record.inexact || record.payload === undefined || isUnparsed(record)) return skip('notJson');
    const direction = source === 'request' ? 'request' : 'response';
    // A client that is cut down to some fields may take a new alternative for a known one, and rightly refuse it.
    const readers = record.fields && outcome === 'invalid' ? undefined : record.readers;
    const { formats } = record;
    const key = `${readers} ${formats} ${direction} ${schema}`;
    if (!subject.validators.has(key))
      subject.validators.set(key, validatorAt(subject.document, schema, direction, readers, formats));
    const validate = subject.validators.get(key);
    if (!validate) {
      flag('unknown-schema', `has no schema at ${schema}`);
      return skip('noDocument');
    }
    const verdict = verdictOn(record, validate);
    if (verdict.outcome === 'unknown') return skip('withheld');
    totals.replayed++;
    if (record.redacted) totals.partly++;
    if (verdict.outcome === outcome) return;
    const why = 'issue' in verdict ? `: ${verdict.issue.path || 'it'} ${verdict.issue.message}` : '';
    flag('different-outcome', `${why ? 'refuses' : 'accepts'} at ${schema} what was logged as ${outcome}${why}`);
  }

  const log = await walkLog(file, options, (record, line, logged) => {
    const environment = options.environment ?? logged;
    const key = `${record.contract} ${record.version} ${record.digest}`;
    const known = subjects.get(key);
    if (known) return replay(known, record, line, environment);
    return subjectOf(registry, record).then((subject) => {
      subjects.set(key, subject);
      replay(subject, record, line, environment);
    });
  });
  const ok = totals.flagged === 0 && (totals.replayed > 0 || log.records === 0);
  return { ok, log, ...totals, notReplayed, findings: [...findings.values()], afterTheFact: [...late] };
}
