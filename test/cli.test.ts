import { expect, test } from 'vitest';
import { waybill } from './support/cli.js';

test('bad usage exits 2 with a remedy and no stack trace', async () => {
  const result = await waybill([]);
  expect(result).toMatchObject({ code: 2, stdout: '' });
  expect(result.stderr).toBe('error: name a command\nAdd --help to see the usage and examples.\n');
});
