// What everyday commands take on the freight example, without Node's compile cache and, where there is one, with it.
import nodeModule from 'node:module';
import { PROJECT, race, scratch, target, WAYBILL } from './support/measure.mjs';

const COMMANDS = ['--help', 'diff freight@1.1.0 freight@2.0.0', 'check', 'check --against 1.1.0', 'lookup freight'];

function extraMilliseconds(env) {
  const contenders = Object.fromEntries(COMMANDS.map((line) => [line, { command: [...WAYBILL, ...line.split(' ')] }]));
  const [bare, ...results] = race(
    { 'node -e 0': { command: [process.execPath, '-e', '0'] }, ...contenders },
    { cwd: PROJECT, exitCodes: [0, 1], runs: 11, env },
  );
  const extra = results.map(({ seconds }) => Math.round((seconds - bare.seconds) * 1000));
  console.log(`  ms more than node -e 0: ${extra.join(', ')}`);
  return extra;
}

console.log('With no compile cache:');
const [, diff] = extraMilliseconds({ NODE_DISABLE_COMPILE_CACHE: '1' });
target('diff, ms more than node -e 0', diff, { atMost: 200 });
if (nodeModule.enableCompileCache) {
  console.log("With Node's compile cache:");
  extraMilliseconds({ XDG_CACHE_HOME: scratch() });
}
