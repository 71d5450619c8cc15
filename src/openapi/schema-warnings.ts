import type { OpenApiDocument } from '../json/value.js';
import { notesOn, type SchemaNote } from '../schema/reading/notes.js';
import { subjectAt } from '../schema/subjects.js';
import { counted } from '../support/text.js';
import type { SourceDocument, SourceWarning } from './source-document.js';

const SHOWN_OF_EACH_KIND = 5;

interface Options {
  /** A generator writes one idiom in thousands of places, so only `lint` lists them all. */
  isComplete?: boolean;
  /** The part of the source that matters, such as a consumer's slice. */
  part?: OpenApiDocument;
}

/** Where a source's schemas are read against their letter, have a keyword with no effect, or accept no value. */
export function schemaWarnings(source: SourceDocument, { isComplete, part }: Options = {}): SourceWarning[] {
  const byKind = new Map<SchemaNote['kind'], SchemaNote[]>();
  for (const note of notesOn(part ?? source.document)) {
    if (!byKind.get(note.kind)?.push(note)) byKind.set(note.kind, [note]);
  }
  const warnings = [...byKind.values()].flatMap((notes) => {
    const shown = isComplete ? notes : notes.slice(0, SHOWN_OF_EACH_KIND);
    const hidden = notes.length - shown.length;
    const more = ` "waybill lint" lists ${counted(hidden, 'more place')} of this kind.`;
    return shown.map(({ pointer, message }, index) => ({
      message: `${subjectAt(source.document, pointer)}: ${message}${hidden > 0 && index === shown.length - 1 ? more : ''}`,
      location: source.locate(pointer),
    }));
  });
  const files = [...new Set(warnings.map(({ location }) => location.file))];
  const fileOf = ({ location }: SourceWarning) => files.indexOf(location.file);
  return warnings.sort(
    (one, other) => fileOf(one) - fileOf(other) || (one.location.line ?? 0) - (other.location.line ?? 0),
  );
}
