// How a run ends badly: with an error, or with output that could not be written.
import { fstatSync, writeFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { failureText } from '../report/log-text.js';
import { failureOf, InputError, linesOf, systemCodeOf, type WaybillError } from '../support/errors.js';
import { explained, fileError } from '../support/files.js';
import { watchRecorded } from '../support/recorded.js';
import { isResultPrinted, printResult, printToStderr } from './command.js';

const recorded: string[] = [];

/** A failure after a write to the registry must not look as if nothing had happened. */
function withRecorded(error: WaybillError): WaybillError {
  if (recorded.length === 0) return error;
  const { message, remedy } = linesOf(error);
  const written = `The registry was written nevertheless: ${recorded.join(', ')}.`;
  return new InputError(error.code, message, { remedy: [written, ...remedy] });
}

export function reportFailure(thrown: unknown, asJson: boolean): void {
  const error = explained(thrown, 'Please report this. WAYBILL_DEBUG=1 shows where it happened.');
  const failure = failureOf(withRecorded(error));
  printToStderr(failureText(failure));
  if (process.env.WAYBILL_DEBUG) printToStderr(inspect(thrown));
  if (asJson) printResult(JSON.stringify({ error: failure }, null, 2), 'json');
  process.exitCode = error.exitCode;
}

/** Node takes a write to a file for done when only a part of it fitted on the disk. */
function writeWholeOrFail(stream: NodeJS.WriteStream & { fd: number }): void {
  if (!fstatSync(stream.fd).isFile()) return;
  stream._write = (chunk: Buffer, _encoding, done) => {
    try {
      writeFileSync(stream.fd, chunk);
    } catch (error) {
      return done(error as Error);
    }
    done();
  };
}

function endWithoutResult(cause: unknown): void {
  // The reader has seen enough, as `head` has.
  if (systemCodeOf(cause) === 'EPIPE') process.exit();
  const { code, message } = fileError('write', 'standard output', cause);
  const remedy =
    'The output is missing or cut short, but what the command did stands. Free some space, or send it elsewhere.';
  const exitCode = Math.max(Number(process.exitCode ?? 0), 2);
  reportFailure(new InputError(code, message, { remedy, cause }), false);
  // A server would go on running, at an address that nobody was told.
  process.stderr.write('', () => process.exit(exitCode));
}

/** Output that was lost never ends in exit code 0, unless its reader closed the pipe. */
export function watchOutput(): void {
  watchRecorded((entry) => recorded.push(entry));
  for (const stream of [process.stdout, process.stderr]) writeWholeOrFail(stream);
  process.stdout.on('error', () => {}).once('error', endWithoutResult);
  // Without stderr the work goes on, since stopping could leave it half done.
  process.stderr
    .on('error', () => {})
    .once('error', (cause) => {
      if (systemCodeOf(cause) === 'EPIPE') return;
      process.once('exit', (exitCode) => {
        process.exitCode = exitCode || 2;
        // Beside a result, the error would be taken for a part of it.
        if (!isResultPrinted)
          printResult(failureText(withRecorded(fileError('write', 'standard error', cause))), 'text');
      });
    });
}
