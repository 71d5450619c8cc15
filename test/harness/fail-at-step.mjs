// Loaded with --import. At file operation number FAIL_AT the process is killed, or with FAIL_WITH gets that error.
import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';

const { FAIL_AT, FAIL_WITH } = process.env;
let steps = 0;

function intercept(holder, name, beforeFailing) {
  const original = holder[name];
  holder[name] = async function (...args) {
    if (++steps !== Number(FAIL_AT)) return original.apply(this, args);
    await beforeFailing?.(original.bind(this), ...args);
    process.stderr.write(`failing at ${name}\n`);
    if (!FAIL_WITH) process.kill(process.pid, 'SIGKILL');
    throw Object.assign(new Error(FAIL_WITH), { code: FAIL_WITH });
  };
}

const handle = await fs.open(import.meta.filename);
const handlePrototype = Object.getPrototypeOf(handle);
await handle.close();
intercept(handlePrototype, 'writeFile', (write, bytes) => write(bytes.subarray(0, bytes.length >> 1)));
intercept(handlePrototype, 'sync');
for (const name of ['mkdir', 'open', 'link', 'rm']) intercept(fs, name);
syncBuiltinESMExports();
