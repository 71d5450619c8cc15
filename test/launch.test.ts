import { cpSync, readdirSync, rmSync, statSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT, run, scratch } from './support/cli.js';

test('a command keeps its bytecode, and answers the same when that is damaged or cannot be kept', async () => {
  const copy = scratch();
  for (const name of ['dist', 'package.json']) {
    cpSync(join(PROJECT, name), join(copy, name), {
      recursive: true,
      filter: (path) => !/\.bytecode|types$/.test(path),
    });
  }
  symlinkSync(join(PROJECT, 'node_modules'), join(copy, 'node_modules'), 'junction');
  const folder = join(copy, 'dist/.bytecode');
  const diff = async () => {
    const { code, stdout, stderr } = await run(process.execPath, [
      join(copy, 'dist/cli.js'),
      'diff',
      'freight@1.1.0',
      'freight@2.0.0',
    ]);
    return { code, stdout, stderr };
  };

  const first = await diff();
  expect(first).toMatchObject({ code: 1, stderr: '' });
  const bytecode = join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('-diff')),
  );
  const { ino } = statSync(bytecode);
  expect([await diff(), statSync(bytecode).ino]).toEqual([first, ino]);

  truncateSync(bytecode, 1000);
  expect(await diff()).toEqual(first);
  expect(statSync(bytecode).size).toBeGreaterThan(1000);

  rmSync(folder, { recursive: true });
  writeFileSync(folder, '');
  expect(await diff()).toEqual(first);
});
