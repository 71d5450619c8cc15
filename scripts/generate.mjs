// Rebuilds generated/ from registry/ and src/. CI fails when this changes anything.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { generate, openRegistry } from '../dist/index.js';

const registry = await openRegistry('registry');
rmSync('generated/openapi', { recursive: true, force: true });
mkdirSync('generated/openapi', { recursive: true });
for (const { name, releases } of await registry.contracts()) {
  for (const release of releases) {
    writeFileSync(`generated/openapi/${name}-${release.version}.json`, await registry.documentBytes(release));
  }
}

await generate();
await import('./build-action.mjs');
