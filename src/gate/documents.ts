import type { SourceDocument } from '../openapi/source-document.js';
import type { Registry } from '../registry/registry.js';
import { sourceFromBytes } from '../sources/in-memory.js';

/** Parses each stored document once, however many consumers and targets need it. */
export class Documents {
  readonly #parsed = new Map<string, SourceDocument>();

  /** The bytes are verified on every call: another registry may hold a changed copy. */
  async read(registry: Registry, name: string, stored: { digest: string; entry: string }): Promise<SourceDocument> {
    const bytes = await registry.documentBytes(stored);
    const key = `${name} ${stored.digest}`;
    const source = this.#parsed.get(key) ?? sourceFromBytes(name, bytes);
    this.#parsed.set(key, source);
    return source;
  }
}
