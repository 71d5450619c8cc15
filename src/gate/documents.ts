import type { SourceDocument } from '../document/source.js';
import type { Registry } from '../registry/registry.js';
import { sourceFromDocument } from '../sources/in-memory.js';
import { pointerLineFinder } from '../sources/text/json-file.js';

const LONG_NUMBER = /\d{16}\s*[,\]}]/;

/**
 * A stored document was checked when it was written, and a comparison does not need the order of its keys.
 * So the careful parser, which takes twice as long, is needed only for a number that a double would round, or a fault.
 */
function parseStored(name: string, text: string): SourceDocument {
  if (LONG_NUMBER.test(text)) return sourceFromDocument(name, text);
  try {
    const { document } = sourceFromDocument(name, { ...JSON.parse(text) });
    let lineOf: ((pointer: string) => number) | undefined;
    const locate = (pointer: string) => {
      lineOf ??= pointerLineFinder(text);
      return { file: name, pointer, line: lineOf(pointer) };
    };
    return { name, document, warnings: [], locate };
  } catch {
    return sourceFromDocument(name, text);
  }
}

/** Parses each stored document once, however many consumers and targets need it. */
export class Documents {
  readonly #parsed = new Map<string, SourceDocument>();

  /** The bytes are verified on every call: another registry may hold a changed copy. */
  async read(registry: Registry, name: string, stored: { digest: string; entry: string }): Promise<SourceDocument> {
    const bytes = await registry.documentBytes(stored);
    const key = `${name} ${stored.digest}`;
    const source = this.#parsed.get(key) ?? parseStored(name, new TextDecoder().decode(bytes));
    this.#parsed.set(key, source);
    return source;
  }
}
