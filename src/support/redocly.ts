import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { InputError, messageOf } from './errors.js';
import { runProgram } from './programs.js';

export interface RedoclyResult {
  /** Null if it was killed, as after the time limit. */
  code: number | null;
  stdout: string;
  /** Without Redocly's boxed notices. */
  stderr: string;
}

const TIME_LIMIT_MS = 10 * 60 * 1000;

function cannotRun(cause: unknown): InputError {
  return new InputError('redocly-missing', `cannot run Redocly: ${messageOf(cause).split('\n')[0]}`, {
    remedy: 'Install Waybill with its dependencies.',
    cause,
  });
}

function redoclyScript(): string {
  try {
    return join(dirname(createRequire(import.meta.url).resolve('@redocly/cli/package.json')), 'bin/cli.js');
  } catch (cause) {
    throw cannotRun(cause);
  }
}

/** Runs the pinned Redocly CLI with its telemetry and update check off. The caller judges the exit code. */
export async function runRedocly(args: string[], options: { cwd?: string } = {}): Promise<RedoclyResult> {
  const { code, stdout, stderr } = await runProgram(process.execPath, [redoclyScript(), ...args], {
    cwd: options.cwd,
    env: {
      ...process.env,
      REDOCLY_TELEMETRY: 'off',
      REDOCLY_SUPPRESS_UPDATE_NOTICE: 'true',
      NO_COLOR: '1',
      FORCE_COLOR: undefined,
    },
    timeoutMs: TIME_LIMIT_MS,
  }).catch((cause: unknown) => {
    throw cannotRun(cause);
  });
  return { code, stdout: stdout.toString(), stderr: stderr.replace(/^\s*[╔║╚].*$/gm, '').trim() };
}
