import { expect, test } from 'vitest';
import { run } from '../../harness/cli.js';

test('the examples and the recipes type-check', async () => {
  const result = await run(process.execPath, ['node_modules/typescript-latest/bin/tsc', '-p', 'examples']);
  expect(result).toMatchObject({ code: 0, stdout: '' });
});
