// The main loop on GitHub's API at two real versions, and the start-up cost of commands on the freight example.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { githubPair } from './support/corpus.mjs';
import { measure, PROJECT, scratch, show, target, WAYBILL } from './support/measure.mjs';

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

const options = { cwd: PROJECT, runs: 15, exitCodes: [0, 1] };
const bare = measure([process.execPath, '-e', '0'], options);
show('node -e 0', bare);
for (const command of [
  '--help',
  'diff freight@1.1.0 freight@2.0.0',
  'check',
  'check --against 1.1.0',
  'lookup freight',
]) {
  const { seconds } = measure([...WAYBILL, ...command.split(' ')], options);
  target(`${command}, ms more than node -e 0`, Math.round((seconds - bare.seconds) * 1000), { atMost: 200 });
}
