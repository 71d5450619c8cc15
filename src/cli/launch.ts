#!/usr/bin/env node
// Turns on Node's compile cache (Node 22.8 and later), which only covers code loaded afterwards, and starts the CLI.
import { cacheHome } from '../support/cache-home.js';

// An `import` would also load all that these modules load lazily.
const { lstatSync, mkdirSync } = process.getBuiltinModule('node:fs');
const { isAbsolute, join } = process.getBuiltinModule('node:path');
const modules = process.getBuiltinModule('node:module');
const { enableCompileCache } = modules as { enableCompileCache?(folder: string): unknown };

/**
 * Node runs what it finds there, so nobody else may be able to write to it. That rules out Node's default, under the
 * shared temporary folder, and Waybill's cache of registries, which CI jobs pass on to each other.
 */
function privateCodeFolder(): string | undefined {
  try {
    const folder = join(cacheHome(), 'waybill-code');
    if (!isAbsolute(folder)) return undefined;
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const { uid, mode } = lstatSync(folder);
    return !process.getuid || (uid === process.getuid() && (mode & 0o077) === 0) ? folder : undefined;
  } catch {
    return undefined;
  }
}

const codeFolder = enableCompileCache && privateCodeFolder();
if (codeFolder) enableCompileCache(codeFolder);

const { main }: typeof import('./main.js') = modules.createRequire(import.meta.url)('./cli.cjs');
await main(process.argv.slice(2));

// Taking a large heap apart piece by piece would only delay the end.
process.once('beforeExit', () => process.exit());
