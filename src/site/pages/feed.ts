// An Atom feed (RFC 4287) of what a consumer must hear of: releases, deprecations and yanks.

import { describeEntry } from '../../registry/entries/describe.js';
import { hasEffect } from '../../registry/trust/authority.js';
import { changelogAddress, contractFolder, feedAddress, topFrom } from '../addresses.js';
import { html } from '../html.js';
import { type ContractView, countsOf, type Site, type VersionFacts } from '../model.js';

const VERBS = { publish: 'published', deprecate: 'deprecated', yank: 'yanked' };
const LENGTH = 100;

function releaseSummary({ changes, whyNotCompared }: VersionFacts, comparedWith: string | undefined): string {
  if (!changes) return whyNotCompared ? `Not compared: ${whyNotCompared}` : 'The first version.';
  const counts = countsOf(changes).map(({ text }) => text);
  return `Changes since ${comparedWith}: ${counts.join(', ') || 'none'}.`;
}

export function contractFeed(site: Site, { contract, facts }: ContractView): string {
  const { name, entries } = contract;
  const top = site.url ?? topFrom(feedAddress(name));
  // Ids come from digests, so they stay the same when the site moves.
  const items = entries.filter(hasEffect).flatMap(({ body, hash, signers }) => {
    if (body.kind !== 'publish' && body.kind !== 'deprecate' && body.kind !== 'yank') return [];
    const own = facts.get(body.version);
    const isBreaking = body.kind === 'publish' && (own?.changes?.breaking || own?.changes?.unproven);
    const summary = body.kind === 'publish' && own ? releaseSummary(own, body.comparedWith) : describeEntry(body);
    const xml = html`<entry>
      <id>urn:waybill:entry:${hash}</id>
      <title>${name} ${body.version} ${'imported' in body ? 'imported' : VERBS[body.kind]}${isBreaking ? ', with breaking changes' : ''}</title>
      <updated>${body.time}</updated>
      ${signers.map((signer) => html`<author><name>${signer.name}</name></author>`)}
      <link rel="alternate" type="text/html" href="${top}${own ? changelogAddress(name, body.version) : contractFolder(name)}"/>
      <summary>${summary}</summary>
    </entry>\n`;
    return [{ xml, time: body.time }];
  });
  return html`<?xml version="1.0" encoding="utf-8"?>
    <feed xmlns="http://www.w3.org/2005/Atom">
      <id>urn:waybill:log:${entries[0]?.hash}</id>
      <title>${name} · ${site.title}</title>
      <updated>${items.at(-1)?.time ?? entries[0]?.body.time}</updated>
      <link rel="self" type="application/atom+xml" href="${top}${feedAddress(name)}"/>
      <link rel="alternate" type="text/html" href="${top}${contractFolder(name)}"/>
      ${items
        .slice(-LENGTH)
        .toReversed()
        .map(({ xml }) => xml)}
    </feed>
  `.toString();
}
