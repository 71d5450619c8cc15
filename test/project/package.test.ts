// Waybill as its users get it: packed, and installed outside this checkout.
import { cpSync, existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { checkPackage, createPackageFromTarballData } from '@arethetypeswrong/core';
import { publint } from 'publint';
import { beforeAll, expect, test } from 'vitest';
import { PROJECT, run, scratch } from '../harness/cli.js';

async function must(command, args, cwd) {
  const result = await run(command, args, { cwd });
  expect(result.code, `${command} ${args.join(' ')}\n${result.stdout}${result.stderr}`).toBe(0);
  return result.stdout;
}

// A repository of the working files, so that packing never rebuilds the dist/ that other tests are running.
const checkout = scratch();
let tarball = '';
beforeAll(async () => {
  const files = await must('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], PROJECT);
  for (const file of files.split('\0')) {
    if (file && existsSync(join(PROJECT, file))) cpSync(join(PROJECT, file), join(checkout, file));
  }
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '.'], ['commit', '-m', 'all']])
    await must('git', [...identity, ...args], checkout);
  symlinkSync(join(PROJECT, 'node_modules'), join(checkout, 'node_modules'));
  tarball = join(checkout, (await must('npm', ['pack', '--silent'], checkout)).trim());
});

test('the tarball passes publint, its types resolve, and it holds only what is needed', async () => {
  const bytes = new Uint8Array(readFileSync(tarball));
  expect((await publint({ pack: { tarball: bytes.buffer }, strict: true })).messages).toEqual([]);
  const { problems } = await checkPackage(createPackageFromTarballData(bytes));
  // It is an ES module, which require() loads on every supported Node. TypeScript's node16 mode does not know that.
  expect(problems.filter(({ kind }) => kind !== 'CJSResolvesToESM')).toEqual([]);
  const NEEDED =
    /^(dist\/[^.]|docs\/.*\.md$|src\/runtime\/(\w+\/)?[\w-]+\.ts$|(package|waybill\.schema)\.json$|LICENSE$|[A-Z]+\.md$)/;
  const files = (await must('tar', ['tzf', tarball])).trim().split('\n');
  expect(files.filter((file) => !NEEDED.test(file.replace('package/', '')))).toEqual([]);
});

const NPM = ['npm', 'install', '--prefer-offline', '--no-audit'];
const PNPM = [process.execPath, join(PROJECT, 'node_modules/pnpm/bin/pnpm.cjs'), 'add', '--store-dir', scratch()];

const CONSUMER = `import { createClient, getTender } from './generated/freight/index.js';
import { lookup, openRegistry } from 'waybill';

const registry = await openRegistry('registry');
export const live: string[] = lookup(await registry.contract('freight'), { at: 'now' }).versions.map(({ version }) => version);
export const call = () => getTender(createClient({ baseUrl: 'http://localhost' }), { path: { tenderId: 'x' } });
console.log(live.join());
`;

test.each([
  ['npm from the tarball', () => [...NPM, tarball]],
  ['npm from a git URL', () => [...NPM, `git+${pathToFileURL(checkout)}`]],
  ['pnpm from the tarball', () => [...PNPM, tarball]],
])('installed by %s beside TypeScript 7, it runs the main loop', { timeout: 900_000 }, async (_, installer) => {
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2022', outDir: 'out', rootDir: '.' };
  const cwd = scratch({
    'package.json': { private: true, type: 'module' },
    'tsconfig.json': { compilerOptions, files: ['tms.ts'] },
    'tms.ts': CONSUMER,
  });
  cpSync(join(PROJECT, 'examples/freight/contracts'), join(cwd, 'contracts'), { recursive: true });
  const [program, ...args] = installer();
  await must(program, [...args, 'typescript@7', 'zod@4'], cwd);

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
    [0, 'lint contracts/v1.0.0.ts'],
    [1, 'diff freight@1.0.0 freight@2.0.0 --engine oasdiff'],
    [0, 'site -o public'],
    [0, 'narrow --dry-run'],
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
