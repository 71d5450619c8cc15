// https://docs.github.com/en/actions/reference/workflows-and-actions/workflow-commands
import { logText } from './log-text.js';

export interface Annotation {
  severity: 'error' | 'warning' | 'notice';
  message: string;
  title?: string;
  file?: string;
  line?: number;
}

function escapeData(text: string): string {
  return logText(text).replaceAll('%', '%25').replaceAll('\n', '%0A');
}

/** One line that GitHub Actions shows as an annotation. Users' text cannot end it or start another command. */
export function annotationCommand({ severity, message, title, file, line }: Annotation): string {
  const properties = Object.entries({ file, line, title })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${escapeData(String(value)).replaceAll(':', '%3A').replaceAll(',', '%2C')}`);
  return `::${severity}${properties.length > 0 ? ' ' : ''}${properties.join(',')}::${escapeData(message)}`;
}
