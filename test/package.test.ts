// Waybill as its users get it: installed by npm outside this checkout.
import { cpSync, existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { PROJECT, run, scratch } from './support/cli.js';

async function must(command, args, cwd) {
  const result = await run(command, args, { cwd });
  expect(result.code, `${command} ${args.join(' ')}\n${result.stdout}${result.stderr}`).toBe(0);
  return result.stdout;
}

// A repository of the working files, so that packing never rebuilds the dist/ that other tests are running.
const checkout = scratch();
beforeAll(async () => {
  const files = await must('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], PROJECT);
  for (const file of files.split('\0')) {
    if (file && existsSync(join(PROJECT, file))) cpSync(join(PROJECT, file), join(checkout, file));
  }
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '.'], ['commit', '-m', 'all']])
    await must('git', [...identity, ...args], checkout);
  symlinkSync(join(PROJECT, 'node_modules'), join(checkout, 'node_modules'));
});

const CONSUMER = `import { createClient, getTender } from './generated/freight/index.js';
import { lookup, openRegistry } from 'waybill';

const registry = await openRegistry('registry');
export const live: string[] = lookup(await registry.contract('freight'), { at: 'now' }).versions.map(({ version }) => version);
export const call = () => getTender(createClient({ baseUrl: 'http://localhost' }), { path: { tenderId: 'x' } });
console.log(live.join());
`;

test.each([
  ['npm pack', async () => join(checkout, (await must('npm', ['pack', '--silent'], checkout)).trim())],
  ['a git URL', async () => `git+${pathToFileURL(checkout)}`],
])('installed from %s beside TypeScript 7, it runs the main loop', { timeout: 900_000 }, async (_, packageSpec) => {
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2022', outDir: 'out', rootDir: '.' };
  const cwd = scratch({
    'package.json': { private: true, type: 'module' },
    'tsconfig.json': { compilerOptions, files: ['tms.ts'] },
    'tms.ts': CONSUMER,
  });
  cpSync(join(PROJECT, 'examples/freight/contracts'), join(cwd, 'contracts'), { recursive: true });
  await must('npm', ['install', '--prefer-offline', '--no-audit', await packageSpec(), 'typescript@7', 'zod@4'], cwd);

  const steps = [
    [0, 'init'],
    [0, 'publish freight contracts/v1.0.0.ts'],
    [0, 'deploy freight@1.0.0 --env production'],
    [0, 'add freight'],
    [0, 'check'],
    [1, 'publish freight@1.1.0 contracts/v2.0.0.ts'],
    [0, 'publish freight contracts/v2.0.0.ts'],
    [1, 'check'],
    [0, 'verify'],
  ];
  for (const [code, command] of steps) {
    const result = await run(join(cwd, 'node_modules/.bin/waybill'), command.split(' '), {
      cwd,
      env: { WAYBILL_KEY: 'root.key' },
    });
    expect(result.code, `${command}\n${result.stderr}`).toBe(code);
  }
  await must(process.execPath, ['node_modules/typescript/bin/tsc'], cwd);
  expect(await must(process.execPath, ['out/tms.js'], cwd)).toBe('1.0.0\n');
});
