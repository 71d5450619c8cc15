import { expect, test } from 'vitest';
import { run } from '../../harness/cli.js';

test('the stream of telemetry follows a truck until it arrives', async () => {
  const { code, stdout } = await run(process.execPath, ['--import', 'tsx', 'examples/live-telemetry.mjs']);
  expect(code).toBe(0);
  expect(stdout).toMatch(/autonomous at 32\.\d+, \S+\nparked at 29\.\d+, \S+\n$/);
});
