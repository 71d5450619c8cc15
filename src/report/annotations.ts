// What a step on GitHub Actions may print.
import { counted } from '../support/text.js';
import { type Annotation, annotationCommand } from './workflow-command.js';

/** GitHub shows this many of each severity for a step, and drops the others without a word. */
const SHOWN = 10;
const MAX_MESSAGE = 4000;

/** Where there are too many, the last one that shows counts the others. */
export function annotationCommands(annotations: Annotation[]): string[] {
  return (['error', 'warning', 'notice'] as const).flatMap((severity) => {
    const all = annotations.filter((each) => each.severity === severity);
    const shown = all.length > SHOWN ? all.slice(0, SHOWN - 1) : all;
    const message = `${counted(all.length - shown.length, `more ${severity}`)} are in the report.`;
    return [...shown, ...(all.length > SHOWN ? [{ severity, message }] : [])].map((each: Annotation) =>
      annotationCommand({ ...each, message: each.message.slice(0, MAX_MESSAGE) }),
    );
  });
}
