// What everyday commands take on the freight example, with the bytecode of an earlier run and without.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT, race, target, WAYBILL } from './support/measure.mjs';

const COMMANDS = ['--help', 'diff freight@1.1.0 freight@2.0.0', 'check', 'check --against 1.1.0', 'lookup freight'];

function extraMilliseconds(options) {
  const contenders = Object.fromEntries(COMMANDS.map((line) => [line, { command: [...WAYBILL, ...line.split(' ')] }]));
  const [bare, ...results] = race(
    { 'node -e 0': { command: [process.execPath, '-e', '0'] }, ...contenders },
    { cwd: PROJECT, exitCodes: [0, 1], ...options },
  );
  return results.map(({ seconds }) => Math.round((seconds - bare.seconds) * 1000));
}

console.log("A command's first run, which compiles and saves its bytecode:");
const before = () => rmSync(join(PROJECT, 'dist/.bytecode'), { recursive: true, force: true });
console.log(`  ms more than node -e 0: ${extraMilliseconds({ before }).join(', ')}`);
console.log('Later runs:');
for (const [index, extra] of extraMilliseconds({ runs: 11 }).entries()) {
  target(`${COMMANDS[index]}, ms more than node -e 0`, extra, { atMost: 200 });
}
