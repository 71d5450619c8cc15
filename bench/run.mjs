// Runs every benchmark, or those named: npm run bench -- diff sdk
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const SUFFIX = '.bench.mjs';
const available = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : available;

for (const name of chosen) {
  if (!available.includes(name)) {
    console.error(`There is no benchmark "${name}". Choose from: ${available.join(', ')}`);
    process.exit(2);
  }
  console.log(`\n# ${name}`);
  const { status } = spawnSync(process.execPath, [join(import.meta.dirname, name + SUFFIX)], { stdio: 'inherit' });
  if (status !== 0) process.exitCode = 1;
}
