import type { SourceDocument } from '../openapi/source-document.js';

/** For a function that takes a document, or what `loadSource` takes. */
export async function loaded(source: SourceDocument | string): Promise<SourceDocument> {
  return typeof source === 'string' ? (await import('./load.js')).loadSource(source) : source;
}
