// What a version's reference and changelog share: the bar with the version switcher, the tabs and the downloads.
import type { Release } from '../../registry/state/contract.js';
import { contractFolder, topFrom, versionFolder } from '../addresses.js';
import { html } from '../html.js';
import type { Site, VersionFacts } from '../model.js';
import { feedLink } from './contract.js';
import { type Page, page } from './layout.js';
import { importNotice, labelBadge, statusNotice } from './parts.js';

export interface VersionView {
  site: Site;
  contract: string;
  release: Release;
  facts: VersionFacts;
}

export const VERSION_TOP = topFrom(versionFolder('any', 'any'));

export function versionPage(
  { site, contract, release, facts }: VersionView,
  tab: 'Reference' | 'Changelog',
  content: Pick<Page, 'body' | 'script'>,
): string {
  const { version } = release;
  const file = tab === 'Reference' ? '' : 'changelog.html';
  const link = (name: typeof tab, address: string) =>
    html`<a href="${address}"${name === tab && html` aria-current="page"`}>${name}</a>`;
  const download = (extension: string) =>
    html`<a href="openapi.${extension}" download="${contract}-${version}.${extension}">${extension.toUpperCase()}</a>`;
  const notices = [statusNotice(release), importNotice(release)].filter(Boolean);
  // The switcher is filled from versions.json, so that a new version changes no older page.
  const bar = html`<div class="versionbar"><div class="wrap">
      <a class="back" href="${VERSION_TOP}${contractFolder(contract)}">${contract}</a>
      <details class="switcher" data-contract="${contract}" data-version="${version}" data-file="${file}">
        <summary><span class="visually-hidden">Version</span> <code>${version}</code></summary>
        <ul><li><a href="${VERSION_TOP}${contractFolder(contract)}#versions">All versions</a></li></ul>
      </details>
      ${labelBadge(release)}
      <nav class="tabs" aria-label="This version">${link('Reference', './')} ${link('Changelog', 'changelog.html')}</nav>
      <p class="downloads"><a class="newer" hidden></a> <span class="quiet">OpenAPI</span> ${download('json')} ${download('yaml')}</p>
    </div></div>
    ${notices.map((notice) => html`<div class="notice"><div class="wrap">${notice}</div></div>`)}`;
  return page({
    site,
    path: versionFolder(contract, version),
    title: `${facts.title} ${version} ${tab.toLowerCase()}`,
    description: facts.summary,
    section: 'contracts',
    head: feedLink(VERSION_TOP, contract),
    bar,
    ...content,
  });
}
