// Runs the benchmarks, or those named: npm run bench -- diff sdk
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const SUFFIX = '.bench.mjs';
/** These take many minutes, and run only by name. */
const SLOW = ['consumers', 'mock', 'planted', 'sdk-compile', 'tenfold-slow'];
const available = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : available.filter((name) => !SLOW.includes(name));

for (const name of chosen) {
  if (!available.includes(name)) {
    console.error(`There is no benchmark "${name}". Choose from: ${available.join(', ')}`);
    process.exit(2);
  }
  console.log(`\n# ${name}`);
  const start = performance.now();
  const { status } = spawnSync(process.execPath, [join(import.meta.dirname, name + SUFFIX)], { stdio: 'inherit' });
  console.log(`  (${name} took ${Math.round((performance.now() - start) / 1000)} s)`);
  if (status !== 0) process.exitCode = 1;
}
