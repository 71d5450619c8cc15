import type { Change, Diff, Site, Witness } from '../../diff/engine/change.js';
import { childPointer, valueAt } from '../../json/pointer.js';
import { stringifyJson } from '../../json/text.js';
import { versionAndLabel } from '../../registry/entries/describe.js';
import { deprecationText, excuseOf, witnessPlace } from '../../report/diff-text.js';
import { counted } from '../../support/text.js';
import { changelogAddress, lookupAddress } from '../addresses.js';
import { type Content, type Html, html, joined } from '../html.js';
import { DISPLAY_LEVELS, type DisplayLevel, displayLevelOf } from '../model.js';
import { badge, changeBadges, day, LEVEL_TONES, signerList } from './parts.js';
import { VERSION_TOP, type VersionView, versionPage } from './version-page.js';

const SECTIONS: Record<DisplayLevel, [heading: string, meaning: string]> = {
  breaking: ['Breaking', 'A client that follows the old version can fail against a server that follows this one.'],
  unproven: ['Unproven', 'Shown neither to break nor to be safe. Treat these as breaking.'],
  excused: ['Waived or exempt', 'These can break a client, but a waiver or the policy let them pass.'],
  compatible: ['Compatible', 'Safe for every client that follows the old version.'],
  docs: ['Wording', 'Nothing changes on the wire.'],
};

const PLACE_KEYS = ['operation', 'in', 'name', 'status', 'mediaType'] as const;
const SHOWN_OPERATIONS = 8;
const SHOWN_CHARACTERS = 4000;
const SHOWN_PART = 80;
/** Longer lists of harmless changes start folded. */
const SHOWN_MILD = 30;

function operationList(operations: string[]): Content {
  const chips = (labels: string[]) =>
    html`<p class="operations">${joined(
      labels.map((label) => html`<code>${label}</code>`),
      ' ',
    )}</p>`;
  const rest = operations.slice(SHOWN_OPERATIONS);
  return [
    operations.length > 0 && chips(operations.slice(0, SHOWN_OPERATIONS)),
    rest.length > 0 &&
      html`<details><summary>${counted(rest.length, 'more operation')}</summary>${chips(rest)}</details>`,
  ];
}

/** The part of a witness that the change is about, which may lie far down in it. */
function changedPartOfWitness(witness: Witness, sites: Site[]): Content {
  const path = sites.find((site) => PLACE_KEYS.every((key) => site[key] === witness[key]))?.path ?? [];
  if (path.length === 0 || path.includes('*')) return undefined;
  const pointer = childPointer('', ...path);
  const part = valueAt(witness.value, pointer);
  const text = part === undefined ? undefined : stringifyJson(part);
  const what =
    text === undefined ? ', which is absent' : text.length <= SHOWN_PART && html`, which is <code>${text}</code>`;
  return html`<p class="culprit">Look at <code>${pointer}</code>${what}.</p>`;
}

function witnessFigure(witness: Witness, sites: Site[] = []): Html {
  const text = stringifyJson(witness.value, 2);
  const cut = text.length > SHOWN_CHARACTERS;
  return html`<figure class="witness">
    <figcaption><strong>Witness</strong> As the ${witnessPlace(witness)}, this value is allowed where it is sent and rejected where it arrives.
      ${cut && html`It is cut short here: <a href="changes.json">changes.json</a> has all of it.`}
      ${changedPartOfWitness(witness, sites)}</figcaption>
    <pre tabindex="0"><code>${text.slice(0, SHOWN_CHARACTERS)}</code></pre>
  </figure>`;
}

function sentence(text: string): string {
  return text.replace(/^[a-z](?=[a-z]* )/, (letter) => letter.toUpperCase());
}

function deprecationNote(change: Change): Content {
  const text = deprecationText(change);
  return text && html`<p class="quiet">${sentence(text)}.</p>`;
}

function severeChange(change: Change): Html {
  const { message, rule, operations, witness, location, fingerprint } = change;
  const excuse = excuseOf(change);
  return html`<li class="card change ${LEVEL_TONES[displayLevelOf(change)]}">
    <div>
      <h3>${sentence(message)}</h3>
      ${excuse && html`<p>${badge('warn', change.level)} ${excuse}</p>`}${deprecationNote(change)}
      ${operationList(operations)}
      <p class="quiet source">Rule <code>${rule}</code>, fingerprint <code>${fingerprint}</code><br>
        In ${location.file} at <code>${location.pointer}</code></p>
    </div>
    ${witness && witnessFigure(witness, change.sites)}
  </li>`;
}

function mildChange(change: Change): Html {
  return html`<li><p>${sentence(change.message)}</p>${deprecationNote(change)}${operationList(change.operations)}</li>`;
}

function section(displayLevel: DisplayLevel, changes: Change[]): Content {
  if (changes.length === 0) return undefined;
  const [heading, meaning] = SECTIONS[displayLevel];
  let list = html`<ol class="changes">${changes.map(severeChange)}</ol>`;
  if (displayLevel === 'compatible' || displayLevel === 'docs') {
    list = html`<ol class="card mild">${changes.map(mildChange)}</ol>`;
    const label = `Show ${counted(changes.length, 'change')}`;
    if (changes.length > SHOWN_MILD) list = html`<details><summary>${label}</summary>${list}</details>`;
  }
  return html`<section id="${displayLevel}"><h2>${heading}</h2><p class="quiet">${meaning}</p>${list}</section>`;
}

/** A waiver from another engine, or for another base, matches no change here. It is signed, so it is still shown. */
function otherWaivers({ release }: VersionView, changes: Change[]): Content {
  const items = release.waivers
    .filter(({ fingerprint }) => !changes.some((change) => change.waived && change.fingerprint === fingerprint))
    .map(({ fingerprint, reason }) => html`<li><code>${fingerprint}</code> ${reason}</li>`);
  return items.length > 0 && html`<section><h2>Other signed waivers</h2><ul class="card mild">${items}</ul></section>`;
}

export function changelogPage(view: VersionView, diff: Diff | undefined): string {
  const { contract, release, facts } = view;
  const { comparedWith, digest, commit, notes, imported } = release;
  const changes = diff?.changes ?? [];
  const since =
    diff &&
    comparedWith &&
    html`since <a href="${VERSION_TOP}${changelogAddress(contract, comparedWith)}">${comparedWith}</a>`;
  const note = facts.whyNotCompared
    ? `It could not be compared with ${comparedWith}, so it may hold breaking changes: ${facts.whyNotCompared}.`
    : diff
      ? 'Nothing changed but its number.'
      : `No earlier version was there to compare it with. It has ${counted(facts.operations, 'operation')}.`;
  const body = html`<div class="heading">
      <h1>What changed in ${facts.title} ${versionAndLabel(release)}</h1>
      <p class="lead">${changeBadges(facts)} ${since}</p>
      <p class="quiet">${imported ? 'Imported' : 'Published'} on ${day(release.recordedAt)}${commit && html` from commit <code title="${commit}">${commit.slice(0, 12)}</code>`}, signed by ${signerList(release.signers)}.
        <a href="${VERSION_TOP}${lookupAddress({ digest })}">Verify <code>${digest.slice(0, 19)}</code></a> · <a href="changes.json">As JSON</a></p>
    </div>
    ${notes && html`<section id="notes"><h2>Release notes</h2><p class="card notes">${notes}</p></section>`}
    ${changes.length === 0 && html`<p class="card">${note}</p>`}
    ${DISPLAY_LEVELS.map((displayLevel) =>
      section(
        displayLevel,
        changes.filter((change) => displayLevelOf(change) === displayLevel),
      ),
    )}
    ${otherWaivers(view, changes)}`;
  return versionPage(view, 'Changelog', { body });
}
