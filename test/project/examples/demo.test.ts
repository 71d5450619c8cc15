import { expect, test } from 'vitest';
import { run, waybill, waybillOk } from '../../harness/cli.js';

test('the demo tells its story', async () => {
  const { code, stdout, stderr } = await run(process.execPath, ['examples/demo.mjs']);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(stdout.match(/Published \S+|\(exit \d\)|freight@\S+ in production/g)).toEqual([
    'Published freight@1.0.0',
    'Published freight@1.1.0',
    '(exit 1)',
    'Published freight@2.0.0',
    '(exit 1)',
    'freight@1.0.0 in production',
    '(exit 3)',
  ]);
});

test('registry/ verifies against the root in waybill.json', async () => {
  expect((await waybillOk(['verify', '--format', 'json'])).json()).toMatchObject({ rootPinned: true, documents: 3 });
});

test.each(['1.0.0', '1.1.0', '2.0.0'])('registry/ holds what the Zod source of %s says', async (version) => {
  const source = `examples/freight/contracts/v${version}.ts`;
  const result = await waybill(['publish', `freight@${version}`, source, '--dry-run', '--format', 'json']);
  expect(result.json(), 'run "npm run rebuild-registry"').toMatchObject({ unchanged: true });
});
