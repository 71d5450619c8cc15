// How the lookup page shows a verdict and an answer.
import type { LateRecord, LiveVersion, Lookup, ReleaseHistory } from '../../audit/lookup/lookup.js';
import type { DeploymentRecord, LivePeriod } from '../../registry/state/timeline.js';
import type { Provenance } from '../../registry/trust/authority.js';
import { messageOf, VerificationError, WaybillError } from '../../support/errors.js';
import { counted } from '../../support/text.js';
import { changelogAddress, type Question, versionFolder } from '../addresses.js';
import { type Content, type Html, html } from '../html.js';
import {
  command,
  factList,
  importNotice,
  instant,
  labelBadge,
  lateNotice,
  shellWord,
  statusNotice,
  type Tone,
} from '../pages/parts.js';
import { TOP } from './dom.js';
import type { Findings } from './inquiry.js';

function verdict(state: string, tone: Tone, heading: string, content: Content): Html {
  return html`<div class="verdict ${tone}" data-state="${state}"><h2>${heading}</h2>${content}</div>`;
}

export const WORKING: Html = verdict('working', 'plain', 'Checking the signatures…', undefined);

export function failureVerdict(error: unknown): Html {
  const remedy = error instanceof WaybillError && error.remedy;
  const detail = html`<p class="problem">${messageOf(error)}</p>${remedy && html`<p>${remedy}</p>`}`;
  return error instanceof VerificationError
    ? verdict('failed', 'bad', 'Verification failed. Do not trust this registry.', detail)
    : verdict('unchecked', 'warn', 'Not verified, and no answer', detail);
}

export function successVerdict({ root, rootPinned, whole, byTime, byDigest }: Findings): Html {
  const rest = byDigest ? "every contract's log" : byTime && `the log of ${byTime.contract}`;
  const scope = whole
    ? `Every signature, link and digest holds, in ${counted(whole.entries, 'entry', 'entries')} and ${counted(whole.documents, 'document')}.`
    : html`The trust log holds${rest && `, and so do ${rest} and the documents below`}.
      <button id="whole" class="link no-print" type="button">Verify the whole registry</button>`;
  const detail = html`<p>${scope}</p><p>Root fingerprint <code>${root}</code></p>`;
  if (rootPinned) return verdict('verified', 'good', 'Verified against the root that you expect', detail);
  const caution = html`<p>Anyone can make a registry that agrees with itself. Enter the fingerprint that its owners gave you.</p>`;
  return verdict('consistent', 'warn', 'The signatures hold, but the root is not checked', [detail, caution]);
}

function signed(record: Provenance | DeploymentRecord): Html {
  return html`${instant(record.recordedAt)} in <a href="${TOP}${record.entry}">${record.entry}</a>
    ${lateNotice(record)}
    ${record.signers.map(({ name, fingerprint }) => html`<p class="quiet">by ${name} <code>${fingerprint}</code></p>`)}`;
}

function span({ from, until }: LivePeriod): Html {
  return html`from ${instant(from)} ${until ? html`until ${instant(until)}` : 'and still live'}`;
}

/** Where it does not fit on a line, it breaks in the middle. */
function digestCode(digest: string): Html {
  return html`<code class="digest">${digest.slice(0, 36)}<wbr>${digest.slice(36)}</code>`;
}

function releaseCard(contract: string, release: LiveVersion | ReleaseHistory, facts: [string, Content][]): Html {
  const { version, digest, disowned, commit } = release;
  const environment = 'environment' in release ? release.environment : undefined;
  const folder = TOP + versionFolder(contract, version);
  const links = html`<p class="links no-print"><a href="${folder}">Reference</a>
    <a href="${TOP}${changelogAddress(contract, version)}">Changelog</a> <a href="${folder}openapi.json">openapi.json</a></p>`;
  return html`<article class="card release" data-version="${version}" data-digest="${digest}" data-environment="${environment}">
    <h3>${contract} <code>${version}</code> ${labelBadge(release)} ${environment && html`<span class="quiet">in ${environment}</span>`}</h3>
    ${statusNotice(release)}${importNotice(release)}
    ${factList([['Digest', digestCode(digest)], ['Commit', commit && html`<code>${commit}</code>`], ...facts])}${!disowned && links}
  </article>`;
}

function recordList(heading: string, explanation: string, items: [LateRecord, Content][]): Content {
  const rows = items.map(
    ([{ kind, version, environment, entry }, more]) =>
      html`<li>The ${kind} of ${version} in ${environment}: <a href="${TOP}${entry}">${entry}</a>, ${more}</li>`,
  );
  return (
    rows.length > 0 &&
    html`<div class="card late"><p><strong>${heading}</strong> ${explanation}</p><ul>${rows}</ul></div>`
  );
}

function irregularRecords({ recordedLater, setAside, fromTheFuture }: Lookup): Content {
  const written = ({ missedBy, recordedAt }: LateRecord): Html =>
    missedBy ? html`written after ${instant(missedBy.time)}` : html`written ${instant(recordedAt)}`;
  return [
    recordList(
      'Recorded later.',
      'Someone who asked at the time may have had another answer.',
      recordedLater.map((record) => [record, written(record)]),
    ),
    recordList(
      'Set aside.',
      'A root called these mistakes, and they are not counted.',
      setAside.map((record) => [record, html`because: ${record.setAside.reason}`]),
    ),
    recordList(
      'From the future.',
      'A clock is wrong, and these may have happened already.',
      fromTheFuture.map((record) => [record, html`dated ${instant(record.effectiveAt)}`]),
    ),
  ];
}

function timeAnswer(answer: Lookup): Html {
  const { contract, at, environment, versions, environments } = answer;
  const when = at.wholeDay ? `on ${at.first.slice(0, 10)}, that whole day in UTC` : html`at ${instant(at.first)}`;
  const where = environment && ` in ${environment}`;
  const cards = versions.map((live) =>
    releaseCard(contract, live, [
      ['Live', span(live)],
      ['Published', signed(live.published)],
      ['Deploy recorded', signed(live.started)],
      ['End recorded', live.ended && signed(live.ended)],
    ]),
  );
  const hint =
    environments.length > 0 ? `Deploys were recorded for: ${environments.join(', ')}.` : 'No deploy was ever recorded.';
  return html`<h2>${cards.length > 0 ? 'Live' : `No version of ${contract} was live`}${where} ${when}</h2>
    ${cards.length > 0 ? cards : html`<p class="card">${hint}</p>`}
    ${irregularRecords(answer)}`;
}

function digestAnswer(digest: string, releases: ReleaseHistory[]): Html {
  if (releases.length === 0) {
    return html`<h2>No published version has this digest</h2><div class="card"><p>${digestCode(digest)}</p>
      <p class="quiet">A copy that was reformatted, or turned into YAML, has another digest than the published openapi.json.</p></div>`;
  }
  const cards = releases.map((release) => {
    const periods = release.live.map((period) => html`<p>in ${period.environment} ${span(period)}</p>`);
    return releaseCard(release.contract, release, [
      ['Published', signed(release)],
      ['Live', periods.length > 0 ? periods : 'No deploy was recorded'],
    ]);
  });
  return html`<h2>${counted(releases.length, 'version has', 'versions have')} this digest</h2>${cards}`;
}

export function answerOf({ contract = '', env, at = 'now', digest = '' }: Question, findings: Findings): Html {
  const { byTime, byDigest, root } = findings;
  if (!byTime && !byDigest) return html``;
  const asked = byTime ? ['lookup', contract, ...(env ? ['--env', env] : []), '--at', at] : ['verify'];
  const words = ['waybill', ...asked, '--registry', TOP, '--root', root];
  return html`${byTime ? timeAnswer(byTime) : digestAnswer(digest, byDigest ?? [])}
    <p class="quiet">Checked ${instant(new Date().toISOString())}, on the entries that the site was built with.
      This page's code comes from the same host as the registry. To rely on neither, run:</p>
    ${command(words.map(shellWord).join(' '))}
    <p class="print-only">${location.href}</p>
    <p class="no-print"><button id="print" class="button" type="button">Print this answer</button></p>`;
}
