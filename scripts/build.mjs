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

// The docs site's own scripts and styles, for the browser.
await build({
  entryPoints: ['site', 'lookup', 'reference']
    .map((name) => `src/site/browser/${name}.ts`)
    .concat('src/site/styles/site.css', 'src/site/styles/icon.svg'),
  outdir: 'dist/site',
  entryNames: '[name]',
  loader: { '.svg': 'copy' },
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2023',
  logLevel: 'warning',
});

if (!process.argv.includes('--no-types')) {
  const compiler = 'node_modules/typescript-latest/bin/tsc';
  execFileSync(process.execPath, [compiler, '--declaration', '--emitDeclarationOnly'], { stdio: 'inherit' });
}
