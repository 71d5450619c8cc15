import { html } from '../html.js';
import { type VersionView, versionPage } from './version-page.js';

/** A frame that browser/reference.ts fills from openapi.json. */
export function referencePage(view: VersionView): string {
  const body = html`<div id="content" tabindex="-1">
    <main id="loading" class="wrap"><div class="heading">
      <h1>${view.facts.title}</h1>
      <p class="lead" role="status">The reference is loading. It needs JavaScript, and a web server such as <code>waybill serve</code>.</p>
    </div></main>
    <div id="redoc"></div>
  </div>`;
  return versionPage(view, 'Reference', { script: 'reference', body });
}
