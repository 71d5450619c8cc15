import { rmSync } from 'node:fs';
import { quietly } from '../support/errors.js';
import { watchTemporaries } from '../support/temporary.js';
import { progress } from './command.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Lets Ctrl-C leave no temporary file behind. Until there is one, no handler is set: a handler has to wait for work
 * that does not yield, such as a large comparison.
 */
export function cleanUpOnInterrupt(): void {
  const temporaries: string[] = [];
  function end(signal: NodeJS.Signals): void {
    progress('');
    for (const path of temporaries) quietly(() => rmSync(path, { recursive: true, force: true, maxRetries: 2 }));
    // Ending by the signal itself tells a shell to stop its script too.
    process.kill(process.pid, signal);
  }
  watchTemporaries((path) => {
    if (temporaries.push(path) === 1) for (const signal of SIGNALS) process.once(signal, end);
  });
}
