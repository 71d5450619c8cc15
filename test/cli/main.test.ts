// How the CLI behaves in a shell, whatever the command.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CLI, PROJECT, run, scratch, waybill, waybillOk } from '../harness/cli.js';

const OLD = join(PROJECT, 'generated/openapi/freight-1.1.0.json');
const NEW = join(PROJECT, 'generated/openapi/freight-2.0.0.json');
const COMMAND = `'${process.execPath}' '${CLI}'`;

/** With a terminal for its output, which `script` provides. */
const inTerminal = (args, options) => run('script', ['-qec', `${COMMAND} ${args}`, '/dev/null'], options);

test('bad usage exits 2 with a remedy and no stack trace', async () => {
  const result = await waybill([]);
  expect(result).toMatchObject({ code: 2, stdout: '' });
  expect(result.stderr).toBe('error: name a command\nAdd --help to see the usage and examples.\n');
});

test.each([
  ['publsh', /Did you mean publish\?/],
  ['key grnt', /Did you mean grant\?/],
  ['list --regstry x', /Did you mean "--registry"\?/],
  ['log frieght', /Did you mean "freight"\?/],
  ['show frieght@1.0.0', /Did you mean "freight"\?/],
  ['check frieght', /Did you mean "freight"\?/],
  ['mock frieght@latest', /Did you mean "freight"\?/],
])('"%s" gets a suggestion', async (typed, suggestion) => {
  expect(await waybill(typed.split(' '))).toMatchObject({ code: 2, stderr: expect.stringMatching(suggestion) });
});

test.each([
  ['publish freight api.yaml --version 1.0.0', /--version only prints.*\n.*<contract>@1.2.3/],
  ['test api.yaml --url http://127.0.0.1 --env qa', /^error: --env needs --consumer\n/],
  [
    'test api.yaml --url http://127.0.0.1 -H Authorization: Bearer hush',
    /^error: there are more words than the command takes\n/,
  ],
])('"%s" is refused in plain words', async (typed, message) => {
  expect(await waybill(typed.split(' '))).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
  expect((await waybillOk(['--version'])).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
});

test('bash completes commands and flags', async () => {
  const completed = async (...words) => {
    const script = `waybill() { ${COMMAND} "$@"; }; source <(waybill completion)
      COMP_WORDS=(waybill ${words.join(' ')}); COMP_CWORD=${words.length}; _waybill_yargs_completions; echo "\${COMPREPLY[@]}"`;
    return (await run('bash', ['-c', script], { env: { SHELL: '/bin/bash' } })).stdout;
  };
  expect([await completed('pub'), await completed('lookup', '--timel')]).toEqual(['publish\n', '--timeline\n']);
});

test('a large result comes whole through a slow pipe, and a closed pipe ends it quietly', async () => {
  const document = { openapi: '3.1.0', info: { title: 'x'.repeat(3_000_000), version: '1' }, paths: {} };
  const cwd = scratch({ 'api.json': document });
  const piped = (reader) => run('bash', ['-o', 'pipefail', '-c', `${COMMAND} build api.json | ${reader}`], { cwd });
  expect((await piped('{ sleep 1; cat; }')).json()).toEqual(document);
  expect(await piped('head -c 1')).toMatchObject({ code: 0, stdout: '{', stderr: '' });
});

test('a closed pipe does not turn a finding into success', async () => {
  const { code, stderr } = await run('bash', ['-o', 'pipefail', '-c', `${COMMAND} diff '${OLD}' '${NEW}' | true`]);
  expect([code, stderr]).toEqual([1, '']);
});

describe('a terminal', () => {
  const options = { env: { TERM: 'xterm', NO_COLOR: '1', XDG_CONFIG_HOME: scratch() } };

  test('gets progress on long work, and a pipe does not', async () => {
    const shown = await inTerminal(`mirror '${scratch()}'`, options);
    expect([shown.code, shown.stdout]).toEqual([0, expect.stringContaining('\x1b[KCopying')]);
    expect((await waybillOk(['mirror', scratch()], options)).stderr).toBe('');
  });

  test.each([
    ['--help', ''],
    ['diff', `'${OLD}' '${NEW}'`],
    ['lint', `'${NEW}'`],
  ])('gets no colour from %s', async (command, args) => {
    const { stdout } = await inTerminal(`${command} ${args}`, options);
    expect([stdout.length > 20, stdout.replaceAll('\x1b[K', '').includes('\x1b')]).toEqual([true, false]);
  });
});

test('Ctrl-C ends it by the signal, with no message and no temporary file', async () => {
  const [bin, temporary] = [scratch({ oasdiff: '#!/bin/sh\n: > "$TMPDIR/started"\nexec sleep 600\n' }), scratch()];
  chmodSync(join(bin, 'oasdiff'), 0o755);
  const env = { ...process.env, TMPDIR: temporary, PATH: bin + delimiter + process.env.PATH };
  const child = spawn(process.execPath, [CLI, 'diff', OLD, NEW, '--engine', 'oasdiff'], { env, detached: true });
  const output = child.stderr.toArray();
  await expect.poll(() => readdirSync(temporary), { timeout: 120_000 }).toContain('started');
  expect(readdirSync(temporary)).toHaveLength(2);
  // A terminal sends it to the whole process group.
  process.kill(-child.pid, 'SIGINT');
  expect(await once(child, 'close')).toEqual([null, 'SIGINT']);
  expect([await output, readdirSync(temporary)]).toEqual([[], ['started']]);
});
