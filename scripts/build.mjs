// Builds dist/. Code is split at each dynamic import, so a command loads only what it runs.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { build } from 'esbuild';

rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: { cli: 'src/cli/main.ts', index: 'src/index.ts' },
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20.19',
  logLevel: 'warning',
});

if (!process.argv.includes('--no-types')) {
  const compiler = 'node_modules/typescript-latest/bin/tsc';
  execFileSync(process.execPath, [compiler, '--declaration', '--emitDeclarationOnly'], { stdio: 'inherit' });
}
