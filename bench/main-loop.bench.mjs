// The main loop on GitHub's API at two real versions.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { githubPair } from './support/corpus.mjs';
import { measure, PROJECT, scratch, show, WAYBILL } from './support/measure.mjs';

const { older, newer } = githubPair();
const cwd = scratch();
const step = (label, command, exitCode = 0) =>
  show(
    `${label} (exit ${exitCode})`,
    measure(command, { cwd, runs: 1, exitCodes: [exitCode], env: { WAYBILL_KEY: 'root.key' } }),
  );

step('init', [...WAYBILL, 'init']);
step('publish the older as 1.0.0', [...WAYBILL, 'publish', 'github@1.0.0', older]);
step('add', [...WAYBILL, 'add', 'github']);
const compilerOptions = { strict: true, noEmit: true, module: 'preserve', target: 'es2022', types: [] };
writeFileSync(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions, include: ['generated'] }));
step('compile the client', [process.execPath, join(PROJECT, 'node_modules/typescript-latest/bin/tsc')]);
step('publish the newer as 1.1.0', [...WAYBILL, 'publish', 'github@1.1.0', newer], 1);
step('publish the newer as 2.0.0', [...WAYBILL, 'publish', 'github@2.0.0', newer]);
step('verify', [...WAYBILL, 'verify']);
step('check', [...WAYBILL, 'check'], 1);
