// Draws the API reference with the site's one copy of Redoc.
import type { OpenApiDocument } from '../../json/value.js';
import { messageOf } from '../../support/errors.js';
import { element, fetchJson, TOP } from './dom.js';
import { makeInert } from './inert-document.js';

interface Redoc {
  init(document: OpenApiDocument, options: Record<string, unknown>, target: Element): unknown;
}

const loading = element('#loading');
const target = element('#redoc');
try {
  const [redoc, published] = await Promise.all([
    import(`${TOP}assets/redoc.js`) as Promise<Redoc>,
    fetchJson<OpenApiDocument>('openapi.json'),
  ]);
  const masthead = element('.masthead');
  const options = {
    disableTelemetry: true,
    // A published document is in one piece, so there is nothing to fetch.
    skipBundle: true,
    hideDownloadButtons: true,
    scrollYOffset: () => (getComputedStyle(masthead).position === 'sticky' ? masthead.offsetHeight : 0),
  };
  redoc.init(makeInert(published), options, target);
  loading.remove();
} catch (error) {
  element('[role=status]', loading).textContent = `The reference could not be loaded: ${messageOf(error)}`;
}
